"""The Gantt chart as a file. The page draws its own."""

from collections import Counter
from datetime import datetime, tzinfo
from xml.etree.ElementTree import Element, tostring

from app.contract.fields import Objective, TimeUnit
from app.export.availability import draw_availability, within_reason
from app.export.bars import draw_jobs
from app.export.folds import find_folds
from app.export.lanes import SECTION_GAP, Lane, Section, lay_out
from app.export.lateness import LateRows, late_jobs
from app.export.legend import LINE_HEIGHT, draw_legend
from app.export.ruler import draw_axis, draw_folds
from app.export.scale import Scale
from app.export.svg import BAND, BOUND, INK, MUTED, add, number, shortened, text_width
from app.export.wall_clock import WallClock
from app.export.wording import Wording, counted, puts_dues_first
from solver import Schedule, Verdict

_MARGIN = 16
_RIGHT_MARGIN = 36
_NAME_SIZE = 13
_HEADING_SIZE = 10
_NAME_ROOM = 170
_LOAD_ROOM = 50
_TOP = 94


def gantt_svg(
    schedule: Schedule,
    lower_bound: float | None,
    *,
    start: datetime | None = None,
    time_unit: TimeUnit = "minute",
    time_zone: tzinfo | None = None,
    width: int | None = None,
    objective: Objective | None = None,
) -> str:
    """`width` is in pixels; by default it grows with the number of bars, so that they keep their labels."""
    width = width or _natural_width(schedule)
    clock = WallClock(start, time_unit, time_zone or schedule.instance.time_zone) if start else None
    wording, horizon = Wording(time_unit, clock), _horizon(schedule, lower_bound)
    headline, details = _summary(schedule, lower_bound, objective, wording)
    sections = lay_out(schedule, _TOP - 21, horizon)
    lanes = [lane for section in sections for lane in section.lanes]
    titles = (text_width(section.title.upper(), _HEADING_SIZE) - _LOAD_ROOM for section in sections)
    names = min(_NAME_ROOM, max(64, *titles, *(text_width(lane.id, _NAME_SIZE) for lane in lanes)))
    folds = find_folds(schedule, sections, horizon, time_unit)
    scale = Scale(round(_MARGIN + names + _LOAD_ROOM + 12), width - _RIGHT_MARGIN, horizon, folds)
    lanes = within_reason(lanes, scale)
    late = late_jobs(schedule)
    late_rows, late_top = LateRows(schedule, late, scale, wording), lanes[-1].bottom + SECTION_GAP
    bottom = late_top + late_rows.height if late else lanes[-1].bottom

    font = {"font-family": "Arial, Helvetica, sans-serif", "font-size": "11"}
    chart = Element("svg", {"xmlns": "http://www.w3.org/2000/svg", "role": "img", **font})
    if clock:
        chart.set("data-end", wording.moment(schedule.makespan))
    add(chart, "title", f"Gantt chart. {headline}. {details}")
    _define_hatching(chart)
    add(chart, "rect", width=width, height="100%", fill="white")
    _draw_lanes(chart, lanes, scale, wording, bottom)
    draw_folds(chart, scale, wording, _TOP, lanes[-1].bottom)
    draw_jobs(
        chart, schedule, set(late), {lane.id: lane for lane in lanes if lane.use is None}, scale, wording
    )
    if lower_bound:
        _draw_bound(chart, lower_bound, scale, wording, bottom)

    fixed = Element("g", {"class": "fixed"})
    add(fixed, "rect", width=scale.left - 16, height="100%", fill="white")
    heading = add(fixed, "g", class_="heading")
    add(heading, "text", headline, x=_MARGIN, y=26, font_size=16, font_weight="bold", fill=INK)
    add(heading, "text", details, x=_MARGIN, y=45, font_size=12, fill=MUTED)
    caption = shortened(wording.caption, 11, names + _LOAD_ROOM - 12)
    add(fixed, "text", caption, x=_MARGIN, y=bottom + 19, fill=MUTED)
    for section in sections:
        _draw_names(fixed, section, names)
    if late:
        _draw_heading(fixed, "Late jobs", late_top)
        late_rows.draw(chart, fixed, _MARGIN, late_top)
    marks = {"setups": bool(schedule.setups), "late": bool(late), "folds": bool(scale.folds)}
    height = number(draw_legend(fixed, lanes, _MARGIN, bottom + 56, **marks) + LINE_HEIGHT)
    chart.append(fixed)
    chart.attrib |= {"width": str(width), "height": height, "viewBox": f"0 0 {width} {height}"}
    return tostring(chart, encoding="unicode")


def _horizon(schedule: Schedule, lower_bound: float | None) -> float:
    ends = [piece.end for piece in (*schedule.segments, *schedule.setups)]
    return max(*ends, lower_bound or 0, 1e-3) if ends or lower_bound else 1


def _natural_width(schedule: Schedule) -> int:
    uncounted = schedule.instance.uncounted_machines
    bars = Counter(segment.machine for segment in schedule.segments if segment.machine not in uncounted)
    return min(2400, max(1200, 200 + 20 * max(bars.values(), default=0)))


def _summary(
    schedule: Schedule, lower_bound: float | None, objective: Objective | None, wording: Wording
) -> tuple[str, str]:
    headline = f"Makespan {wording.duration(schedule.makespan)}"
    if lower_bound and lower_bound <= schedule.makespan * (1 + 1e-9):
        gap = Verdict(schedule.makespan, lower_bound, ()).gap_percent
        if not gap:
            headline += ", proved optimal"
        elif not puts_dues_first(schedule.instance, objective):
            headline += f", at most {max(gap, 0.01):,.2f}% above the best possible"
    details = [counted(len(schedule.instance.jobs), "job")]
    if schedule.instance.has_due_dates:
        # With due dates, the makespan is as a rule only the second aim.
        headline, details = f"{details[0]}, {schedule.late_jobs or 'none'} late", [headline]
    if schedule.setups:
        details.append(f"{wording.duration(schedule.setup_time, in_days=False)} of set-ups")
    details.append(counted(schedule.interruptions - schedule.pauses, "interruption"))
    if schedule.pauses:
        details.append(counted(schedule.pauses, "pause"))
    if wording.clock:
        details.append(wording.span(0, schedule.makespan))
    return headline, " · ".join(details)


def _define_hatching(chart: Element) -> None:
    slant = {"patternUnits": "userSpaceOnUse", "patternTransform": "rotate(45)"}
    pattern = add(add(chart, "defs"), "pattern", None, id="flowshop-downtime", width=6, height=6, **slant)
    add(pattern, "rect", width=6, height=6, fill="#e2e6ea")
    add(pattern, "rect", width=1.5, height=6, fill="#bfc6ce")


def _draw_lanes(chart: Element, lanes: list[Lane], scale: Scale, wording: Wording, bottom: float) -> None:
    across = {"x": scale.left, "width": scale.right - scale.left}
    for lane in lanes:
        add(chart, "rect", None, class_="lane", y=lane.top, height=lane.height, fill=BAND, **across)
    draw_axis(chart, scale, wording, _TOP, bottom)
    for lane in lanes:
        draw_availability(chart, lane, scale)


def _draw_bound(chart: Element, lower_bound: float, scale: Scale, wording: Wording, bottom: float) -> None:
    x, label = scale.x(lower_bound), f"lower bound {wording.length(lower_bound)}"
    if wording.clock:
        label = f"no plan ends before {wording.moment(lower_bound)}"
    group = add(chart, "g", class_="bound", pointer_events="none")
    lines = f"M{number(x)} {_TOP}V{number(bottom + 6)}M{number(x)} {number(bottom + 24)}v14"
    add(group, "path", d=lines, stroke=BOUND, stroke_width=1.5, stroke_dasharray="5 3")
    side, anchor = (-1, "end") if x - text_width(label, 11) > scale.left else (1, "start")
    add(group, "text", label, x=x + 5 * side, y=bottom + 36, fill=BOUND, text_anchor=anchor)


def _draw_heading(fixed: Element, title: str, top: float) -> None:
    add(
        fixed,
        "text",
        title.upper(),
        x=_MARGIN,
        y=top - 7,
        font_size=_HEADING_SIZE,
        font_weight="bold",
        fill=MUTED,
    )


def _draw_names(fixed: Element, section: Section, room: float) -> None:
    _draw_heading(
        fixed, shortened(section.title.upper(), _HEADING_SIZE, room + _LOAD_ROOM + 1), section.lanes[0].top
    )
    for lane in section.lanes:
        y = lane.middle + 4.5
        two_lines = lane.use is not None and lane.height > 30
        name = shortened(lane.id, _NAME_SIZE, room)
        add(
            fixed, "text", name, class_="name", x=_MARGIN, y=y - 7 * two_lines, font_size=_NAME_SIZE, fill=INK
        )
        if two_lines:
            capacity = shortened(f"capacity {lane.capacity}", 11, room + 12)
            add(fixed, "text", capacity, x=_MARGIN, y=y + 7, fill=MUTED)
        load = f"{lane.load:.0%}"
        add(fixed, "text", load, x=_MARGIN + room + _LOAD_ROOM - 6, y=y, text_anchor="end", fill=MUTED)
