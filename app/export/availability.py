"""Draws when the rows are away, and the units of resources in use."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from xml.etree.ElementTree import Element

from app.export.lanes import Lane
from app.export.scale import Scale
from app.export.svg import CAPACITY, DOWNTIME, USE, add, number

_INVISIBLE = 0.05
# In all rows together. A few lines of calendar can make millions, which no reader or browser takes in.
_MOST_ABSENCES = 50_000


def within_reason(lanes: Sequence[Lane], scale: Scale) -> list[Lane]:
    """Where there are too many absences to draw, rows with more than an equal share show averages."""
    if sum(len(lane.away) for lane in lanes) <= _MOST_ABSENCES:
        return list(lanes)
    part = _MOST_ABSENCES // sum(bool(lane.away) for lane in lanes)
    edges = scale.columns(min(part, round(scale.right - scale.left)))
    return [
        replace(lane, away=lane.away.averaged(edges), is_averaged=True) if len(lane.away) > part else lane
        for lane in lanes
    ]


def draw_availability(chart: Element, lane: Lane, scale: Scale) -> None:
    """Of a resource, only the units that are away are shaded."""
    there = [(0.0, float(lane.capacity > 0))]
    for (start, end), share in zip(lane.away.spans.tolist(), lane.away.shares.tolist(), strict=True):
        there += [(start, 1 - share), (end, 1)]
        if (width := scale.x(end) - (x := scale.x(start))) > _INVISIBLE:
            height = lane.height * share
            add(chart, "rect", class_="downtime", x=x, y=lane.top, width=width, height=height, fill=DOWNTIME)
    if lane.use is None:
        return
    used = ((time, min(level, lane.capacity) / (lane.capacity or 1)) for time, level in lane.use)
    area = f"{_outline(used, lane, scale)}V{number(lane.bottom)}H{scale.left}Z"
    group = add(chart, "g", class_="resource", data_resource=lane.id)
    add(group, "title", f"{lane.id}: at most {max(level for _, level in lane.use)} of {lane.capacity} in use")
    add(group, "path", class_="use", d=area, fill=USE)
    add(group, "path", class_="capacity", d=_outline(there, lane, scale), stroke=CAPACITY, fill="none")


def _outline(steps: Iterable[tuple[float, float]], lane: Lane, scale: Scale) -> str:
    """Each step is a time, and the share of the row's height from then on."""
    # Of the changes within a hundredth of a pixel, only the last can be seen.
    shares = {number(scale.x(time)): share for time, share in steps if time < scale.horizon}
    (_, first), *rest = ((x, number(lane.bottom - lane.height * share)) for x, share in shares.items())
    return f"M{scale.left} {first}{''.join(f'H{x}V{y}' for x, y in rest)}H{scale.right}"
