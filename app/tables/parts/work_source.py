"""The work in one table, by order or by item, whether a row is an operation or a whole routing."""

from collections.abc import Iterable, Mapping
from typing import NamedTuple

from app.tables.cells.names import Names, means_nothing
from app.tables.columns.job_columns import WORK_TIMES
from app.tables.columns.table import Table
from app.tables.faults import CellError
from app.tables.files.sheet import Row
from app.tables.parts.context import Context, Json
from app.tables.parts.drafts import Operation
from app.tables.parts.operations import OperationReader
from app.tables.parts.routes import Centres, Route, RouteReader, Step, StepRow
from app.tables.parts.terms import merged_row
from app.tables.parts.work import WorkTimes


class Work(NamedTuple):
    """`row` has what the work's rows say of the whole job."""

    operations: list[Operation]
    of_stages: Json
    row: Row


class WorkSource:
    """Call `find` for every job, to collect the work centres; then `prepare`; then `work` for each job."""

    def __init__(
        self,
        table: Table,
        orders: Table | None,
        centres: Centres,
        context: Context,
        *,
        of_items: bool = False,
    ) -> None:
        self.table, self.of_items = table, of_items
        self._centres, self._context = centres, context
        self._times = WorkTimes(table, orders, context, of_items=of_items)
        self.routes = RouteReader(table, centres, context)
        self._timed = {column.position for column in table.of_role(*WORK_TIMES)}
        self._steps: dict[tuple[int, str | None], list[StepRow]] = {}
        self._routes: dict[tuple[int, str | None], Route] = {}
        self.machines = self._named("stage1")
        self.testers = self._named("stage2")
        self._reader: OperationReader | None = None

    @property
    def has_operation_rows(self) -> bool:
        return "time" in self.table.columns

    def has_times(self, row: Row) -> bool:
        return not self._timed.isdisjoint(row.cells)

    def _named(self, role: str) -> dict[str, str]:
        """The machine or group of each column."""
        listed, columns = self._centres.listed, self.table.of_role(role)
        names = {column.key: column.name or "" for column in columns}
        for key, name in names.items() if listed.is_complete or listed.members else ():
            known = self._centre_of(key, name) if listed.is_complete else listed.names.find(name)
            names[key] = known if known and known not in names.values() else name
        return names

    def _centre_of(self, key: str, name: str) -> str | None:
        try:
            return self._centres.spelling(name)
        except CellError as error:
            self.table.fault(self.table.header, key, str(error))
            return None

    def find(self, rows: list[Row], centre: str | None) -> int:
        """The number of times in the rows. `centre` is the order's, for routings that name none."""
        if not self.has_operation_rows:
            for column in self.table.of_role("step"):
                if column.position in rows[0].cells and (
                    name := self._centre_of(column.key, column.name or "")
                ):
                    self._centres.add(name)
            return len(self._timed & rows[0].cells.keys())
        if (key := (rows[0].number, centre)) not in self._steps:
            self._steps[key] = self.routes.steps(rows, centre)
        return len(self._steps[key])

    def stages_in_column(self) -> dict[str, str]:
        return self.routes.stages_in_column(step for steps in self._steps.values() for step in steps)

    def prepare(self, machines: Names, resources: Names) -> None:
        self._reader = OperationReader(
            self.table, self._times, self._centres, machines, resources, self._context
        )

    def work(
        self, owner: str, rows: list[Row], centre: str | None, own: Row | None, stages: Mapping[str, str]
    ) -> Work:
        """`owner` is the order or the item, and `own` the job's row among the orders."""
        assert self._reader
        if self.machines:
            return Work(*self._reader.in_stages(rows[0], own, self.machines | self.testers), rows[0])
        if not self.has_operation_rows:
            return Work(self._reader.of_route(owner, self._in_columns(rows[0]), [], own, stages), {}, rows[0])
        key = rows[0].number, centre
        if key not in self._routes:
            self._routes[key] = self.routes.route(owner, self._steps[key], stages) if self._steps[key] else []
        route = self._routes[key]
        numbers = {step.step.row.number for step in self._steps[key]}
        heads = [row for row in rows if row.number not in numbers]
        operations = self._reader.of_route(owner, route, heads, own, stages)
        if self.of_items or not operations:
            return Work(operations, {}, rows[0])
        row = merged_row(self.table, owner, _parts(route, heads, stages), self._context)
        return Work(operations, self._reader.of_stages(row, own), row)

    def _in_columns(self, row: Row) -> Route:
        cells = ((column, row.cells.get(column.position)) for column in self.table.of_role("step"))
        steps = [
            Step(self._centres.add(column.name or ""), row, column.key)
            for column, cell in cells
            if cell is not None and not means_nothing(cell)
        ]
        if self._context.options.work_centres == "alternatives":
            return [steps] if steps else []
        return [[step] for step in steps]


def _parts(route: Route, heads: Iterable[Row], stages: Mapping[str, str]) -> list[list[Row]]:
    """The rows of each operation in turn, with those of a work centre that is left out behind the first."""
    parts = [[step.row for step in steps] for steps in route]
    first = next((at for at, steps in enumerate(route) if stages.get(steps[0].centre, "1") in ("1", "2")), 0)
    return [[*heads, *parts[first]], *parts[:first], *parts[first + 1 :]]
