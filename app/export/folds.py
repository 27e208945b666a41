"""Chooses the nights and weekends that the chart folds away."""

from collections.abc import Sequence

import numpy as np

from app.contract.fields import TimeUnit
from app.export.lanes import Section, away_together
from app.export.steps import Span, Spans, gaps, overlaps
from solver import Schedule

# Three hours, so that a lunch break keeps its width.
_SHORTEST = {"second": 10_800, "minute": 180, "hour": 3}


def find_folds(schedule: Schedule, sections: Sequence[Section], horizon: float, unit: TimeUnit) -> list[Span]:
    """Long spans in which the line is closed. No bar is ever cut, so every bar is to scale."""
    if not schedule.segments:
        return []
    bars = np.array([(piece.start, piece.end) for piece in (*schedule.segments, *schedule.setups)])
    idle = gaps(overlaps([bars], 1), horizon)
    closed = overlaps([_closed(section) for section in sections], 1)
    both = overlaps([idle, closed], 2)
    return [(start, end) for start, end in both[both[:, 1] - both[:, 0] >= _SHORTEST[unit]].tolist()]


def _closed(section: Section) -> Spans:
    """When most machines of a band are down, or all units of a resource are away."""
    are_machines = section.lanes[0].use is None
    return away_together(section.lanes, len(section.lanes) // 2 + 1 if are_machines else 1)
