"""Leaves out rows that only add up others. A job may be called Total too, so the rest of the row decides."""

import math
from collections.abc import Callable

from app.tables.cells.names import is_total, may_be_total
from app.tables.columns.job_columns import WORK_TIMES
from app.tables.columns.layout import Column
from app.tables.columns.table import Table
from app.tables.faults import CellError
from app.tables.files.sheet import Row
from app.tables.parts.context import Context

_ROUNDING = 1e-3


def drop_totals(table: Table, key: str, context: Context) -> None:
    """From a table with one row for each `key`, which is `job` or `item`."""
    if not any(may_be_total(table.cell(row, key)) for row in table.rows):
        return
    columns, time_in = table.of_role(*WORK_TIMES), _reader(context)
    if not columns:
        _drop_from_list(table)
        return
    # Four sums: of all the rows, of those that a filter shows, and of each since the last total.
    sums = [dict.fromkeys((column.key for column in columns), 0.0) for _ in range(4)]
    kept, longest = [], dict(sums[0])
    # flowshop's own workbooks escape a job called `Total`, but may have a plain `Rework total`.
    is_label = is_total if _is_written_by_flowshop(table) else may_be_total
    for row in table.rows:
        times = {column.key: time_in(row, column) for column in columns if column.position in row.cells}
        label = table.cell(row, key)
        if is_label(label) and _adds_up(times, sums, is_sure=is_total(label)):
            table.leave_out(row, "Totals")
            sums[2:] = [dict.fromkeys(each, 0.0) for each in sums[2:]]
            continue
        could_be_a_sum = all(longest[at] < time <= sums[0][at] for at, time in times.items())
        if is_label(label) and row is table.rows[-1] and could_be_a_sum:
            message = (
                "This looks like a total, perhaps of filtered rows, but does not add up. "
                "Delete the row, or give the job another id."
            )
            table.fault(row, key, message)
        elif may_be_total(label):
            context.report.warn("Rows that only look like totals are read as jobs", f"row {row.number}")
        kept.append(row)
        for at, time in times.items():
            longest[at] = max(longest[at], time)
            for each in sums[:: 2 if row.hidden else 1]:
                each[at] += time
    table.rows = kept


def _drop_from_list(orders: Table) -> None:
    """With no times to add up, a total is known by having no item."""
    kept = []
    for row in orders.rows:
        if may_be_total(orders.cell(row, "job")) and orders.cell(row, "item") is None:
            orders.leave_out(row, "Totals")
        else:
            kept.append(row)
    orders.rows = kept


def _is_written_by_flowshop(table: Table) -> bool:
    return table.source.separator is None and {"stage1_done", "stage2_done"} <= table.columns.keys()


def _adds_up(times: dict[str, float], sums: list[dict[str, float]], is_sure: bool) -> bool:
    """Under a plain `Total`, one column is enough."""
    if is_sure and ("stage2_time" in sums[0] and "stage2_time" not in times):
        return True
    keys = [key for key in times if times[key] or not any(times.values())]
    keys = (["stage2_time"] if "stage2_time" in keys else keys[-1:]) if is_sure else keys
    return any(all(math.isclose(times[key], each[key], rel_tol=_ROUNDING) for key in keys) for each in sums)


def is_total_of_operations(table: Table, row: Row, key: str, above: list[Row], context: Context) -> bool:
    """For a table with one row an operation. `above` are the rows so far of the order or item."""
    owner, centre = table.cell(row, key), table.cell(row, "machine")
    steps = [cell for role in ("operation", "sequence") if (cell := table.cell(row, role)) is not None]
    if centre is not None:
        is_named = owner is not None and not may_be_total(owner)
        return not steps and may_be_total(centre) and (is_total(centre) or not is_named)
    if may_be_total(owner) or any(map(may_be_total, steps)):
        return True
    if steps or "machine" not in table.columns:
        return False
    column, time_in = table.columns["time"], _reader(context)
    total = sum(time_in(each, column) for each in above) if column.position in row.cells else None
    return owner is None or bool(total and math.isclose(time_in(row, column), total, rel_tol=_ROUNDING))


def _reader(context: Context) -> Callable[[Row, Column], float]:
    def time_in(row: Row, column: Column) -> float:
        try:
            return context.numbers.duration(
                row.cells.get(column.position), column.unit if column.role.timed else None
            )
        except CellError:
            return 0

    return time_in
