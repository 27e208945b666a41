"""Where a header may mean several things, either the cells settle it or the planner is asked."""

from itertools import pairwise

from app.tables.cells.names import fold, may_be_total
from app.tables.columns.job_roles import JOB_PART
from app.tables.columns.layout import Column
from app.tables.columns.mapping import IGNORE, shown
from app.tables.columns.sheets import OPERATIONS, ORDERS, ROUTINGS
from app.tables.columns.table import Table
from app.tables.faults import Report, quoted
from app.tables.files.sheet import Row

_LEFT_OUT = {IGNORE: "Left out"}
_FEWEST_NUMBERED_ROWS = 3


def settle_doubts(table: Table, kind: str, ignored: set[int], report: Report) -> None:
    """A column that is left out with a reason joins `ignored`."""
    _settle_weight(table, ignored, report)
    if kind == ROUTINGS:
        _settle_quantity(table, ignored)
    else:
        _settle_lines(table, kind, report)
    if kind == OPERATIONS:
        _check_row_numbers(table)
    if kind == ORDERS and "machine" in table.columns:
        _check_row_numbers(table)


def _texts(table: Table, key: str) -> list[str]:
    return [shown(cell) for row in table.rows if (cell := table.cell(row, key)) is not None]


def _settle_weight(table: Table, ignored: set[int], report: Report) -> None:
    """In most systems, a column `Weight` is a mass and not a cost of lateness."""
    column = table.columns.get("weight")
    if not column or column.mapped or fold(column.header) != "weight" or not _texts(table, "weight"):
        return
    if column.header == "weight" and table.columns["job"].header == "job":
        return
    if "due" not in table.columns:
        table.drop("weight", "A weight is what lateness costs, and there are no due dates")
        ignored.add(column.position)
        return
    header, is_own = quoted(column.header), column.header == "weight" or bool(table.of_role("stage1"))
    roles = {"weight": "What lateness costs", IGNORE: "Something else, such as kilograms"}
    table.ask(column.position, f"What is {header}?", roles, "weight" if is_own else IGNORE)
    if is_own:
        report.warn(f"{header} is read as what lateness costs. If it is a mass, leave the column out")
    else:
        table.drop("weight", "It may be a mass. If it is what lateness costs, give it the role 'weight'")
        ignored.add(column.position)


def _settle_quantity(table: Table, ignored: set[int]) -> None:
    """A routing's quantity may be the pieces that the times are for, or only a usual lot size."""
    if (column := table.columns.get("quantity")) is None:
        return
    is_one = {
        text.rstrip("0").rstrip(".,") if text[1:2] in ".," else text for text in _texts(table, "quantity")
    } <= {"1"}
    if not is_one and "base_quantity" not in table.columns:
        header = quoted(column.header)
        roles = {"base_quantity": "Yes", IGNORE: "No, leave it out"}
        table.ask(column.position, f"Are the times of the routings for the pieces in {header}?", roles)
        message = f"Say whether the times are for the pieces in {header} (base_quantity), or leave it out."
        table.fault(table.header, "quantity", message, "column")
    ignored.add(table.columns.pop("quantity").position)


def _check_row_numbers(table: Table) -> None:
    """Refuses a row number that would be taken for the work centre or for the order's id."""
    machine, job = table.columns["machine"], table.columns["job"]
    centres, orders = _texts(table, "machine"), _texts(table, "job")
    counts_up = all(map(str.isdecimal, centres)) and centres == [str(n + 1) for n in range(len(centres))]
    if not machine.mapped and counts_up and len(set(orders)) == len(centres) >= _FEWEST_NUMBERED_ROWS:
        table.ask(
            machine.position, f"What is {quoted(machine.header)}?", {"machine": "Work centre"} | _LEFT_OUT
        )
        message = "The column counts the rows. Say that it is the work centre, or which column is."
        table.fault(table.header, "machine", message, "column")
    steps = _texts(table, "operation") or _texts(table, "sequence")
    rises = all(map(str.isdecimal, steps)) and any(int(a[:15]) < int(b[:15]) for a, b in pairwise(steps))
    if not job.mapped and fold(job.header) == "id" and rises and len(set(orders)) == len(table.rows):
        table.ask(job.position, f"What is {quoted(job.header)}?", {"job": "Job or order"} | _LEFT_OUT)
        message = (
            "Each operation has its own id here, and would be an order by itself. "
            "Say that this is the order, or which column is."
        )
        table.fault(table.header, "job", message, "column")


def _settle_lines(table: Table, kind: str, report: Report) -> None:
    """An order's lines are jobs of their own. A column such as `Line` counts if an order's rows differ."""
    hints = [table.columns.pop(column.key) for column in table.of_role("job_part") if not column.mapped]
    if table.of_role("job_part"):
        return
    item = table.columns.get("item")
    columns = [*hints, *filter(None, [item])]
    orders = _orders(table, columns, carries=kind == OPERATIONS) if columns else {}
    for at, column in enumerate(columns):
        parted = {
            order: rows for order, rows in orders.items() if len({ids[at] for _, ids in rows} - {""}) > 1
        }
        if not parted:
            continue
        restarts = [order for order, rows in parted.items() if _restarts(table, rows, at)]
        has_items = item is not None and all(_is_an_item_a_line(rows, at) for rows in parted.values())
        if kind == ORDERS or (restarts and has_items):
            part = column._replace(role=JOB_PART, unit=None)
            table.columns = {part.key: part} | table.columns
            report.warn(
                f"Each line of an order becomes a job, so {quoted(column.header)} is part of each id",
                quoted(next(iter(parted))),
            )
            return
        if column is item or (restarts and len(set(_cells(table, column))) < len(table.rows)):
            order = (restarts or list(parted))[0]
            _ask_about_lines(table, column, order, parted[order][-1][0])
            return


def _cells(table: Table, column: Column) -> list[str]:
    return [shown(row.cells.get(column.position, "")) for row in table.rows]


def _orders(table: Table, columns: list[Column], carries: bool) -> dict[str, list[tuple[Row, list[str]]]]:
    """Each order's rows, with what they have in these columns or else take from the row above."""
    orders: dict[str, list[tuple[Row, list[str]]]] = {}
    order = ""
    for row in table.rows:
        cell = table.cell(row, "job")
        if may_be_total(cell) or (cell is None and not carries):
            continue
        order = order if cell is None else shown(cell)
        rows = orders.setdefault(order, [])
        above = rows[-1][1] if rows and carries else [""] * len(columns)
        rows.append(
            (row, [shown(row.cells.get(c.position, old)) for c, old in zip(columns, above, strict=True)])
        )
    return orders


def _restarts(table: Table, rows: list[tuple[Row, list[str]]], at: int) -> bool:
    """Whether one operation comes under several values of the column."""
    key = next((key for key in ("operation", "sequence", "stage") if key in table.columns), "")
    pairs = {(table.cell(row, key), ids[at]) for row, ids in rows if table.cell(row, "machine") is not None}
    return len({operation for operation, _ in pairs}) < len(pairs)


def _is_an_item_a_line(rows: list[tuple[Row, list[str]]], at: int) -> bool:
    """The item is the last of the ids."""
    pairs = {(ids[at], ids[-1]) for _, ids in rows}
    return len(pairs) == len({line for line, _ in pairs}) == len({item for _, item in pairs})


def _ask_about_lines(table: Table, column: Column, order: str, row: Row) -> None:
    header = quoted(column.header)
    roles = {"job_part": "Each is a job of its own", IGNORE: "They are one job"}
    if not table.of_role("operation"):
        roles["operation"] = "It numbers the operations"
    table.ask(
        column.position, f"The rows of order {quoted(order)} differ in {header}. What does that mean?", roles
    )
    message = (
        f"The rows of order {quoted(order)} differ in {header}. If each is a job of its own, give that "
        "column the role job_part; if not, leave it out."
    )
    table.fault(row, column.key, message, "column")
