"""The Gantt chart. The page uses the classes `lane`, `jobs`, `job` and `fixed`, and `data-` attributes."""

from collections import Counter
from datetime import datetime, tzinfo
from itertools import pairwise
from xml.etree.ElementTree import Element, tostring

from app.contract.fields import TimeUnit
from app.export.bars import draw_jobs
from app.export.lanes import Lane, Section, Steps, lay_out
from app.export.svg import BAND, BOUND, CAPACITY, INK, MUTED, RULE, USE, add, number, shortened, text_width
from app.export.time_axis import TimeAxis
from app.export.wall_clock import WallClock
from solver import Schedule, Verdict

_MARGIN = 16
_RIGHT_MARGIN = 36
_NAME_SIZE = 13
_NAME_ROOM = 170
_LOAD_ROOM = 50
_AXIS_Y = 92
_DOWNTIME = "url(#flowshop-downtime)"
_DASHES = "5 3"


def gantt_svg(
    schedule: Schedule,
    lower_bound: float | None,
    *,
    start: datetime | None = None,
    time_unit: TimeUnit = "minute",
    time_zone: tzinfo | None = None,
    width: int | None = None,
) -> str:
    """`width` is in pixels; by default it grows with the number of bars, so that they keep their labels."""
    width = width or _natural_width(schedule)
    sections = lay_out(schedule, _AXIS_Y - 19)
    lanes = [lane for section in sections for lane in section.lanes]
    names = min(_NAME_ROOM, max(64, *(text_width(lane.id, _NAME_SIZE) for lane in lanes)))
    axis = TimeAxis(
        left=round(_MARGIN + names + _LOAD_ROOM + 12),
        right=width - _RIGHT_MARGIN,
        horizon=max(schedule.makespan, lower_bound or 0, 1e-3) if schedule.segments or lower_bound else 1,
        unit=time_unit,
        clock=WallClock(start, time_unit, time_zone) if start else None,
    )
    bottom = lanes[-1].bottom
    height = bottom + 74
    size = {"width": str(width), "height": number(height), "viewBox": f"0 0 {width} {number(height)}"}
    font = {"font-family": "Arial, Helvetica, sans-serif", "font-size": "11"}
    chart = Element("svg", {"xmlns": "http://www.w3.org/2000/svg", "role": "img", **size, **font})
    if axis.clock:
        chart.set("data-end", axis.moment(schedule.makespan))
    headline, details = _summary(schedule, lower_bound, axis)
    add(chart, "title", f"Gantt chart. {headline}. {details}")
    _define_hatching(chart)
    add(chart, "rect", width=width, height=height, fill="white")

    for lane in lanes:
        add(
            chart,
            "rect",
            class_="lane",
            x=axis.left,
            y=lane.top,
            width=axis.right - axis.left,
            height=lane.height,
            fill=BAND,
        )
    _draw_axis(chart, axis, bottom)
    for lane in lanes:
        _draw_downtime(chart, lane, axis)
        if lane.use is not None:
            _draw_use(chart, lane, lane.use, axis)
    draw_jobs(chart, schedule, {lane.id: lane for lane in lanes if lane.use is None}, axis)
    if lower_bound:
        _draw_bound(chart, lower_bound, axis, bottom)

    fixed = add(chart, "g", class_="fixed")
    add(fixed, "rect", width=axis.left - 12, height=height, fill="white")
    add(fixed, "text", headline, x=_MARGIN, y=26, font_size=16, font_weight="bold", fill=INK)
    add(fixed, "text", details, x=_MARGIN, y=45, font_size=12, fill=MUTED)
    add(
        fixed,
        "text",
        shortened(axis.caption, 11, names + _LOAD_ROOM - 12),
        x=_MARGIN,
        y=bottom + 19,
        fill=MUTED,
    )
    for section in sections:
        _draw_names(fixed, section, names)
    _draw_legend(fixed, lanes, bottom + 56)
    return tostring(chart, encoding="unicode")


def _natural_width(schedule: Schedule) -> int:
    bars = Counter(segment.machine for segment in schedule.segments if segment.stage == 1)
    return min(2400, max(1200, 200 + 20 * max(bars.values(), default=0)))


def _summary(schedule: Schedule, lower_bound: float | None, axis: TimeAxis) -> tuple[str, str]:
    headline = f"Makespan {axis.length(schedule.makespan)}"
    if lower_bound and lower_bound <= schedule.makespan * (1 + 1e-9):
        gap = Verdict(schedule.makespan, lower_bound, ()).gap_percent
        headline += f", at most {max(gap, 0.01):,.2f}% above the best possible" if gap else ", proved optimal"
    counts = {"job": len(schedule.instance.jobs), "interruption": schedule.interruptions}
    details = [f"{count:,} {noun}{'' if count == 1 else 's'}" for noun, count in counts.items()]
    if axis.clock:
        details.append(axis.span(0, schedule.makespan))
    return headline, " · ".join(details)


def _define_hatching(chart: Element) -> None:
    slant = {"patternUnits": "userSpaceOnUse", "patternTransform": "rotate(45)"}
    pattern = add(add(chart, "defs"), "pattern", None, id="flowshop-downtime", width=6, height=6, **slant)
    add(pattern, "rect", width=6, height=6, fill="#e2e6ea")
    add(pattern, "rect", width=1.5, height=6, fill="#bfc6ce")


def _draw_axis(chart: Element, axis: TimeAxis, bottom: float) -> None:
    top = _AXIS_Y + 2
    grid = "".join(f"M{number(tick.x)} {top}V{number(bottom + 5)}" for tick in axis.ticks)
    add(chart, "path", d=grid, stroke=RULE, fill="none")
    labels = add(chart, "g", class_="axis", fill=MUTED, text_anchor="middle")
    for x, label in axis.ticks:
        for y in (top - 5, bottom + 19):
            add(
                labels,
                "text",
                label,
                x=x,
                y=y,
                text_anchor="start" if x < axis.left + 6 and axis.clock else "middle",
            )
    for x, label in axis.days:
        add(
            labels,
            "path",
            d=f"M{number(x)} {top - 33}v15M{number(x)} {top}V{number(bottom)}",
            stroke="#9aa5b1",
        )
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


def _draw_downtime(chart: Element, lane: Lane, axis: TimeAxis) -> None:
    """Of a resource, only the units that are away are shaded."""
    for (start, level), (end, _) in pairwise([*lane.available, (axis.horizon, 0)]):
        if level < lane.capacity and start < axis.horizon:
            x, height = axis.x(start), lane.height * (1 - level / lane.capacity)
            add(
                chart,
                "rect",
                class_="downtime",
                x=x,
                y=lane.top,
                width=axis.x(end) - x,
                height=height,
                fill=_DOWNTIME,
            )


def _draw_use(chart: Element, lane: Lane, use: Steps, axis: TimeAxis) -> None:
    def outline(steps: Steps) -> str:
        # Of the changes within a hundredth of a pixel, only the last can be seen.
        levels = {
            number(axis.x(time)): min(level, lane.capacity) for time, level in steps if time < axis.horizon
        }
        heights = [
            f"{number(lane.bottom - lane.height * (level / lane.capacity))}" for level in levels.values()
        ]
        corners = "".join(f"H{x}V{y}" for x, y in list(zip(levels, heights, strict=True))[1:])
        return f"M{axis.left} {heights[0]}{corners}H{axis.right}"

    group = add(chart, "g", class_="resource", data_resource=lane.id)
    add(group, "title", f"{lane.id}: at most {max(level for _, level in use)} of {lane.capacity} in use")
    add(group, "path", class_="use", d=f"{outline(use)}V{number(lane.bottom)}H{axis.left}Z", fill=USE)
    add(group, "path", class_="capacity", d=outline(lane.available), stroke=CAPACITY, fill="none")


def _draw_bound(chart: Element, lower_bound: float, axis: TimeAxis, bottom: float) -> None:
    x, label = axis.x(lower_bound), f"lower bound {axis.length(lower_bound)}"
    label += f", {axis.moment(lower_bound)}" if axis.clock else ""
    group = add(chart, "g", class_="bound", pointer_events="none")
    lines = f"M{number(x)} {_AXIS_Y + 2}V{number(bottom + 6)}M{number(x)} {number(bottom + 24)}v14"
    add(group, "path", d=lines, stroke=BOUND, stroke_width=1.5, stroke_dasharray=_DASHES)
    side = -1 if x - text_width(label, 11) > axis.left else 1
    add(
        group,
        "text",
        label,
        x=x + 5 * side,
        y=bottom + 36,
        fill=BOUND,
        text_anchor="end" if side < 0 else "start",
    )


def _draw_names(fixed: Element, section: Section, room: float) -> None:
    y = section.lanes[0].top - 7
    add(fixed, "text", section.title.upper(), x=_MARGIN, y=y, font_size=10, font_weight="bold", fill=MUTED)
    for lane in section.lanes:
        y = lane.top + lane.height / 2 + 4.5
        two_lines = lane.use is not None and lane.height > 30
        name = shortened(lane.id, _NAME_SIZE, room)
        add(
            fixed, "text", name, class_="name", x=_MARGIN, y=y - 7 * two_lines, font_size=_NAME_SIZE, fill=INK
        )
        if two_lines:
            add(
                fixed,
                "text",
                shortened(f"capacity {lane.capacity}", 11, room + 12),
                x=_MARGIN,
                y=y + 7,
                fill=MUTED,
            )
        load = f"{lane.load:.0%}"
        add(fixed, "text", load, x=_MARGIN + room + _LOAD_ROOM - 6, y=y, text_anchor="end", fill=MUTED)


def _draw_legend(fixed: Element, lanes: list[Lane], y: float) -> None:
    entries = []
    if any(level < lane.capacity for lane in lanes for _, level in lane.available):
        entries.append(("downtime", _DOWNTIME, 11))
    if lanes[-1].use is not None:
        entries += [("units in use", USE, 11), ("units available", CAPACITY, 1)]
    x: float = _MARGIN
    for label, fill, height in entries:
        add(fixed, "rect", x=x, y=y - 4 - height / 2, width=18, height=height, fill=fill)
        add(fixed, "text", label, x=x + 24, y=y, fill=MUTED)
        x += 42 + text_width(label, 11)
    add(fixed, "text", "%: share of working time in use", x=x, y=y, fill=MUTED)
