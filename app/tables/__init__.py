"""Reads a planner's CSV file or Excel workbook into a request."""

from app.tables.equipment import parse_capacities
from app.tables.faults import TableError, TableFault
from app.tables.options import TableOptions
from app.tables.read import Imported, read_table
from app.tables.settings import find_zone
from app.tables.template import template_workbook

__all__ = [
    "Imported",
    "TableError",
    "TableFault",
    "TableOptions",
    "find_zone",
    "parse_capacities",
    "read_table",
    "template_workbook",
]
