"""From the bytes of a file, whose kind is told by its content, to sheets of cells."""

from app.tables.faults import Report, TableError, TableFault
from app.tables.files.archive import Archive
from app.tables.files.delimited import read_delimited
from app.tables.files.encoding import decode
from app.tables.files.ods import read_ods
from app.tables.files.sheet import Budget, Sheet, damage_as_fault
from app.tables.files.xls import read_xls
from app.tables.files.xlsx import read_xlsx

_ZIP = b"PK\x03\x04"
_OLE = b"\xd0\xcf\x11\xe0"


def is_workbook(data: bytes) -> bool:
    return data.startswith((_ZIP, _OLE))


def open_file(data: bytes, encoding: str | None, budget: Budget, report: Report) -> list[Sheet]:
    """A workbook's sheets, or for a CSV file one nameless sheet for each separator that it may have."""
    if not data.strip():
        raise TableError(TableFault("The file is empty."))
    if data.startswith(b"%PDF-"):
        raise TableError(TableFault("This is a PDF document; export the list as .xlsx or CSV."))
    if not is_workbook(data):
        return read_delimited(decode(data, encoding, report), budget)
    with damage_as_fault():
        if data.startswith(_OLE):
            sheets = read_xls(data, budget)
        else:
            archive = Archive(data)
            sheets = read_ods(archive, budget) if "content.xml" in archive else read_xlsx(archive, budget)
    if not sheets:
        raise TableError(TableFault("The workbook has no sheet of cells."))
    return sheets
