"""Reads a planner's CSV files and workbooks into a request, and writes a request as a workbook."""

from app.tables.faults import TableError, TableFault
from app.tables.options import TableOptions
from app.tables.parts.equipment import parse_capacities
from app.tables.parts.settings import find_zone
from app.tables.read import Imported, read_tables
from app.tables.sources import MOST_FILES, File
from app.tables.writing.template import template_workbook
from app.tables.writing.workbook import request_workbook

__all__ = [
    "MOST_FILES",
    "File",
    "Imported",
    "TableError",
    "TableFault",
    "TableOptions",
    "find_zone",
    "parse_capacities",
    "read_tables",
    "request_workbook",
    "template_workbook",
]
