"""The segments and set-ups as a CSV file that Excel opens with a double click."""

import csv
import io
import re
from datetime import datetime, tzinfo
from functools import cache, lru_cache
from typing import Literal

from app.contract.fields import TimeUnit
from app.export.job_labels import JobLabels
from app.export.pieces import pieces
from app.export.wall_clock import WallClock
from solver import Schedule

# Machines on the same shifts start and stop at the same times.
_RECENT_TIMES = 1024
_EXACT_IN_A_SPREADSHEET = 10**15

_OPERATOR = r"[=+\-@＝＋－＠]"
_FORMULA = rf"([\s\0']|{_OPERATOR}).*"
_NUMBER_DATE_OR_TIME = r"[$€£(]?[\d.,][\d.,:/%) -]*(e[+-]?\d+| ?[ap]m?)?"
_MONTH = r"(jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]*"
_NAMED_DATE = rf"\d{{1,2}}[ /-]?{_MONTH}[\d /-]*|{_MONTH}[ /-]?\d[\d ,/-]*"
_REWRITTEN = re.compile(
    rf"(?![1-9]\d{{0,10}}\Z|0\Z)"  # a short whole number looks the same as a number
    rf"({_FORMULA}|{_NUMBER_DATE_OR_TIME}|{_NAMED_DATE}|true|false)",
    re.IGNORECASE | re.DOTALL,
)
# Split at another separator than ours, a row's quotes no longer hold, and a cell can begin within a text.
_BEFORE_INNER_FORMULA = re.compile(rf'[,;\t\r\n][\s\0"]*(?={_OPERATOR})')


def segments_csv(
    schedule: Schedule,
    *,
    start: datetime | None = None,
    time_unit: TimeUnit = "minute",
    time_zone: tzinfo | None = None,
    decimal: Literal["point", "comma"] = "point",
) -> bytes:
    """With a decimal comma the separator is a semicolon, as Excel expects wherever it uses one."""
    instance = schedule.instance
    clock = WallClock(start, time_unit, time_zone or instance.time_zone) if start else None
    separator, mark = (";", ",") if decimal == "comma" else (",", ".")
    has_setups = bool(instance.setup_rules or schedule.setups)
    header = ["job", "stage", "machine", "start", "end", "duration", "resources"]
    header += ["start_at", "end_at", "time_zone"] if clock else []
    header += ["kind", "family"] if has_setups else []
    header += ["due", "late_by", *(["due_at"] if clock else [])] if instance.has_due_dates else []
    dated_width = len(header)
    has_names = any(operation.name for job in instance.jobs for operation in job.operations)
    groups = {machine: group for group, members in instance.groups.items() for machine in members}
    header += ["operation"] * has_names + ["group"] * bool(groups)
    labels = JobLabels(schedule)

    text = io.StringIO()
    text.write(separator.join([*header, *map(_header, labels.headers(header))]) + "\r\n")
    # Text is always quoted: a spreadsheet may split at another separator than ours.
    writer = csv.writer(text, delimiter=separator, quoting=csv.QUOTE_NONNUMERIC)
    as_text = cache(_as_text)

    @lru_cache(_RECENT_TIMES)
    def shown(time: float) -> str:
        return str(clock.shows(time)) if clock else ""

    @cache
    def label_cells(job: str) -> list[float | str]:
        return [_label(value, mark) for value in labels.of(instance.job_by_id[job])]

    for piece in pieces(schedule):
        job = piece.job
        times = [_number(time, mark) for time in (piece.start, piece.end, piece.end - piece.start)]
        row = [as_text(job.id), piece.stage, as_text(piece.machine), *times, as_text(piece.holds_text)]
        if clock:
            row += [shown(piece.start), shown(piece.end), clock.zone_name]
        if has_setups:
            row += ["setup" if piece.is_setup else "work", as_text(piece.operation.family or "")]
        if job.due is not None:
            row += [_number(job.due, mark), _number(schedule.late_by[job.id], mark)]
            row += [shown(job.due)] if clock and clock.reaches(job.due) else []
        row += [""] * (dated_width - len(row))
        if has_names:
            row.append(as_text(piece.operation.name or ""))
        if groups:
            row.append(as_text(groups.get(piece.machine, "")))
        writer.writerow(row + label_cells(job.id))
    # Without the byte-order mark Excel reads the local code page.
    return text.getvalue().encode("utf-8-sig", "replace")


def _as_text(name: str) -> str:
    """An apostrophe stops a spreadsheet from running `=A1` as a formula or turning `007` into 7."""
    text = _BEFORE_INNER_FORMULA.sub(r"\g<0>'", name)
    return f"'{text}" if _REWRITTEN.fullmatch(name) else text


def _header(name: str) -> str:
    """A plain word goes without quotes, like the other headers."""
    text = _as_text(name)
    return text if text.isidentifier() else '"' + text.replace('"', '""') + '"'


def _label(value: str | float | None, mark: str) -> float | str:
    """A number is not rounded, and becomes text where a spreadsheet would drop its last digits."""
    if value is None or isinstance(value, str):
        return _as_text(value or "")
    if isinstance(value, int):
        return value if abs(value) < _EXACT_IN_A_SPREADSHEET else f"'{value}"
    if value.is_integer() and abs(value) < _EXACT_IN_A_SPREADSHEET:
        return int(value)
    return value if mark == "." else repr(value).replace(".", mark)


def _number(time: float, mark: str) -> float | str:
    rounded = round(float(time), 7)
    if rounded.is_integer():
        return int(rounded)
    return rounded if mark == "." else repr(rounded).replace(".", mark)
