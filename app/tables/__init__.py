"""Reads a planner's CSV file or workbook into a request, and writes a request as a workbook."""

from app.tables.faults import TableError, TableFault
from app.tables.options import TableOptions
from app.tables.parts.equipment import parse_capacities
from app.tables.parts.settings import find_zone
from app.tables.read import Imported, read_table
from app.tables.writing.template import template_workbook
from app.tables.writing.workbook import request_workbook

__all__ = [
    "Imported",
    "TableError",
    "TableFault",
    "TableOptions",
    "find_zone",
    "parse_capacities",
    "read_table",
    "request_workbook",
    "template_workbook",
]
