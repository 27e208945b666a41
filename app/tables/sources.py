"""Opens one file, or several as the sheets of one workbook."""

import codecs
from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from pathlib import PurePosixPath
from typing import NamedTuple

from app.tables.faults import Report, TableError, TableFault, cut, quoted
from app.tables.files import is_workbook, open_file
from app.tables.files.sheet import Budget, Row, Sheet, check_sheet_count, clean
from app.tables.options import TableOptions
from app.tables.plant import plant_sheets

MOST_FILES = 20

_LONGEST_NAME = 100
_BEFORE_JSON = codecs.BOM_UTF8 + codecs.BOM_UTF16 + b"\0 \t\r\n"


class File(NamedTuple):
    name: str
    data: bytes

    @property
    def is_json(self) -> bool:
        return self.name.lower().endswith(".json") or self.data.lstrip(_BEFORE_JSON).startswith(b"{")


def open_files(files: Sequence[File], options: TableOptions, report: Report) -> list[Sheet]:
    """A CSV file comes once for each separator that it may have."""
    if not 1 <= len(files) <= MOST_FILES:
        raise TableError(TableFault(f"Send from 1 to {MOST_FILES} files."))
    if options.encoding and all(is_workbook(file.data) for file in files):
        report.warn("A workbook names its own encoding, so that option is not used")
    budget = Budget()
    if len(files) == 1:
        return open_file(files[0].data, options.encoding, budget, report)
    files = _named_apart(files)
    if len(plants := [file.name for file in files if file.is_json]) > 1:
        message = f"{quoted(plants[0])} and {quoted(plants[1])} are both JSON, but only one can be the plant."
        raise TableError(TableFault(message))
    sheets = [sheet for file in files for sheet in _sheets_of(file, options, budget, report)]
    check_sheet_count(len(sheets))
    return sheets


def _named_apart(files: Sequence[File]) -> list[File]:
    """Exports are often all called the same."""
    seen: Counter[str] = Counter()
    named = []
    for file in files:
        name = cut(clean(PurePosixPath(file.name.replace("\\", "/")).name), _LONGEST_NAME) or "file"
        path = PurePosixPath(name)
        while seen[name.casefold()]:
            seen[path.name.casefold()] += 1
            name = f"{path.stem} ({seen[path.name.casefold()]}){path.suffix}"
        seen[name.casefold()] += 1
        named.append(File(name, file.data))
    return named


def _sheets_of(file: File, options: TableOptions, budget: Budget, report: Report) -> list[Sheet]:
    try:
        if file.is_json:
            sheets = plant_sheets(file.data, options, report)
        else:
            sheets = open_file(file.data, options.encoding, budget, report)
    except TableError as error:
        raise _placed(error, file.name) from None
    is_one = sheets[0].name is None or (len(sheets) == 1 and not file.is_json)
    stem = (PurePosixPath(file.name).stem,) if is_one else ()
    return [
        _renamed(sheet, file.name if is_one else f"{file.name}/{sheet.name}", file.name, stem)
        for sheet in sheets
    ]


def _renamed(sheet: Sheet, name: str, file: str, stem: tuple[str, ...]) -> Sheet:
    """A sheet is read late, and its faults must still name its file."""

    def reading(read: Callable[[], list[Row]]) -> list[Row]:
        try:
            return read()
        except TableError as error:
            raise _placed(error, name) from None

    return replace(
        sheet,
        name=name,
        read_head=partial(reading, sheet.read_head),
        read=partial(reading, sheet.read),
        file=file,
        titles=(*filter(None, [sheet.name]), *stem),
    )


def _placed(error: TableError, name: str) -> TableError:
    return TableError(*(fault._replace(sheet=name) for fault in error.faults))
