"""Chooses the nights and weekends that the chart folds away."""

from collections.abc import Sequence

from app.contract.fields import TimeUnit
from app.export.lanes import Section, away_together
from app.export.steps import Span, overlaps, steps_of, stops
from solver import Schedule

# Three hours, so that a lunch break keeps its width.
_SHORTEST = {"second": 10_800, "minute": 180, "hour": 3}


def find_folds(schedule: Schedule, sections: Sequence[Section], horizon: float, unit: TimeUnit) -> list[Span]:
    """Long spans in which the line is closed. No bar is ever cut, so every bar is to scale."""
    if not schedule.segments:
        return []
    bars = [(start, end, 1) for *_, start, end in (*schedule.segments, *schedule.setups)]
    idle = stops([*steps_of(0, bars), (horizon, 1)])
    closed = overlaps((span for section in sections for span in _closed(section)), 1)
    return [(start, end) for start, end in overlaps([*idle, *closed], 2) if end - start >= _SHORTEST[unit]]


def _closed(section: Section) -> list[Span]:
    """When most machines of a stage are down, or all units of a resource are away."""
    are_machines = section.lanes[0].use is None
    return away_together(section.lanes, len(section.lanes) // 2 + 1 if are_machines else 1)
