"""Draws the jobs: one group a job, with a bar for each of its segments."""

import re
from collections import defaultdict
from collections.abc import Mapping
from xml.etree.ElementTree import Element

from app.export.colours import job_colour
from app.export.lanes import Lane
from app.export.svg import INK, add, number, text_width
from app.export.time_axis import TimeAxis
from solver import Job, Schedule, Segment

_THINNEST = 0.6
_SMALL_TEXT = 10
_LAST_PART = re.compile(r"[^\W_]+$")


def draw_jobs(chart: Element, schedule: Schedule, lanes: Mapping[str, Lane], axis: TimeAxis) -> None:
    segments = defaultdict(list)
    for segment in schedule.segments:
        segments[segment.job].append(segment)
    short = _short_names(list(segments))
    jobs = add(chart, "g", class_="jobs", text_anchor="middle", font_size=_SMALL_TEXT)
    for position, job in enumerate(schedule.instance.jobs):
        if job.id in segments:
            group = add(jobs, "g", class_="job", data_job=job.id, fill=job_colour(position))
            for segment in segments[job.id]:
                _draw_bar(group, job, segment, lanes[segment.machine], axis, short[job.id])


def _short_names(ids: list[str]) -> dict[str, str]:
    """`0042` for `WO-2027-0042`, if that still tells every job from the others."""
    short = {name: last[0] if (last := _LAST_PART.search(name)) else name for name in ids}
    return short if len(set(short.values())) == len(ids) else {name: name for name in ids}


def _draw_bar(
    group: Element, job: Job, segment: Segment, lane: Lane, axis: TimeAxis, short_name: str
) -> None:
    _, stage, machine, start, end = segment
    x, width = axis.x(start), axis.x(end) - axis.x(start)
    # A gap parts neighbours of like colour, but must not eat a narrow bar.
    gap = min(1, width / 6) if width > 3 else 0
    width = max(_THINNEST, width - gap)
    bar = add(group, "rect", x=x + gap / 2, y=lane.top, width=width, height=lane.height)
    if width > 8:
        bar.set("rx", "2")
    held = f" with {' + '.join(job.resources)}" if stage == 1 and job.resources else ""
    add(bar, "title", f"{job.id} on {machine}{held}: {axis.span(start, end)} ({axis.length(end - start)})")
    if width >= _SMALL_TEXT:
        _draw_label(group, job.id, short_name, x + (width + gap) / 2, width, lane)


def _draw_label(group: Element, name: str, short_name: str, centre: float, width: float, lane: Lane) -> None:
    middle = lane.top + lane.height / 2
    for text, size, upright in [
        (name, 12, False),
        (name, _SMALL_TEXT, False),
        (short_name, _SMALL_TEXT, False),
        (name, _SMALL_TEXT, True),
        (short_name, _SMALL_TEXT, True),
    ]:
        if text_width(text, size) + (size - 7) <= (lane.height if upright else width):
            label = add(
                group, "text", text, x=centre, y=middle + 0.35 * size, fill=INK, pointer_events="none"
            )
            if size != _SMALL_TEXT:
                label.set("font-size", str(size))
            if upright:
                label.set("transform", f"rotate(-90 {number(centre)} {number(middle)})")
            return
