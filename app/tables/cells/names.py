"""Reads ids, names and yes-or-no values from cells, and writes names so that they are read back."""

import re
import unicodedata
from collections.abc import Iterable
from datetime import date, time, timedelta

from app.tables.faults import CellError, Report, quoted, some
from app.tables.files.sheet import Padded, clean

_YES = {
    "true",
    "yes",
    "y",
    "1",
    "1.0",
    "wahr",
    "ja",
    "vrai",
    "oui",
    "verdadero",
    "vero",
    "sí",
    "sì",
    "si",
    "x",
}
_NO = {"false", "no", "n", "0", "0.0", "falsch", "nein", "faux", "non", "falso"}
SEPARATORS = "+,;|\n"
_LIST_SEPARATORS = re.compile(f"[{SEPARATORS}]")
_LONGEST_LIST = 1_000
_LONGEST_LABEL = 250
# An attribute whose text is empty, which an empty cell would leave out.
EMPTY_TEXT = r"\u{}"
_ESCAPE = re.compile(r"\\u\{((?!d[89a-f][0-9a-f]{2}\})(?:10|[1-9a-f])?[0-9a-f]{1,4})\}")
_TOTAL_WORD = (
    r"(?:(?:grand|sub|sous)[ -]?)?tota(?:l|ls|le|les|ux)|sum|suma|somme|gesamt|insgesamt"
    r"|(?:gesamt|teil|zwischen|end)?(?:summe|ergebnis)"
)
_TOTAL = re.compile(rf"(?:{_TOTAL_WORD})(?: g[eé]n[eé]ral)?:?", re.IGNORECASE)
_TOTAL_OF = re.compile(rf"(?:{_TOTAL_WORD})\b[ :(].*|.* \(?(?:{_TOTAL_WORD})\)?:?", re.IGNORECASE)
_NOTHING = {"-", "–", "—", "n/a"}


def fold(text: str) -> str:
    """The same for any letter case and spacing."""
    return re.sub(r"[\s_.-]+", "", unicodedata.normalize("NFKC", text[:1000]).casefold())


def means_nothing(cell: object) -> bool:
    return isinstance(cell, str) and len(cell) < 4 and cell.casefold() in _NOTHING


def as_text(cell: object) -> str:
    return unescaped(_shown(cell))


def _shown(cell: object) -> str:
    if isinstance(cell, str):
        return cell
    if isinstance(cell, Padded):
        return cell.shown
    if isinstance(cell, date | time | timedelta):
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


def as_names(cell: object, most: int = _LONGEST_LIST) -> list[str]:
    return list(map(unescaped, list_parts(cell, most)))


def list_parts(cell: object, most: int = _LONGEST_LIST) -> list[str]:
    parts = _LIST_SEPARATORS.split(_shown(cell), most)
    if len(parts) > most:
        raise CellError(f"The cell lists more than {most:,} names.")
    return list(filter(None, map(str.strip, parts)))


def unescaped(text: str) -> str:
    r"""`\u{2c}` stands for a comma that parts no list, and so on for any character."""
    return _ESCAPE.sub(lambda code: chr(int(code[1], 16)), text) if "\\u{" in text else text


def escaped(name: str, also: str = "", *, may_label_a_row: bool = True) -> str:
    """The name as `as_text` reads it back. `also` has characters that mean something where it will stand."""
    ascii_only = clean(name) != name.strip() or not name.isprintable()
    last = len(name) - 1
    is_word = means_nothing(name) or (
        may_label_a_row and (name.casefold() == "none" or name.startswith(("#", "```")) or may_be_total(name))
    )
    return "".join(
        escape(letter)
        if letter in also
        or (ascii_only and not " " <= letter <= "~")
        or (index in (0, last) and letter.isspace())
        or (index == 0 and is_word)
        or name.startswith(("\\u{", "_x"), index)
        else letter
        for index, letter in enumerate(name)
    )


def escape(letter: str) -> str:
    return f"\\u{{{ord(letter):x}}}"


def is_total(cell: object) -> bool:
    return isinstance(cell, str) and bool(_TOTAL.fullmatch(cell))


def may_be_total(cell: object) -> bool:
    """Also `Total hours` and `4711 Total`, which only their figures can tell from an id."""
    is_short = isinstance(cell, str) and len(cell) < _LONGEST_LABEL
    return is_short and (is_total(cell) or bool(_TOTAL_OF.fullmatch(str(cell))))


def is_flag(cell: object) -> bool:
    return isinstance(cell, str | bool) and _loosely(str(cell)) in _YES | _NO


def as_flag(cell: object) -> bool:
    word = _loosely(as_text(cell))
    if word not in _YES | _NO:
        raise CellError(f"{quoted(cell)} is neither yes nor no; write yes, no, true or false.")
    return word in _YES


def _loosely(name: str) -> str:
    """Less loose than `fold`, which would make one of `T1.1` and `T11`."""
    return re.sub(r"[\s_-]+", " ", unicodedata.normalize("NFKC", name[:1000]).casefold()).removesuffix(".")


class Names:
    """Known ids. `Operator` typed for `operator` must not become a second resource."""

    def __init__(self, names: Iterable[str], report: Report) -> None:
        self.all: list[str] = []
        self._report = report
        self._spellings: dict[str, list[str]] = {}
        self._found: dict[str, str] = {}
        for name in names:
            self.add(name)

    def __contains__(self, name: str) -> bool:
        return self._found.get(name) == name

    def add(self, name: str) -> str:
        self.all.append(name)
        self._found[name] = name
        self._spellings.setdefault(_loosely(name), []).append(name)
        return name

    def find(self, name: str) -> str | None:
        if name in self._found:
            return self._found[name]
        spellings = self._spellings.get(_loosely(name), [])
        if len(spellings) != 1:
            return None
        self._report.warn(
            "Names that differ only in letter case or spacing are taken as one",
            f"{quoted(name)} as {quoted(spellings[0])}",
        )
        self._found[name] = spellings[0]
        return spellings[0]

    def choose(self, name: str, what: str) -> str:
        if (known := self.find(name)) is None:
            choices = f"; use one of {some(list(map(quoted, self.all)))}" if self.all else ""
            raise CellError(f"{quoted(name)} is not {what} here{choices}.")
        return known
