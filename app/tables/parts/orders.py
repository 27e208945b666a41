"""Joins each order to its work: its own times, the rows of its operations, or the routing of its item."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from app.contract.line import MOST_JOBS
from app.tables.cells.names import Names, as_text
from app.tables.columns.find import Tables
from app.tables.columns.job_columns import WORK_TIMES
from app.tables.columns.sheets import OPERATIONS, ORDERS, ROUTINGS
from app.tables.columns.table import Table
from app.tables.faults import Report, TableError, TableFault, quoted
from app.tables.files.sheet import Row
from app.tables.parts.context import Context, Json
from app.tables.parts.drafts import DEFAULT_TESTER, Draft
from app.tables.parts.machine_list import STAGES
from app.tables.parts.needs import NEEDS
from app.tables.parts.progress import status_of
from app.tables.parts.routes import Centres, rows_by_owner
from app.tables.parts.routings import Routings
from app.tables.parts.stages import parse_stages
from app.tables.parts.terms import check_id, read_terms
from app.tables.parts.totals import drop_totals
from app.tables.parts.work_source import Work, WorkSource

_MOST_TIMES = 1_000_000
_OF_STAGES = ("stage1_done", "stage2_done")


@dataclass
class _Order:
    """`own` is its row among the orders. `owner` is the order or item that `rows` in `source` belong to."""

    id: str
    own: Row | None
    source: WorkSource
    rows: list[Row]
    owner: str
    centre: str | None = None


@dataclass(frozen=True)
class Orders:
    """The jobs, and the machines that they name.

    `machines` and `testers` come from column headers, and `centres` from cells. `stages` has the stage of
    each centre for which an option or a column gives one.
    """

    drafts: list[Draft]
    machines: list[str]
    testers: list[str]
    centres: list[str]
    stages: dict[str, str]
    has_steps: bool


class OrderReader:
    def __init__(self, tables: Tables, centres: Centres, context: Context) -> None:
        self._centres, self._context, self._report = centres, context, context.report
        self._list, operations, routings = map(tables.get, (ORDERS, OPERATIONS, ROUTINGS))
        has_times = self._list and self._list.of_role(*WORK_TIMES)
        self._own = WorkSource(self._list, None, centres, context) if self._list and has_times else None
        self._operations = WorkSource(operations, self._list, centres, context) if operations else None
        self._routing_table = routings
        self._routings: Routings | None = None
        self._left_out: set[str] = set()

    def read(self, named_testers: Sequence[str], resources: Names) -> Orders:
        orders = self._orders()
        if len(orders) > MOST_JOBS or sum(o.source.find(o.rows, o.centre) for o in orders) > _MOST_TIMES:
            message = (
                f"The table has more than {MOST_JOBS:,} jobs or {_MOST_TIMES:,} times; send a smaller one."
            )
            raise TableError(TableFault(message, orders[0].source.table.sheet))
        self._report.raise_faults()
        sources = list(
            filter(None, [self._own, self._operations, self._routings.source if self._routings else None])
        )
        machines = list(dict.fromkeys(name for source in sources for name in source.machines.values()))
        testers = list(dict.fromkeys(name for source in sources for name in source.testers.values()))
        centres, stages = self._centres.used, self._stages(sources)
        known = dict.fromkeys([*machines, *testers, *centres.all, DEFAULT_TESTER])
        known |= dict.fromkeys(self._beyond_the_columns(machines, testers, named_testers))
        for source in sources:
            source.prepare(Names(known, self._report), resources)
        works = [
            order.source.work(order.owner, order.rows, order.centre, order.own, stages) for order in orders
        ]
        has_steps = not self._operations or self._operations.routes.has_steps
        return Orders(self._drafts(orders, works), machines, testers, centres.all, stages, has_steps)

    def _beyond_the_columns(self, machines: list[str], testers: list[str], named: Sequence[str]) -> list[str]:
        """The other machines and groups. One that a header names keeps the header's spelling."""
        listed, unheard = self._centres.listed, Report()
        columns = {
            STAGES[0]: Names(machines, unheard),
            STAGES[1]: Names(testers, unheard),
            None: Names(machines + testers, unheard),
        }
        fields = {machine.name: machine.field for machine in listed.machines} | dict.fromkeys(
            named, STAGES[1]
        )
        others = [name for name, field in fields.items() if (columns[field].find(name) or name) in fields]
        return [*others, *listed.members]

    def _stages(self, sources: list[WorkSource]) -> dict[str, str]:
        options, centres = self._context.options, self._centres.used
        if all(source.machines for source in sources):
            if options.stages:
                self._report.warn(
                    "A table with one row a job has its stages in its headers, so that option is not used"
                )
            return {}
        stages = {centre: stage for source in sources for centre, stage in source.stages_in_column().items()}
        stages |= {centre: "2" for name in options.stage2_machines if (centre := centres.find(name))}
        return stages | parse_stages(options.stages, centres, self._report)

    def _orders(self) -> list[_Order]:
        table, source = self._list, self._operations
        by_order = rows_by_owner(source.table, "job", self._context.of(source.table)) if source else {}
        of_rows = [_Order(name, None, source, rows, name) for name, rows in by_order.items() if source]
        if table is None:
            return of_rows
        lines: dict[str, list[_Order]] = {}
        for order in of_rows:
            # A list of orders may know nothing of their lines.
            bare = order.source.table.read(order.rows[0], "job", as_text)
            lines.setdefault(order.id if table.of_role("job_part") else bare or "", []).append(order)
        drop_totals(table, "job", self._context.of(table))
        names = [
            table.id_in(row, "job", if_empty="give the job an id, or delete the row") for row in table.rows
        ]
        orders = [
            order
            for row, name in zip(table.rows, names, strict=True)
            if name is not None
            for order in self._listed(table, row, name, lines.get(name, []))
        ]
        listed = set(names)
        for order in (order for name, own in lines.items() if name not in listed for order in own):
            self._report.warn(
                f"Orders that are not in {quoted(table.sheet)} are planned too", quoted(order.id)
            )
            orders.append(order)
        if "machine" in table.columns and not any(order.centre for order in orders):
            table.drop("machine", "The operations name their own work centres")
        return orders

    def _listed(self, table: Table, row: Row, name: str, lines: list[_Order]) -> list[_Order]:
        """The jobs of a row of the orders. `lines` are those that the table of operations has for it."""
        if status_of(table, row) in ("finished", "cancelled"):
            self._report.warn("Orders that are finished or cancelled are left out", quoted(name))
            self._left_out.add(name)
            return []
        if self._own and (self._own.has_times(row) or not (lines or self._routing_table)):
            if lines:
                table.fault(
                    row, "job", f"{quoted(name)} has both times here and rows of operations; keep one."
                )
            return [_Order(name, row, self._own, [row], name)]
        self._check_needs(table, row)
        return [replace(line, own=row) for line in lines] or list(
            filter(None, [self._by_routing(table, row, name)])
        )

    def _check_needs(self, table: Table, row: Row) -> None:
        for column in table.of_role(*NEEDS, *_OF_STAGES):
            if column.position in row.cells:
                table.fault(
                    row, column.key, "The job has operations in another sheet; write this in their rows."
                )

    def _by_routing(self, table: Table, row: Row, name: str) -> _Order | None:
        if self._routing_table is None:
            self._report.warn("Orders with no operation are left out", quoted(name))
            return None
        if self._routings is None:
            self._routings = Routings(self._routing_table, table, self._centres, self._context)
        if (found := self._routings.of(row, name)) is None:
            return None
        source, centre = self._routings.source, None
        if source.has_operation_rows and "machine" not in source.table.columns:
            centre = table.read(row, "machine", self._centres.name, if_empty="name the work centre")
            if centre is None:
                return None
        return _Order(name, row, source, found[1], found[0], centre)

    def _drafts(self, orders: list[_Order], works: list[Work]) -> list[Draft]:
        pairs = []
        for order, work in zip(orders, works, strict=True):
            check_id(order.id, self._context)
            if work.operations:
                pairs.append((order, work))
            else:
                self._report.warn("Orders with no operation are left out", quoted(order.id))
                self._left_out.add(order.id)
        ids = {order.id for order, _ in pairs} | self._left_out
        merged = [work.row for order, work in pairs if order.source is self._operations]
        of_rows = self._terms(self._operations.table if self._operations else None, merged, ids)
        of_list = self._terms(self._list, [order.own for order, _ in pairs if order.own], ids)
        drafts = []
        for order, work in pairs:
            own = of_rows[work.row.number] if order.source is self._operations else {}
            terms = _joined({"id": order.id} | own, of_list[order.own.number] if order.own else {})
            if waits_for := [name for name in terms.pop("after", ()) if name not in self._left_out]:
                terms["after"] = waits_for
            table, row = (
                (self._list, order.own) if self._list and order.own else (order.source.table, work.row)
            )
            draft = Draft(terms, work.operations, table, row, work.of_stages, order.source.of_items)
            self._settle_family(draft, order)
            drafts.append(draft)
        if not drafts:
            self._report.warn("The table has no jobs")
        return drafts

    def _terms(self, table: Table | None, rows: list[Row], ids: set[str]) -> dict[int, Json]:
        if table is None:
            return {}
        table.rows = rows
        terms = read_terms(table, ids, self._context, with_family=table is self._list)
        return {row.number: each for row, each in zip(rows, terms, strict=True)}

    def _settle_family(self, draft: Draft, order: _Order) -> None:
        """One family among the rows is the whole job's, unless the orders have a column for that."""
        if order.source is self._own:
            families = set()
        elif order.source.machines:
            families = {order.source.table.read(order.rows[0], "family", as_text)}
        elif self._list and "family" in self._list.columns:
            return
        else:
            families = {operation.fields.get("family") for operation in draft.operations}
        if len(families := families - {None}) <= 1:
            for operation in draft.operations:
                operation.fields.pop("family", None)
            if families:
                draft.terms.setdefault("family", families.pop())


def _joined(of_rows: Json, of_list: Json) -> Json:
    attributes = of_rows.get("attributes", {}) | of_list.get("attributes", {})
    return of_rows | of_list | ({"attributes": attributes} if attributes else {})
