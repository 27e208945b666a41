"""Draws the time axis: its grid, its labels and its folds."""

from xml.etree.ElementTree import Element

from app.export.scale import Scale
from app.export.svg import INK, MUTED, RULE, add, number, text_width
from app.export.ticks import days, ticks
from app.export.wording import Wording

_EDGE = "#9aa5b1"
_FOLD_TEXT = 10


def draw_axis(chart: Element, scale: Scale, wording: Wording, top: float, bottom: float) -> None:
    marks, day_marks = ticks(scale, wording.clock), days(scale, wording.clock)
    dates_begin_days = wording.clock and scale.folds and not day_marks
    grid = "".join(f"M{number(tick.x)} {number(top)}V{number(bottom + 5)}" for tick in marks)
    add(chart, "path", d=grid, stroke=RULE, fill="none")
    labels = add(chart, "g", class_="axis", fill=MUTED, text_anchor="middle")
    for x, label in marks:
        anchor = "start" if x - text_width(label, 11) / 2 < scale.left - 15 or dates_begin_days else "middle"
        for y in (top - 5, bottom + 19):
            add(labels, "text", label, x=x, y=y, text_anchor=anchor)
    for x, label in day_marks:
        add(labels, "path", d=f"M{number(x)} {top - 33}v15M{number(x)} {top}V{number(bottom)}", stroke=_EDGE)
        add(
            labels,
            "text",
            label,
            x=x + 5,
            y=top - 21,
            text_anchor="start",
            font_size=12,
            font_weight="bold",
            fill=INK,
        )


def draw_folds(chart: Element, scale: Scale, wording: Wording, top: float, bottom: float) -> None:
    """Each is a gap across all rows, and says how much time it stands for."""
    middle = (top + bottom) / 2
    for start, end in scale.folds:
        x, width = scale.x(start), scale.x(end) - scale.x(start)
        length = wording.duration(end - start)
        group = add(chart, "g", class_="fold")
        add(group, "title", f"Folded, as nothing runs: {wording.span(start, end)} ({length})")
        draw_gap(group, x, top, width, bottom - top)
        labels = [f"{length} folded: {wording.span(start, end)}", f"{length} folded", length]
        fitting = [label for label in labels if text_width(label, _FOLD_TEXT) < bottom - top]
        if fitting and width > _FOLD_TEXT + 2:
            centre = x + width / 2
            turn = f"rotate(-90 {number(centre)} {number(middle)})"
            style = {"font_size": str(_FOLD_TEXT), "text_anchor": "middle", "fill": MUTED}
            add(group, "text", fitting[0], x=centre, y=middle + 3.5, transform=turn, **style)


def draw_gap(parent: Element, x: float, top: float, width: float, height: float) -> None:
    add(parent, "rect", x=x, y=top, width=width, height=height, fill="white")
    sides = "".join(f"M{number(side)} {number(top)}v{number(height)}" for side in (x, x + width))
    add(parent, "path", d=sides, stroke=_EDGE, stroke_dasharray="2 2")
