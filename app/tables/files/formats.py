"""What a number in an Excel workbook means, which only its format tells: a date, a duration or an id."""

import re
from collections.abc import Callable
from datetime import datetime, time, timedelta
from functools import lru_cache, partial

from openpyxl.styles.numbers import is_date_format, is_timedelta_format
from openpyxl.utils.datetime import from_excel

from app.tables.files.sheet import Broken, Cell, Padded
from app.tables.units import SECONDS, read_unit

_LONGEST_FORMAT = 255
_UNIT_FORMAT = re.compile(r'(?:[0#.,]+|General)((?:\\.| |"[^"]*")+)')
_ID_FORMAT = re.compile(r'(?:0|-|\\.|"[^"]*")+')
_ID_FORMAT_PART = re.compile(r'(0)|(-)|\\(.)|"([^"]*)"')
_SHOWS_HOURS = re.compile(r"[hH]+\]?\W*[mM]|AM/PM")

NO_RESULT = Broken("The formula has no saved result; open the workbook and save it again.")


def error_cell(shown: str) -> Broken:
    return Broken(f"The cell shows the error {shown[:20]}; correct its formula.")


@lru_cache(maxsize=1024)
def meaning(number_format: str, epoch: datetime) -> Callable[[float], Cell] | None:
    """None where the number is just a number."""
    if len(number_format) > _LONGEST_FORMAT:
        return None
    if is_timedelta_format(number_format):
        return _elapsed
    if is_date_format(number_format):
        return partial(_dated, number_format, epoch)
    if suffix := _UNIT_FORMAT.fullmatch(number_format):
        text = re.sub(r'[\\"]', "", suffix[1]).strip()
        if read_unit(text):
            return partial(with_unit, text)
    if "00" in number_format and _ID_FORMAT.fullmatch(number_format):
        parts = _ID_FORMAT_PART.findall(number_format)
        if any(zero for zero, *_ in parts):
            return partial(_padded, [None if zero else "".join(text) for zero, *text in parts])
    return None


def with_unit(text: str, number: float) -> Cell:
    """1.5 shown as `1.5 h` is that long. Shown as `1.5 days` it becomes text, and is refused as a time."""
    unit = read_unit(text)
    if unit is None or not unit.is_about_time or not 0 <= number < 1e9:
        return number
    if unit.base and unit.is_plain:
        return timedelta(seconds=number * SECONDS[unit.base])
    return f"{number:.15g} {text}"


def as_shown(moment: datetime | time, number_format: str) -> Cell:
    if isinstance(moment, datetime):
        is_day = moment.time() == time() and not _SHOWS_HOURS.search(number_format)
        return moment.date() if is_day else moment
    if (
        moment.second
        or moment.microsecond
        or "h" not in number_format.lower()
        or "s" in number_format.lower()
    ):
        return moment
    # As text, because under a header in mm:ss the 2:30 that was typed is not hours and minutes.
    return f"{moment.hour}:{moment.minute:02}"


def _elapsed(days: float) -> Cell:
    return timedelta(milliseconds=round(days * 86_400_000)) if abs(days) < 1e8 else error_cell("#NUM!")


def _dated(number_format: str, epoch: datetime, days: float) -> Cell:
    try:
        moment = from_excel(days, epoch)
    except (OverflowError, ValueError):
        return error_cell("#VALUE!")
    # A duration of a day or more in a format such as h:mm is stored as a date just after the epoch.
    if isinstance(moment, datetime) and moment.year <= 1904:
        return _elapsed(days)
    return as_shown(moment, number_format)


def _padded(pattern: list[str | None], number: float) -> Cell:
    """Applies a format of zeros (None) and literal text, such as 000 or "WO-"0000."""
    if not 0 <= number < 1e15 or number != int(number):
        return number
    places = pattern.count(None)
    padded = str(int(number)).zfill(places)
    first = len(padded) - places + 1
    digits = iter([padded[:first], *padded[first:]])
    return Padded(int(number), "".join(next(digits) if text is None else text for text in pattern))
