"""Finds the routing of each order, by the routing's own id if both tables have it, or else by the item."""

from app.tables.cells.names import Names
from app.tables.columns.mapping import shown
from app.tables.columns.table import Table
from app.tables.faults import TableError, TableFault, quoted, some
from app.tables.files.sheet import Row
from app.tables.parts.context import Context
from app.tables.parts.routes import Centres, rows_by_owner
from app.tables.parts.totals import drop_totals
from app.tables.parts.work_source import WorkSource


class Routings:
    def __init__(self, table: Table, orders: Table, centres: Centres, context: Context) -> None:
        self._table, self._orders = table, orders
        self._key, self._key_of_orders = _keys(table, orders)
        self.source = WorkSource(table, orders, centres, context, of_items=True)
        if self.source.has_operation_rows:
            self._rows = rows_by_owner(table, self._key, context.of(table))
        else:
            drop_totals(table, self._key, context.of(table))
            self._rows = {}
            for row in table.rows:
                if name := table.id_in(row, self._key, if_empty=f"name the {self._key}, or delete the row"):
                    self._rows.setdefault(name, []).append(row)
        self._names = Names(self._rows, context.report)
        self._refused: set[str] = set()

    def of(self, row: Row, order: str) -> tuple[str, list[Row]] | None:
        """The item or routing of the order in this row, with its rows."""
        orders, key = self._orders, self._key_of_orders
        name = orders.id_in(row, key, if_empty=f"name the {self._key} of order {quoted(order)}")
        if name is None or name in self._refused:
            return None
        known = self._names.find(name)
        if known is None or not any(map(self.source.has_times, self._rows[known])):
            orders.fault(row, key, self._unknown(name, order))
        elif cause := self._ambiguity(self._rows[known]):
            self._table.fault(self._rows[known][-1], self._key, f"{quoted(known)} {cause}")
        else:
            return known, self._rows[known]
        self._refused.add(name)
        return None

    def _unknown(self, name: str, order: str) -> str:
        """A spreadsheet drops the zeros before a number in one file and not in the other."""
        near = [known for known in self._rows if known != name and known.lstrip("0") == name.lstrip("0")]
        hint = f" It has {quoted(near[0])}; write both alike." if near else " Add one, or delete the order."
        return f"{quoted(name)} of order {quoted(order)} has no routing in {quoted(self._table.sheet)}.{hint}"

    def _ambiguity(self, rows: list[Row]) -> str | None:
        versions = [
            quoted(shown(cell)) for row in rows if (cell := self._table.cell(row, "routing")) is not None
        ]
        if len(set(versions)) > 1:
            return f"has the routings {some(versions)}; keep one, or give the orders a column 'routing'."
        if len(rows) > 1 and not self.source.has_operation_rows:
            return "has two rows; keep one, or give the column that tells them apart the role item_part."
        return None


def _keys(table: Table, orders: Table) -> tuple[str, str]:
    """The column of each table by which they are joined."""
    names_routings = any(orders.cell(row, "routing") is not None for row in orders.rows)
    if "routing" in table.columns and names_routings:
        return "routing", "routing"
    if "item" in table.columns and "item" in orders.columns:
        if len(table.of_role("item_part")) != len(orders.of_role("item_part")):
            message = (
                f"The item's id needs as many columns here as in {quoted(orders.sheet)}; map them alike."
            )
            raise TableError(TableFault(message, table.sheet, table.header.number, option="column"))
        return "item", "item"
    items = {shown(cell) for row in table.rows if (cell := table.cell(row, "item")) is not None}
    if any(shown(orders.cell(row, "job") or "") in items for row in orders.rows):
        return "item", "job"
    lacking, other = (orders, table) if "item" in table.columns else (table, orders)
    message = (
        f"There is no column 'item' by which to join this table to {quoted(other.sheet)}; say which it is."
    )
    raise TableError(TableFault(message, lacking.sheet, lacking.header.number, option="column"))
