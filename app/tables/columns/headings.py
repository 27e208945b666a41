"""Splits a header such as `Run time per piece (min)` into what it names and its unit."""

import re
from functools import lru_cache
from typing import NamedTuple

from app.tables.units import Unit, plain, read_unit

LONGEST_HEADER = 2_500

_LONGEST_UNIT = 40
_UNIT_START = re.compile(r"^|(?<=[\s_,:：)\]-])(?=\w)|(?=[(\[（/])")
_BRACKETS = re.compile(r"[(\[（]([^()\[\]（）]*)[)\]）]")
_ASIDE = re.compile(rf"{_BRACKETS.pattern}$")
_CHILD_TABLE = re.compile(r"(?<!\bID) \((?:operations|items|planned|plan|soll)\)$", re.IGNORECASE)
_UNIT_WORD = re.compile(
    r"(?<![a-z])(hours|hrs|minutes|mins|seconds|secs|stunden|minuten|heures|horas|days)\b"
)
# After a machine's name and without brackets, these are as likely to be part of it: `Line H`, `Night shift`.
_ALSO_A_NAME = re.compile(
    r"/? ?[A-Z]{1,3}\.?|[A-Z]/\w+|(?i:second|ore|day|tag|shift|schicht|turno|week|each|ch|[djm])"
)
# In `Mill 2 hours` and `Bench work (h)`, only the last word is the unit.
_NAME_THEN_UNIT = re.compile(r"\d+ |[^(\[（]+[(\[（]")
# `Line 2/3` is not timed for three pieces.
_NUMBER_AFTER_STROKE = re.compile(r"/ ?\d+ ?(?:$|[(\[（])")


class Heading(NamedTuple):
    """`aside` is a text in brackets that is no unit. It is still part of `name`."""

    name: str
    unit: Unit | None = None
    aside: str | None = None

    @property
    def bare_name(self) -> str:
        return _ASIDE.sub("", self.name).strip() if self.aside else self.name


@lru_cache(maxsize=4096)
def split_header(header: str) -> Heading:
    """For a header that is one of the known words and a unit."""
    header = _CHILD_TABLE.sub("", header)
    return next(iter(_splits(header)), None) or _without_unit(header)


def split_name(text: str) -> Heading:
    """For a machine's name and a unit, where any word may be the name's."""
    for name, unit, _ in _splits(text):
        written = text[len(name) :].strip(" _,:-")
        if unit and name and not _is_part_of_name(written, unit):
            # Hours in German, and standard in English.
            return Heading(name, Unit(written, form="unknown") if written.lower() == "std" else unit)
    return _without_unit(text)


def stray_unit(name: str) -> Unit | None:
    """A unit elsewhere than at the end, as in `(h) Mill` or `hours on Mill`."""
    for inner in _BRACKETS.findall(name):
        if (unit := read_unit(inner)) and not _is_part_of_name(f"({inner})", unit):
            return unit
    word = _UNIT_WORD.search(plain(name))
    return read_unit(word[0]) if word else None


def may_be_unit(heading: Heading) -> bool:
    """Whether a reader could take the end of this machine's name for a unit."""
    return not heading.unit and bool(heading.aside or any(name for name, _, _ in _splits(heading.name)))


def _is_part_of_name(written: str, unit: Unit) -> bool:
    if not unit.is_about_time:
        return written[0] not in "([（" or written[1:-1].lower() not in (
            "%",
            "pc",
            "pcs",
            "kg",
            "stk",
            "stück",
        )
    if written[0] in "([（":
        return unit.form == "unknown" and written[1:-1].isupper() and len(written) < 5
    if _NUMBER_AFTER_STROKE.match(written) or (unit.form == "unknown" and _NAME_THEN_UNIT.match(written)):
        return True
    return written not in ("MIN", "SEC", "HRS", "STD", "UPH", "PPH") and bool(_ALSO_A_NAME.fullmatch(written))


def _splits(text: str) -> list[Heading]:
    """Each way to read the end of the text as a unit, the longest first."""
    starts = (found.start() for found in _UNIT_START.finditer(text, max(0, len(text) - _LONGEST_UNIT)))
    return [
        Heading(text[:start].rstrip(None if text[start] in "([（" else " _,:：-"), unit)
        for start in list(starts)[-8:]
        if text
        and _is_balanced(text[start:])
        and (unit := read_unit(text[start:]))
        and _is_whole(text, start, unit)
    ]


def _is_balanced(text: str) -> bool:
    return sum(map(text.count, "([（")) == sum(map(text.count, ")]）"))


def _is_whole(text: str, start: int, unit: Unit) -> bool:
    """`Mill pcs/h` is a rate on `Mill`, though `kg/h` shows that any word may come before the stroke."""
    return (
        unit.form != "rate" or text[start] in "([（" or not re.search(r"\w[ _:]+\w+ ?/|[(\[]", text[start:])
    )


def _without_unit(text: str) -> Heading:
    aside = _ASIDE.search(text[-2 * _LONGEST_UNIT :])
    return Heading(text, None, aside[1] if aside else None)
