"""Jobs that nothing tells apart. Swapping two of them changes nothing, so a search tries only one."""

from dataclasses import fields

import numpy as np

from solver.model.numeric import Ints
from solver.two_stage.view import TwoStage

# Any other field of `TwoStage` is read as one entry a job, so a new one cannot be overlooked.
# A pinned piece shows in the calendars and in its job's release. The trees seek only the makespan of lines
# that the view describes exactly.
_NO_TRAITS = frozenset(
    {"machines", "resources", "testers", "pinned", "whole", "numbers", "is_exact", "flows"}
)


def first_twins(problem: TwoStage) -> Ints:
    """For each job, the first one that equals it in everything."""
    traits = [getattr(problem, field.name) for field in fields(problem) if field.name not in _NO_TRAITS]
    first: dict[tuple[object, ...], int] = {}
    twins = []
    for job in range(len(problem.releases)):
        # The fields of stage 1 end before the jobs that only wait for their test.
        key = tuple(_plain(trait[job]) if job < len(trait) else None for trait in traits)
        twins.append(first.setdefault(key, job))
    return np.array(twins, dtype=np.intp)


def _plain(trait: object) -> object:
    return trait.tobytes() if isinstance(trait, np.ndarray) else trait
