"""The rows for the late jobs: a line from each one's due date to its end."""

from typing import NamedTuple
from xml.etree.ElementTree import Element

from app.export.bars import due_text
from app.export.scale import Scale
from app.export.svg import INK, LATE, MUTED, add, number, shortened, text_width
from app.export.wording import Wording
from solver import Schedule

_ROW_HEIGHT = 16
_MOST_ROWS = 8
_TEXT = 11
_NAME_ROOM = 130
_GAP = 9


class _Mark(NamedTuple):
    job: str
    title: str
    due_x: float
    end_x: float
    was_due_before: bool
    label: str
    label_x: float
    row: int


def late_jobs(schedule: Schedule) -> list[str]:
    """The latest first. The schedule's own count keeps out those that are late by rounding alone."""
    return sorted(schedule.late_by, key=schedule.late_by.__getitem__, reverse=True)[: schedule.late_jobs]


class LateRows:
    """Packs the latest jobs into a few rows. Of the rest, a last row shows only the due dates."""

    def __init__(self, schedule: Schedule, late: list[str], scale: Scale, wording: Wording) -> None:
        self._scale = scale
        self._taken: list[list[tuple[float, float]]] = [[] for _ in range(_MOST_ROWS)]
        ends = {job.id: job.end for job in schedule.jobs}
        self._marks = []
        for name in late:
            due, late_by = schedule.instance.job_by_id[name].due or 0, schedule.late_by[name]
            label = f"{shortened(name, _TEXT, _NAME_ROOM)} +{wording.duration(late_by)}"
            title = f"{name}: {due_text(due, late_by, wording)}"
            due_x, end_x = scale.x(due), scale.x(ends[name])
            self._marks.append(
                _Mark(name, title, due_x, end_x, due < 0, label, *self._place(due_x, end_x, label))
            )
        self.height = _ROW_HEIGHT * max((mark.row + 1 for mark in self._marks), default=0)

    def _place(self, due_x: float, end_x: float, label: str) -> tuple[float, int]:
        """The label stands after the line, or else before it, or else in its middle."""
        width = text_width(label, _TEXT)
        label_x = end_x + _GAP
        if label_x + width > self._scale.right:
            fits_before = due_x - _GAP - width > self._scale.left
            label_x = due_x - _GAP - width if fits_before else (due_x + end_x - width) / 2
        left, right = min(due_x, label_x) - _GAP, max(end_x, label_x + width) + _GAP
        for row, spans in enumerate(self._taken):
            if all(right <= start or end <= left for start, end in spans):
                spans.append((left, right))
                return label_x, row
        return label_x, _MOST_ROWS

    def draw(self, chart: Element, fixed: Element, margin: float, top: float) -> None:
        for mark in self._marks:
            y = top + (mark.row + 0.5) * _ROW_HEIGHT
            group = add(chart, "g", class_="lateness", data_job=mark.job, fill=LATE)
            add(group, "title", mark.title)
            draw_due_mark(group, mark.due_x, y, mark.was_due_before)
            if mark.row == _MOST_ROWS:
                continue
            line = f"M{number(mark.due_x)} {number(y)}H{number(mark.end_x)}m0 -5v10"
            add(group, "path", d=line, stroke=LATE, stroke_width=1.5)
            width = text_width(mark.label, _TEXT)
            add(group, "rect", x=mark.label_x - 2, y=y - 7, width=width + 4, height=14, fill="white")
            add(group, "text", mark.label, x=mark.label_x, y=y + 4, fill=INK)
        if rest := sum(mark.row == _MOST_ROWS for mark in self._marks):
            add(fixed, "text", f"{rest:,} more", x=margin, y=top + self.height - 4, fill=MUTED)


def draw_due_mark(parent: Element, x: float, y: float, was_due_before: bool = False) -> None:
    """A diamond, or an arrowhead for a date before the picture begins."""
    shape = "l8 -5v10z" if was_due_before else "l5 -5l5 5l-5 5z"
    add(parent, "path", class_="due", d=f"M{number(x - 5)} {number(y)}{shape}", fill=LATE)
