"""Reads ids, names and yes-or-no values from cells."""

import re
import unicodedata
from collections.abc import Iterable
from datetime import datetime, time, timedelta

from app.tables.faults import CellError, Report, quoted
from app.tables.sheet import Padded

_YES = {"true", "yes", "y", "1", "1.0", "wahr", "ja", "vrai", "oui", "verdadero", "vero", "sí", "sì", "si"}
_NO = {"false", "no", "n", "0", "0.0", "falsch", "nein", "faux", "non", "falso"}
_LIST_SEPARATORS = re.compile(r"[+,;|\n]")
_NOTHING = {"-", "–", "—", "n/a"}


def fold(text: str) -> str:
    """The same for any letter case and spacing."""
    return re.sub(r"[\s_.-]+", "", unicodedata.normalize("NFKC", text).casefold())


def means_nothing(cell: object) -> bool:
    return isinstance(cell, str) and cell.casefold() in _NOTHING


def as_text(cell: object) -> str:
    if isinstance(cell, Padded):
        return cell.shown
    if isinstance(cell, datetime | time | timedelta):
        raise CellError(
            f"The spreadsheet has turned this name into a date or time ({cell}); "
            "format the column as text and type it again."
        )
    if isinstance(cell, bool):
        return str(cell).upper()
    if isinstance(cell, float | int):
        if not abs(cell) < 1e15:
            raise CellError(
                "A spreadsheet keeps only 15 digits of a number; format the column as text and type it again."
            )
        return f"{cell:.15g}"
    return str(cell)


def as_names(cell: object) -> list[str]:
    return [name for part in _LIST_SEPARATORS.split(as_text(cell)) if (name := part.strip())]


def as_flag(cell: object) -> bool:
    word = _loosely(as_text(cell))
    if word not in _YES | _NO:
        raise CellError(f"{quoted(cell)} is neither yes nor no; write yes, no, true or false.")
    return word in _YES


def _loosely(name: str) -> str:
    """Less loose than `fold`, which would make one of `T1.1` and `T11`."""
    return re.sub(r"[\s_-]+", " ", unicodedata.normalize("NFKC", name).casefold()).removesuffix(".")


class Names:
    """Known ids. `Operator` typed for `operator` must not become a second resource."""

    def __init__(self, names: Iterable[str], report: Report) -> None:
        self.all: list[str] = []
        self._report = report
        self._spellings: dict[str, list[str]] = {}
        for name in names:
            self.add(name)

    def add(self, name: str) -> str:
        self.all.append(name)
        self._spellings.setdefault(_loosely(name), []).append(name)
        return name

    def find(self, name: str) -> str | None:
        spellings = self._spellings.get(_loosely(name), [])
        if name in spellings:
            return name
        if len(spellings) != 1:
            return None
        self._report.warn(
            "Names that differ only in letter case or spacing are taken as one",
            f"{quoted(name)} as {quoted(spellings[0])}",
        )
        return spellings[0]
