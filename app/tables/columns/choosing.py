"""Tells from names, headers and ids which sheets hold the orders, their operations and the routings."""

from typing import NamedTuple

from app.tables.cells.names import fold
from app.tables.columns.header_row import Header, count_texts
from app.tables.columns.job_roles import (
    ANY_ID,
    JOB_LAYOUTS,
    ORDER_LIST,
    ROUTING_LAYOUTS,
    ROW_A_JOB,
    ROW_AN_OPERATION,
)
from app.tables.columns.layout import Column
from app.tables.columns.machine_sheets import lists_machines
from app.tables.columns.sheets import OPERATIONS, ORDERS, ROUTINGS, kind_of, titles
from app.tables.columns.survey import Survey, names_of
from app.tables.faults import TableError, TableFault
from app.tables.files.sheet import Row, Sheet
from app.tables.options import TableOptions

_MOST_HEAD_TEXTS = 60_000
_ANY_ID = {fold(word) for word in ANY_ID.split(",")}
_STAGE_TIMES = ("stage1", "stage2", "stage2_time")


class Work(NamedTuple):
    """The sheets with the work. `jobs` is the one that the preview shows: `orders` or `operations`."""

    jobs: Header
    orders: Header | None = None
    operations: Header | None = None
    routings: Header | None = None


class UndecidedError(TableError):
    """Several sheets could be meant. `first` is the one to show."""

    def __init__(self, fault: TableFault, first: Header) -> None:
        super().__init__(fault)
        self.first = first


class WorkFinder:
    def __init__(self, survey: Survey, options: TableOptions) -> None:
        self._survey, self._told, self._options = survey, survey.told, options

    def work(self) -> Work:
        sheets = self._candidates()
        heads = [self._survey.head(sheet, JOB_LAYOUTS) for sheet in sheets if self._may_hold_jobs(sheet)]
        if not heads:
            raise TableError(TableFault("No sheet is left for the orders; choose one.", option="table"))
        lists = self._order_lists(sheets)
        whole = [head for head in heads if self._has_work(head) and not self._is_routing(head, lists)]
        if lists or len({head.sheet.file for head in whole}) > 1:
            # A plant's workbook and the template keep the headers of the sheets that they do not use.
            whole = [head for head in whole if _has_rows(head)] or ([] if lists else whole)
        if whole:
            work = self._around(self._best(self._without_partners(whole)), sheets, lists)
            self._check_other_files(work, sheets, lists)
            return work
        if apart := self._orders_and_routings(sheets, lists):
            return apart
        return _alone(self._best([head for head in heads if head.sheet not in self._told] or heads))

    def _candidates(self) -> list[Sheet]:
        """The sheets that may hold work. A matrix of set-ups holds none, and is slow to search."""
        free = [s for s in self._survey.sheets if self._told.get(s, ORDERS) in (ORDERS, OPERATIONS, ROUTINGS)]
        sheets = [
            s for s in free if kind_of(s) != "setups" or s in self._told or s is self._survey.chosen
        ] or free
        texts = 0
        for count, sheet in enumerate(sheets):
            if (texts := texts + count_texts(sheet)) <= _MOST_HEAD_TEXTS or sheet.name is None:
                continue
            if self._survey.chosen:
                return list(
                    dict.fromkeys([*sheets[:count], self._survey.chosen, *filter(self._told.get, sheets)])
                )
            message = (
                f"The workbook is too large to search for the jobs; choose the sheet: {names_of(sheets)}."
            )
            raise TableError(TableFault(message, option="sheet"))
        return sheets

    def _may_hold_jobs(self, sheet: Sheet) -> bool:
        return sheet is self._survey.chosen if self._survey.chosen else self._told.get(sheet) != ROUTINGS

    def _has_work(self, head: Header) -> bool:
        if self._told.get(head.sheet) == ORDERS and head.layout is ROW_AN_OPERATION:
            return False
        return head.fit.complete or any(
            c.mapped and c.role.id == "stage1" for c in self._survey.columns(head)
        )

    def _order_lists(self, sheets: list[Sheet]) -> list[Header]:
        """Those with orders and no times, the likeliest first."""
        lists = []
        for sheet in sheets if len(sheets) > 1 else ():
            kind = self._told.get(sheet)
            if kind == ORDERS or sheet is self._survey.chosen or not (kind or kind_of(sheet) or sheet.hidden):
                head = self._survey.head(sheet, [ORDER_LIST])
                roles, work = (
                    self._survey.roles(head),
                    self._survey.head(sheet, [*JOB_LAYOUTS, *ROUTING_LAYOUTS]),
                )
                is_list = len(roles) > 1 and ("job" in roles or {"item", "quantity"} <= roles.keys())
                if (is_list and not work.fit.complete) or (
                    kind == ORDERS and not self._has_work(self._survey.head(sheet, JOB_LAYOUTS))
                ):
                    lists.append(head)
        return sorted(lists, key=self._rank_of_list, reverse=True)

    def _rank_of_list(self, head: Header) -> tuple[bool, ...]:
        roles = self._survey.roles(head)
        return (
            head.sheet is self._survey.chosen or self._told.get(head.sheet) == ORDERS,
            "job" in roles,
            _has_rows(head),
            "item" in roles or "routing" in roles,
            "quantity" in roles,
            "job" in roles and not _is_any_id(roles["job"]),
        )

    def _is_routing(self, head: Header, lists: list[Header]) -> bool:
        """The `ID` or `Reference` of a list of routings is not that of an order."""
        job = self._survey.roles(head).get("job")
        if not job or head.sheet is self._survey.chosen or self._told.get(head.sheet):
            return False
        if job.position in self._survey.own[head.sheet].by_header(head.row):
            return False
        # The option `column` has mapped the orders' id, and this sheet has the same header.
        if job.mapped and any(
            column.role.id == "item" for column in ORDER_LIST.columns(Row(0, {0: job.header}))
        ):
            return any(self._survey.share(head, "job", orders, "job") for orders in lists)
        if fold(job.header) not in _ANY_ID:
            return False
        keys = [("item", "item"), ("job", "item"), ("job", "routing"), ("routing", "routing")]
        return any(
            not self._survey.share(head, "job", orders, "job")
            and any(self._survey.share(head, own, orders, theirs) for own, theirs in keys)
            for orders in lists
        )

    def _without_partners(self, heads: list[Header]) -> list[Header]:
        """Drops the sheets of operations whose file also has jobs without times: they belong together."""
        bare = {head.sheet.file for head in heads if self._has_jobs_without_times(head)}
        return [head for head in heads if head.layout is ROW_A_JOB or head.sheet.file not in bare]

    def _has_jobs_without_times(self, head: Header) -> bool:
        if head.layout is not ROW_A_JOB or len(self._survey.sheets) == 1:
            return False
        times = {column.position for column in self._survey.columns(head) if column.role.id in _STAGE_TIMES}
        return any(times.isdisjoint(row.cells) for row in head.sheet.rows if row.number > head.row.number)

    def _best(self, heads: list[Header]) -> Header:
        def rank(head: Header) -> tuple[int, ...]:
            sheet, fit = head.sheet, head.fit
            is_own = fit.complete and head.layout is ROW_A_JOB
            hints = (0, 0) if fit.complete else (not kind_of(sheet), fit.required)
            is_named = "jobs" in titles(sheet)
            return (
                sheet in self._told,
                fit.complete,
                is_own,
                *hints,
                not sheet.hidden,
                is_named,
                bool(fit.width),
            )

        best = max(heads, key=rank)
        is_open = best.sheet not in self._told
        rivals = [
            head.sheet
            for head in heads
            if rank(head) == rank(best) or (is_open and head.sheet.file != best.sheet.file)
        ]
        if len(rivals) > 1 and best.fit.complete:
            raise _undecided(rivals, best)
        return best

    def _around(self, jobs: Header, sheets: list[Sheet], lists: list[Header]) -> Work:
        others = [sheet for sheet in sheets if sheet is not jobs.sheet]
        if jobs.layout is ROW_AN_OPERATION:
            orders = next((head for head in lists if self._lists_the_orders_of(jobs, head)), None)
            if orders is None:
                return _alone(jobs)
            routings = self._routings([sheet for sheet in others if sheet is not orders.sheet], orders)
            return Work(orders if "jobs" in titles(orders.sheet) else jobs, orders, jobs, routings)
        if not self._has_jobs_without_times(jobs):
            return _alone(jobs)
        operations = self._operations(others, jobs)
        others = [sheet for sheet in others if not operations or sheet is not operations.sheet]
        return Work(jobs, jobs, operations, self._routings(others, jobs))

    def _check_other_files(self, work: Work, sheets: list[Sheet], lists: list[Header]) -> None:
        """Refuses where a second file has orders too, which would otherwise go unplanned."""
        taken = {head.sheet.file for head in work if head}
        for orders in () if self._survey.chosen or work.jobs.sheet in self._told else lists:
            others = [sheet for sheet in sheets if sheet is not orders.sheet]
            if (
                orders.sheet.file not in taken
                and "job" in self._survey.roles(orders)
                and self._routings(others, orders)
            ):
                raise _undecided([work.jobs.sheet, orders.sheet], work.jobs)

    def _lists_the_orders_of(self, operations: Header, orders: Header) -> bool:
        """A list of components names the orders too, but each of them many times."""
        if orders.sheet is operations.sheet:
            return False
        if self._told.get(orders.sheet) == ORDERS or "jobs" in titles(orders.sheet):
            return True
        ids = self._survey.ids(orders, "job")
        has_lines = "job_part" in self._survey.roles(orders) and "job_part" in self._survey.roles(operations)
        return (has_lines or len(set(ids)) == len(ids)) and self._survey.share(
            orders, "job", operations, "job"
        )

    def _operations(self, sheets: list[Sheet], orders: Header) -> Header | None:
        for sheet in sheets:
            kind, head = self._told.get(sheet), self._survey.head(sheet, [ROW_AN_OPERATION], orders)
            if self._is_routing(head, [orders]):
                continue
            if kind == OPERATIONS or (
                not kind and head.fit.complete and self._survey.share(head, "job", orders, "job")
            ):
                return head
        return None

    def _orders_and_routings(self, sheets: list[Sheet], lists: list[Header]) -> Work | None:
        lists = [head for head in lists if self._may_hold_jobs(head.sheet)]
        if not lists:
            return None
        orders = lists[0]
        others = [sheet for sheet in sheets if sheet is not orders.sheet]
        operations = self._operations(others, orders)
        others = [sheet for sheet in others if not operations or sheet is not operations.sheet]
        routings = self._routings(others, orders, at_all_costs=not operations)
        if not (operations or routings):
            return None
        rivals = [
            head.sheet
            for head in lists
            if self._rank_of_list(head) == self._rank_of_list(orders)
            and not (routings and head.sheet is routings.sheet)
        ]
        if len(rivals) > 1:
            raise _undecided(rivals, orders)
        return Work(orders, orders, operations, routings)

    def _routings(self, sheets: list[Sheet], orders: Header, *, at_all_costs: bool = False) -> Header | None:
        """`at_all_costs` takes one that lacks a column, so that the refusal speaks of the right sheet."""
        told = [sheet for sheet in sheets if self._told.get(sheet) == ROUTINGS]
        free = [sheet for sheet in sheets if sheet not in self._told and not kind_of(sheet)]
        heads = [self._survey.head(sheet, ROUTING_LAYOUTS, orders) for sheet in told or free]
        whole = [head for head in heads if told or (head.fit.complete and not self._has_other_orders(head))]
        whole = [head for head in whole if not head.sheet.hidden and _has_rows(head)] or whole
        if not (at_all_costs or told or self._survey.roles(orders).keys() & {"item", "routing"}):
            return None
        if len(whole) > 1:
            message = (
                f"The sheets {names_of(head.sheet for head in whole)} all hold routings; say which, "
                f"as in {whole[0].sheet.name}:{ROUTINGS}."
            )
            raise UndecidedError(TableFault(message, option="table"), orders)
        if whole or not at_all_costs:
            return whole[0] if whole else None
        heads = [
            head
            for head in heads
            if not self._has_other_orders(head)
            and not lists_machines(head.sheet, self._survey.own[head.sheet])
        ]
        # Any other file is meant for something, where a workbook's other sheet may hold only notes.
        is_needed = "item" in self._survey.roles(orders) and not self._options.work_centres
        likely = [head for head in heads if head.fit.required or (is_needed and head.sheet.file)]
        return max(likely, key=lambda head: head.fit, default=None)

    def _has_other_orders(self, head: Header) -> bool:
        """A sheet of other orders' operations names items too, but is no list of routings."""
        columns = ROW_AN_OPERATION.columns(head.row, self._survey.own[head.sheet].by_header(head.row))
        return any(column.role.id == "job" and not _is_any_id(column) for column in columns)


def _alone(jobs: Header) -> Work:
    return Work(jobs, operations=jobs) if jobs.layout is ROW_AN_OPERATION else Work(jobs, orders=jobs)


def _has_rows(head: Header) -> bool:
    return any(row.number > head.row.number for row in head.sheet.head)


def _is_any_id(column: Column) -> bool:
    return not column.mapped and fold(column.header) in _ANY_ID


def _undecided(rivals: list[Sheet], first: Header) -> UndecidedError:
    message = f"The sheets {names_of(rivals)} all hold jobs; choose the sheet."
    return UndecidedError(TableFault(message, option="sheet"), first)
