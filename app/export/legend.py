"""Explains the marks that the chart uses, and no others."""

from collections.abc import Callable, Iterator, Sequence
from functools import partial
from xml.etree.ElementTree import Element

from app.export.bars import draw_late_corner
from app.export.lanes import Lane
from app.export.lateness import draw_due_mark
from app.export.ruler import draw_gap
from app.export.svg import CAPACITY, DOWNTIME, MUTED, RULE, SETUP, USE, add, text_width

LINE_HEIGHT = 18
_SAMPLE_WIDTH = 18
# Within the narrowest chart.
_RIGHT = 590

# Draws at an x and around a y.
Sample = Callable[[Element, float, float], None]


def draw_legend(
    fixed: Element, lanes: Sequence[Lane], left: float, y: float, *, setups: bool, late: bool, folds: bool
) -> float:
    """Returns the y of its last line."""
    x = left
    for label, sample in _entries(lanes, setups, late, folds):
        indent = _SAMPLE_WIDTH + 6 if sample else 0
        if x + indent + text_width(label, 11) > _RIGHT:
            x, y = left, y + LINE_HEIGHT
        if sample:
            sample(fixed, x, y - 4)
        add(fixed, "text", label, x=x + indent, y=y, fill=MUTED)
        x += indent + text_width(label, 11) + 18
    return y


def _entries(
    lanes: Sequence[Lane], setups: bool, late: bool, folds: bool
) -> Iterator[tuple[str, Sample | None]]:
    if setups:
        yield "set-up", partial(_box, SETUP, 5)
    if late:
        yield "late job", _late_bar
        yield "its due date", lambda parent, x, y: draw_due_mark(parent, x + 12, y)
    if any(lane.is_averaged for lane in lanes):
        yield "share of the time off shift or down", partial(_box, DOWNTIME, 11)
    elif any(lane.away for lane in lanes):
        yield "off shift or down", partial(_box, DOWNTIME, 11)
    if folds:
        yield "closed time, folded", lambda parent, x, y: draw_gap(parent, x + 8, y - 7, 8, 14)
    if lanes[-1].use is not None:
        yield "units in use", partial(_box, USE, 11)
        yield "units available", partial(_box, CAPACITY, 1)
    yield "%: share of working time in use", None


def _box(fill: str, height: float, parent: Element, x: float, y: float) -> None:
    add(parent, "rect", x=x, y=y - height / 2, width=_SAMPLE_WIDTH, height=height, fill=fill)


def _late_bar(parent: Element, x: float, y: float) -> None:
    _box(RULE, 14, parent, x, y)
    draw_late_corner(parent, x, y - 7, _SAMPLE_WIDTH)
