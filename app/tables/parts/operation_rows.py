"""Reads a table with one row an operation, as ERP systems export it."""

import re
from collections.abc import Iterator, Mapping

from app.tables.cells.names import Names, as_text, is_total, means_nothing
from app.tables.cells.numbers import tidy
from app.tables.columns.table import Table
from app.tables.faults import TableError, TableFault, quoted
from app.tables.files.sheet import Cell, Row
from app.tables.parts.context import Context
from app.tables.parts.stages import LEFT_OUT, WAIT, Route, Step, ask_for_stages, parse_stages, settle_stages
from app.tables.parts.work import MAX_JOBS, Routing, Work, WorkTimes

_MOST_CENTRES = 1_000
_NUMBER = re.compile(r"(?:op|ag|stage|step|stufe)?[ .-]*(\d{1,15}(?:\.\d+)?)", re.IGNORECASE)
_OF_THE_ROW = ("operation", "stage", "machine", "time", "setup_time", "unit", "quantity", "base_quantity")
_OF_STAGE1 = ("resources", "demand", "wait", "release", "stage1_done", "preemptive", "may_pause")


class OperationReader:
    def __init__(self, table: Table, times: WorkTimes, context: Context) -> None:
        self._table, self._times, self._context = table, times, context
        self._report = context.report
        self._centres = Names((), context.report)

    def read(self) -> Routing:
        orders = self._orders()
        routes = {order: route for order, rows in orders.items() if (route := self._route(order, rows))}
        self._report.raise_faults()
        stages = self._stages(routes)
        machines, testers = ([c for c in self._centres.all if stages[c] == stage] for stage in "12")
        for centre in self._centres.all:
            if stages[centre] == LEFT_OUT:
                self._report.warn("Operations on these work centres are left out", quoted(centre))
        if not machines and routes:
            raise TableError(TableFault("No work centre is at stage 1; put one there.", option="stage"))
        if routes and not testers and "stage2_time" not in self._table.columns:
            self._report.warn("No work centre is at stage 2, so every order skips it")
        jobs = [
            work
            for order, route in routes.items()
            if (work := self._work(order, orders[order], route, stages, machines[0], len(testers)))
        ]
        return Routing(machines, testers, jobs)

    def _orders(self) -> dict[str, list[Row]]:
        """Many systems write an order's id and quantity in its first row only."""
        table, order = self._table, None
        orders: dict[str, list[Row]] = {}
        for row in table.rows:
            cell = table.cell(row, "job")
            if table.cell(row, "machine") is None and (cell is None or is_total(cell)):
                table.leave_out(row, "Totals, and rows with neither an order nor a work centre,")
                continue
            if cell is None and order is not None:
                self._report.warn("Rows with no order belong to the order above them")
            else:
                order = table.read(row, "job", as_text, if_empty="give the order's id, or delete the row")
            if order is not None:
                orders.setdefault(order, []).append(row)
        if len(orders) > MAX_JOBS:
            message = f"The table has {len(orders):,} orders; send at most {MAX_JOBS:,}."
            raise TableError(TableFault(message, table.sheet))
        for column in table.of_role("quantity"):
            for rows in orders.values():
                quantity = None
                for row in rows:
                    if (quantity := row.cells.get(column.position, quantity)) is not None:
                        row.cells[column.position] = quantity
        return orders

    def _route(self, order: str, rows: list[Row]) -> Route:
        table = self._table
        key = next((key for key in ("operation", "stage") if key in table.columns), None)
        operations: dict[str, list[Step]] = {}
        for row in rows:
            if all(table.cell(row, own) is None for own in ("machine", "time", "operation")):
                continue
            name = table.read(row, key, as_text, if_empty="name or number the operation") if key else ""
            centre = table.read(row, "machine", self._centre, if_empty="name the work centre")
            if name is not None and centre is not None:
                number = _NUMBER.fullmatch(name)
                operations.setdefault(str(float(number[1])) if number else name, []).append(Step(centre, row))
        if not operations:
            self._report.warn("Orders with no operation are left out", quoted(order))
        if all(map(_NUMBER.fullmatch, operations)):
            return [operations[number] for number in sorted(operations, key=float)]
        if len(operations) > 1 and not self._context.options.stages:
            self._report.warn("Operations with no number are taken in the order of their rows")
        return list(operations.values())

    def _centre(self, cell: object) -> str:
        name = as_text(cell)
        if len(self._centres.all) > _MOST_CENTRES:
            raise TableError(TableFault(f"The table names more than {_MOST_CENTRES:,} work centres."))
        return self._centres.find(name) or self._centres.add(name)

    def _stages(self, routes: dict[str, Route]) -> dict[str, str]:
        table, options, centres = self._table, self._context.options, self._centres
        told = self._stages_in_column(routes)
        told |= {centre: "2" for name in options.stage2_machines if (centre := centres.find(name))}
        told |= parse_stages(options.stages, centres, self._report)
        if table.of_role("operation", "stage"):
            return settle_stages(table, routes, centres.all, told, self._report)
        # Nothing tells one operation from the next, unless a column of its own has stage 2.
        for order, (steps,) in routes.items():
            if (
                len(steps) > 1
                and "stage2_time" not in table.columns
                and any(s.centre not in told for s in steps)
            ):
                ask_for_stages(centres.all, told, self._report)
                message = (
                    f"Order {quoted(order)} has several rows, and no column 'operation' says whether they "
                    "are alternatives or follow each other. "
                    "Add one, or say which work centres form which stage."
                )
                table.fault(steps[1].row, "machine", message, "stage")
                self._report.raise_faults()
        stages = dict.fromkeys(centres.all, "1") | told
        for order, (steps,) in routes.items():
            by_stage = ([step for step in steps if stages[step.centre] == stage] for stage in ("1", "2"))
            routes[order] = [*filter(None, by_stage), *([s] for s in steps if stages[s.centre] == WAIT)]
        ask_for_stages(centres.all, stages, self._report)
        return stages

    def _stages_in_column(self, routes: Mapping[str, Route]) -> dict[str, str]:
        """A column `stage` is taken at its word if it has only 1 and 2, and one of them for each centre."""
        stages: dict[str, str] = {}
        for centre, row in _steps(routes) if "stage" in self._table.columns else ():
            number = _NUMBER.fullmatch(self._table.read(row, "stage", as_text) or "")
            if not number or number[1] not in ("1", "2") or stages.setdefault(centre, number[1]) != number[1]:
                return {}
        return stages

    def _work(
        self, order: str, rows: list[Row], route: Route, stages: Mapping[str, str], first: str, testers: int
    ) -> Work | None:
        times: dict[str, dict[str, float]] = {}
        for steps in route:
            if not (steps := [step for step in steps if stages[step.centre] != LEFT_OUT]):
                continue
            stage = stages[steps[0].centre]
            if misfit := _misfit(steps, stages, times):
                self._table.fault(steps[0].row, "machine", f"Order {quoted(order)} {misfit}", "stage")
                return None
            own = self._alternatives(steps)
            if stage == WAIT:
                own = {WAIT: min(own.values(), default=0)}
            elif stage in times:
                self._report.warn("Operations in a row on the same work centres are added up", quoted(order))
            times[stage] = {
                centre: tidy(time + times.get(stage, {}).get(centre, 0)) for centre, time in own.items()
            }
        if not times.keys() & {"1", "2"}:
            self._report.warn("Orders with no operation are left out", quoted(order))
            return None
        row = self._merged(order, rows, [s.row for steps in route for s in steps if stages[s.centre] != "1"])
        tests = times.get("2", {})
        stage2: float | dict[str, float] | None = self._times.read(row, "stage2_time") or 0
        if tests and stage2:
            self._table.fault(row, "stage2_time", f"Order {quoted(order)} has an operation at stage 2 too.")
        elif tests:
            stage2 = min(tests.values()) if len(tests) == testers and len(set(tests.values())) == 1 else tests
        return Work(row, times.get("1", {first: 0}), stage2, times.get(WAIT, {}).get(WAIT, 0))

    def _alternatives(self, steps: list[Step]) -> dict[str, float]:
        times: dict[str, float] = {}
        for centre, row in steps:
            if centre in times:
                self._table.fault(row, "machine", f"The operation has {quoted(centre)} twice; keep one row.")
            if setup := self._times.read(row, "setup_time") or 0:
                header = quoted(self._table.columns["setup_time"].header)
                self._report.warn(f"The time in {header} is added once to each operation")
            times[centre] = tidy(
                setup + (self._times.read(row, "time", if_empty="write the time, or 0") or 0)
            )
        return times

    def _merged(self, order: str, rows: list[Row], after_stage1: list[Row]) -> Row:
        """One row with what the order's rows say about the whole order."""
        table, later = self._table, {row.number for row in after_stage1}
        at = {c.position: c for c in table.columns.values() if c.role.id not in _OF_THE_ROW}
        cells = {position: cell for position, cell in rows[0].cells.items() if position not in at}
        for row in rows:
            for position in at.keys() & row.cells.keys():
                column, cell = at[position], row.cells[position]
                if row.number in later and column.role.id in _OF_STAGE1:
                    if cell != cells.get(position) and cell not in (0, "0"):
                        self._report.warn("These columns are read for stage 1 only", quoted(column.header))
                elif (
                    not _agree(column.key, cells.setdefault(position, cell), cell)
                    and column.key != "job"
                    and not means_nothing(cell)
                ):
                    if column.key != "due":
                        message = f"Another row of the order has {quoted(cells[position])}; make them agree."
                        table.fault(row, column.key, message)
                    elif row.number in later:
                        cells[position] = cell
                        self._report.warn("An order is due when its last operation is", quoted(order))
        return Row(rows[0].number, cells)


def _agree(key: str, one: Cell, other: Cell) -> bool:
    """Letter case matters for a family, but not for a priority."""
    if key == "priority" and isinstance(one, str) and isinstance(other, str):
        return one.casefold() == other.casefold()
    return one == other


def _steps(routes: Mapping[str, Route]) -> Iterator[Step]:
    return (step for route in routes.values() for steps in route for step in steps)


def _misfit(
    steps: list[Step], stages: Mapping[str, str], before: Mapping[str, Mapping[str, float]]
) -> str | None:
    """Why the line cannot do this operation after those before it."""
    centres = [step.centre for step in steps]
    stage, centre = stages[centres[0]], quoted(centres[0])
    if other := next((name for name in centres if stages[name] != stage), None):
        return f"has {centre} and {quoted(other)} as alternatives; put them at the same stage."
    if stage != "2" and "2" in before:
        return f"comes to {centre} after stage 2; correct the stages, or leave it out."
    if stage == "1" and WAIT in before:
        return f"waits before it comes to {centre}, but a wait lies between the stages; leave it out."
    if stage != WAIT and stage in before and before[stage].keys() != set(centres):
        return (
            f"has two operations at stage {stage}, on {quoted(next(iter(before[stage])))} and then on "
            f"{centre}. A job passes each stage once; leave one of them out, or count it as a wait."
        )
    return None
