"""Draws the jobs: one group a job, with a bar for each of its segments and a slim one for each set-up."""

import re
from collections import defaultdict
from collections.abc import Collection, Iterable, Mapping
from math import inf
from xml.etree.ElementTree import Element

from app.export.colours import job_colour
from app.export.lanes import Lane
from app.export.pieces import Piece, pieces
from app.export.scale import Scale
from app.export.svg import INK, LATE, SETUP, add, number, text_width
from app.export.wording import Wording
from solver import Schedule

_SETUP_HEIGHT = 0.36
_CORNER = 8
_THINNEST = 0.6
_SMALL_TEXT = 10
_LINE_HEIGHT = 12
_PADDING = 3
# In a plan of more pieces, a job that pauses for less than the gap, in pixels, keeps its bar.
_MOST_SINGLE_BARS = 20_000
_NARROW_GAP = 3
_LAST_PART = re.compile(r"[^\W_]+$")


def draw_jobs(
    chart: Element,
    schedule: Schedule,
    late: Collection[str],
    lanes: Mapping[str, Lane],
    scale: Scale,
    wording: Wording,
) -> None:
    by_job = defaultdict(list)
    is_crowded = len(schedule.segments) + len(schedule.setups) > _MOST_SINGLE_BARS
    for run in _runs(pieces(schedule), scale, _NARROW_GAP if is_crowded else -inf):
        by_job[run[0].job.id].append(run)
    short = _short_names(list(by_job))
    jobs = add(chart, "g", class_="jobs", text_anchor="middle", font_size=_SMALL_TEXT)
    for job in schedule.instance.jobs:
        if job.id not in by_job:
            continue
        group = add(jobs, "g", class_="job", data_job=job.id, fill=job_colour(job.id))
        if job.due is not None:
            group.set("data-due", due_text(job.due, schedule.late_by[job.id] * (job.id in late), wording))
            if 0 <= job.due <= scale.horizon:
                group.set("data-due-x", number(scale.x(job.due)))
        for run in by_job[job.id]:
            piece = run[0]._replace(end=max(each.end for each in run)) if run[1:] else run[0]
            lane = lanes[piece.machine]
            x, width = _place(piece, scale)
            bar = add(group, "rect", x=x, y=lane.top, width=width, height=lane.height)
            add(bar, "title", _describe(piece, run, wording))
            if piece.is_setup:
                _make_slim(bar, lane)
                continue
            if width > 8:
                bar.set("rx", "2")
            if job.id in late:
                draw_late_corner(group, x, lane.top, width)
            names, centre, operation = (job.id, short[job.id]), x + width / 2, piece.operation.name
            if width >= _SMALL_TEXT and not (
                operation and _draw_label_with_operation(group, names, operation, centre, width, lane)
            ):
                _draw_label(group, *names, centre, width, lane, job.id in late)


def _runs(in_order: Iterable[Piece], scale: Scale, widest_gap: float) -> list[list[Piece]]:
    """A run is one bar: pieces of the same work that follow on a machine within so many pixels."""
    runs: list[list[Piece]] = []
    latest: dict[str, list[Piece]] = {}
    for piece in in_order:
        run = latest.get(piece.machine)
        if (
            run
            and run[-1].job is piece.job
            and run[-1].stage == piece.stage
            and run[-1].is_setup == piece.is_setup
            and scale.x(piece.start) - scale.x(run[-1].end) < widest_gap
        ):
            run.append(piece)
        else:
            runs.append(run := [piece])
            latest[piece.machine] = run
    return runs


def due_text(due: float, late_by: float, wording: Wording) -> str:
    return f"due {wording.moment(due)}, " + (f"{wording.duration(late_by)} late" if late_by else "on time")


def draw_late_corner(parent: Element, x: float, top: float, width: float) -> None:
    """A dark top edge that turns down at its end, so that a late job shows in black and white too."""
    corner = min(width, _CORNER)
    outline = (
        f"M{number(x)} {number(top)}h{number(width)}v{_CORNER + 3}l-{number(corner)} -{_CORNER}H{number(x)}z"
    )
    add(parent, "path", class_="late", d=outline, fill=LATE, pointer_events="none")


def _short_names(ids: list[str]) -> dict[str, str]:
    """`0042` for `WO-2027-0042`, if that still tells every job from the others."""
    short = {name: last[0] if (last := _LAST_PART.search(name)) else name for name in ids}
    return short if len(set(short.values())) == len(ids) else {name: name for name in ids}


def _place(piece: Piece, scale: Scale) -> tuple[float, float]:
    x = scale.x(piece.start)
    width = scale.x(piece.end) - x
    # A gap parts neighbours of like colour, but must not eat a narrow bar.
    gap = min(1, width / 6) if width > 3 else 0
    return x + gap / 2, max(_THINNEST, width - gap)


def _make_slim(bar: Element, lane: Lane) -> None:
    height = lane.height * _SETUP_HEIGHT
    bar.attrib |= {
        "class": "setup",
        "fill": SETUP,
        "y": number(lane.middle - height / 2),
        "height": number(height),
    }


def _describe(piece: Piece, run: list[Piece], wording: Wording) -> str:
    operation = piece.operation
    what = piece.job.id + ("" if operation.name is None else f", {operation.name}")
    if piece.is_setup:
        what = f"Set-up for {what}" + ("" if operation.family is None else f" ({operation.family})")
    held = f" with {piece.holds_text}" if piece.holds else ""
    length = wording.length(sum(each.end - each.start for each in run))
    in_pieces = f" in {len(run):,} pieces" if run[1:] else ""
    times = f"{wording.span(piece.start, piece.end)} ({length}{in_pieces})"
    return f"{what} on {piece.machine}{held}: {times}"


def _draw_label_with_operation(
    group: Element, names: Iterable[str], operation: str, centre: float, width: float, lane: Lane
) -> bool:
    """Under the first of the job's names that fits, or in a low row beside it. Says if there was room."""
    has_two_lines = lane.height > 2 * _LINE_HEIGHT
    for name in names:
        lines = [name, operation] if has_two_lines else [f"{name} · {operation}"]
        if all(text_width(line, _SMALL_TEXT) + _PADDING <= width for line in lines):
            for row, line in enumerate(lines):
                y = lane.middle + 0.35 * _SMALL_TEXT + (row - (len(lines) - 1) / 2) * _LINE_HEIGHT
                add(group, "text", line, x=centre, y=y, fill=INK, pointer_events="none")
            return True
    return False


def _draw_label(
    group: Element, name: str, short_name: str, centre: float, width: float, lane: Lane, is_late: bool
) -> None:
    height = lane.height - _CORNER * is_late
    for text, size, upright in [
        (name, 12, False),
        (name, _SMALL_TEXT, False),
        (short_name, _SMALL_TEXT, False),
        (name, _SMALL_TEXT, True),
        (short_name, _SMALL_TEXT, True),
    ]:
        if text_width(text, size) + (size - 7) <= (height if upright else width):
            middle = lane.bottom - height / 2 if upright else lane.middle
            label = add(
                group, "text", text, x=centre, y=middle + 0.35 * size, fill=INK, pointer_events="none"
            )
            if size != _SMALL_TEXT:
                label.set("font-size", str(size))
            if upright:
                label.set("transform", f"rotate(-90 {number(centre)} {number(middle)})")
            return
