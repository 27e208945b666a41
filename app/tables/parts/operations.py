"""Makes a job's operations from the rows or the columns of one table."""

from collections.abc import Mapping, Sequence

from app.tables.cells.names import Names, as_text, means_nothing
from app.tables.cells.numbers import tidy
from app.tables.columns.layout import Column
from app.tables.columns.mapping import shown
from app.tables.columns.table import Table
from app.tables.faults import cut, quoted
from app.tables.files.sheet import Cell, Row
from app.tables.parts.context import Context, Json, given
from app.tables.parts.drafts import LEFT_OUT, WAIT, Operation
from app.tables.parts.needs import NEEDS, NeedsReader
from app.tables.parts.pins import PinReader
from app.tables.parts.progress import ProgressReader, status_of
from app.tables.parts.routes import NUMBER, Centres, Route, Step
from app.tables.parts.work import WorkTimes

_LONGEST_NAME = 200
_AGREED = (*NEEDS, "family", "done", "pin_machine", "pin_start")
_FIRST_WINS = ("operation", "operation_name", "quantity", "done_quantity", "status", "unit")


class OperationReader:
    def __init__(
        self,
        table: Table,
        times: WorkTimes,
        centres: Centres,
        machines: Names,
        resources: Names,
        context: Context,
    ) -> None:
        self._table, self._times, self._listed = table, times, centres.listed
        self._context, self._report = context, context.report
        self._needs = NeedsReader(table, times, machines, centres.listed, resources, context)
        self._progress = ProgressReader(table, times, context)
        self._pins = PinReader(table, machines, context)
        self._shared = {column.position: column for column in table.of_role(*_AGREED, *_FIRST_WINS)}

    def of_route(
        self, order: str, route: Route, heads: Sequence[Row], own: Row | None, stages: Mapping[str, str]
    ) -> list[Operation]:
        """`heads` are the order's rows with no operation, which count for its first. `own` is its row."""
        operations: list[Operation] = []
        rows = []
        for steps in route:
            steps = [step for step in steps if self._is_planned(order, step, stages)]
            if steps:
                row = self._merged([*(() if operations else heads), *(step.row for step in steps)])
                operations.append(self._operation(steps, row, own))
                rows.append(row)
                waits = [step for step in steps if stages.get(step.centre) == WAIT]
                operations[-1].stage = WAIT if waits else None
                if waits and "pin" in operations[-1].fields:
                    self._table.fault(row, "pin_machine", "A wait needs no machine, so it cannot be pinned.")
                if 0 < len(waits) < len(steps):
                    message = f"{quoted(waits[0].centre)} is a wait, but has alternatives that are not."
                    self._table.fault(waits[0].row, "machine", message, "stage")
        if all(operation.stage == WAIT for operation in operations):
            return []
        self._progress.set_done(order, operations, rows, own)
        self._keep_what_is_the_orders(route, operations)
        return operations

    def _keep_what_is_the_orders(self, route: Route, operations: list[Operation]) -> None:
        """Saves the order's family and `running_on` if only a wait or a row that is left out has them."""
        work = [operation for operation in operations if operation.stage != WAIT]
        for key in filter(self._table.columns.__contains__, ("family", "running_on")):
            if all(key not in operation.fields for operation in work):
                said = (self._fields(step.row).get(key) for steps in route for step in steps)
                work[0].fields |= given(**{key: next(filter(None, said), None)})

    def _fields(self, row: Row) -> Json:
        return given(
            name=self._name(row), family=self._table.read(row, "family", as_text)
        ) | self._needs.read(row)

    def _is_planned(self, order: str, step: Step, stages: Mapping[str, str]) -> bool:
        if stages.get(step.centre) == LEFT_OUT:
            return False
        if step.key == "time" and status_of(self._table, step.row) == "cancelled":
            self._report.warn("Cancelled operations are left out", quoted(order))
            return False
        return True

    def _operation(self, steps: list[Step], row: Row, own: Row | None) -> Operation:
        table, times, has_setup = self._table, dict[str, float](), False
        for centre, its_row, key in steps:
            if centre in times:
                message = (
                    f"The operation has {quoted(centre)} twice; keep one row. If these are two lines of "
                    "an order, give the column that tells them apart the role job_part."
                )
                table.fault(its_row, "machine", message)
            setup = self._times.read(its_row, "setup_time") or 0
            has_setup |= bool(setup)
            if (
                setup
                and self._times.adds_setup
                and not table.columns["setup_time"].header.startswith("setup_time")
            ):
                header = quoted(table.columns["setup_time"].header)
                self._report.warn(f"The time in {header} is added once to each operation")
            time = self._times.read(
                its_row, key, own, if_empty="write the time, or 0" if key == "time" else ""
            )
            times[centre] = tidy((time or 0) + setup * self._times.adds_setup)
        if 0 in times.values() and any(times.values()):
            self._report.warn(
                "A time of 0 skips the operation on all its alternatives. If the machine cannot run it, "
                "delete its row",
                f"row {row.number}",
            )
        fields = self._fields(row) | given(pin=self._pins.read(row))
        return Operation(self._listed.spelt_out(times), table, row, fields, has_setup)

    def _name(self, row: Row) -> str | None:
        table = self._table
        name = table.read(
            row, "operation_name", lambda cell: as_text(cell if type(cell) is str else shown(cell))
        )
        label = table.read(row, "operation", as_text)
        if label and NUMBER.fullmatch(label) and "operation_name" in table.columns:
            label = None
        return cut(name or label or "", _LONGEST_NAME) or None

    def _merged(self, rows: Sequence[Row]) -> Row:
        """One row with what the rows of an operation say beside their times."""
        if len(rows) == 1:
            return rows[0]
        cells: dict[int, Cell] = {}
        for row in rows:
            for position in self._shared.keys() & row.cells.keys():
                column, cell = self._shared[position], row.cells[position]
                if (
                    not means_nothing(cell)
                    and cells.setdefault(position, cell) != cell
                    and column.role.id in _AGREED
                ):
                    message = f"Another row of the operation has {quoted(cells[position])}; make them agree."
                    self._table.fault(row, column.key, message)
        return Row(rows[0].number, cells)

    def of_stages(self, row: Row, own: Row | None) -> Json:
        """The short form's cells `stage2_time`, `stage1_done` and `stage2_done`."""
        time = self._times.read(row, "stage2_time", own)
        return given(stage2_time=time) | self._progress.of_stages(row)

    def in_stages(self, row: Row, own: Row | None, names: Mapping[str, str]) -> tuple[list[Operation], Json]:
        """From the columns `stage1:` and `stage2:`. `names` has the machine of each."""
        table = self._table
        machines, testers = table.of_role("stage1"), table.of_role("stage2")
        first, second = (self._times_on(row, own, columns, names) for columns in (machines, testers))
        stages = self.of_stages(row, own)
        if second and "stage2_time" in stages:
            table.fault(row, "stage2_time", "The job has times on single testers too; keep one or the other.")
        elif not second and testers and "stage2_time" not in table.columns:
            table.fault(row, testers[0].key, "No tester has a time; write one, or 0 to skip stage 2.")
        elif not second and "stage2_time" not in stages:
            self._times.read(row, "stage2_time", own, if_empty="write the time, or 0 to skip stage 2")
        for times, stage in [(first, 1), (second, 2)]:
            if 0 in times.values() and any(times.values()):
                self._report.warn(
                    f"A time of 0 makes the job skip stage {stage}. "
                    "If the machine cannot run it, leave the cell empty",
                    f"row {row.number}",
                )
        operations = [Operation(first, table, row, self._needs.read(row), stage="1")]
        return operations + [Operation(second, table, row, stage="2")] * bool(second), stages

    def _times_on(
        self, row: Row, own: Row | None, columns: Sequence[Column], names: Mapping[str, str]
    ) -> dict[str, float]:
        read = ((names[c.key], self._times.read(row, c.key, own)) for c in columns if c.position in row.cells)
        return self._listed.spelt_out({name: time for name, time in read if time is not None})
