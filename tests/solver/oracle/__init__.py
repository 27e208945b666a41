"""The tests' own answer to "is there a valid plan below this bound?", sharing no reasoning with the solver.

Time is cut into slots, and an integer program says what each machine does in each. The program states the
rules of docs/api.md and nothing else: no bound, no dominance, no symmetry. Each plan that it finds has passed
the solver's checker, so a plan below a bound refutes that bound.

None is the whole truth where some best plan lies on the slots: with a `time_step`, where no operation may be
split, and for the makespan of two stages where all of the first is fluid (see `fluid.py`). Otherwise a plan
that gains only a fraction of a slot can be missed.

To teach it a field, read the field in `tasks.py` or `terms.py` and add its rule to `model.py`.
"""

from typing import NamedTuple

from solver import Segment
from solver.check.violations import find_violations
from tests.solver.oracle.model import Model
from tests.solver.oracle.program import UndecidedError
from tests.solver.oracle.slots import Slots
from tests.solver.oracle.tasks import read_jobs

__all__ = ["Plan", "UndecidedError", "find_plan"]


class Plan(NamedTuple):
    segments: list[Segment]
    setups: list[Segment]
    makespan: float
    tardiness: float


def find_plan(line, makespan_below, tardiness_below=None, *, effort=1.0):
    """A valid plan below both figures, by a thousandth of the line's grain or more; None if there is none.

    Raises `UndecidedError` if the times are too fine, or after an amount of work in proportion to `effort`.
    """
    if makespan_below <= 0:
        return None
    tasks, endings = read_jobs(line)
    slots = Slots(line, tasks, makespan_below, halves=tardiness_below is not None)
    model = Model(line, tasks, slots)
    if tardiness_below is not None:
        model.less_tardy_than(tardiness_below, endings)
    if not model.program.solve(effort):
        return None
    segments, setups = model.read()
    violations = list(find_violations(line, segments, setups))
    assert not violations, f"The oracle and the checker disagree: {violations[0]}"
    last = {(each.job, each.stage): each.end for each in segments}
    ends = {
        name: max([float(ending.earliest), *(last[task.job, task.stage] for task in ending.tasks)])
        for name, ending in endings.items()
    }
    tardiness = sum(job.weight * max(0, ends[job.id] - job.due) for job in line.jobs if job.due is not None)
    return Plan(segments, setups, max((each.end for each in segments), default=0), tardiness)
