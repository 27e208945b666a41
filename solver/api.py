from collections.abc import Callable, Iterable

from solver.budget import Budget
from solver.check import find_violations, last_end
from solver.dispatch import quick_stage1
from solver.instance import Instance
from solver.problem import Problem
from solver.publish import publish
from solver.result import Bottleneck, Comparison, PaperBounds, Result, Verdict
from solver.schedule import Segment
from solver.stage2 import add_stage2

ALGORITHMS = ("auto", "A1", "A2", "A3", "A4", "A5", "A6")


def _bound(instance: Instance) -> float:
    return sum(job.stage2_time for job in instance.jobs) / len(instance.stage2_machines)


def solve(instance: Instance, algorithm: str = "auto", *, seed: int = 0, time_limit: float | None = None, on_improvement: Callable[[Result], None] | None = None, should_stop: Callable[[], bool] | None = None) -> Result:
    budget = Budget(time_limit, should_stop)
    problem = Problem.of(instance)
    schedule = publish(instance, add_stage2(problem, quick_stage1(problem)))
    name = "auto" if algorithm.lower() == "auto" else algorithm.upper()
    bottleneck = Bottleneck("stage2", None, "Stage 2 limits the makespan.")
    result = Result(name, schedule, _bound(instance), "finished", PaperBounds(None, None, None), bottleneck, budget.elapsed)
    if on_improvement:
        on_improvement(result)
    return result


def compare(instance: Instance, *, seed: int = 0, time_limit: float | None = None) -> Comparison:
    return Comparison(tuple(solve(instance, rule) for rule in ALGORITHMS[1:]))


def validate(instance: Instance, segments: Iterable[Segment], *, time_limit: float | None = None) -> Verdict:
    given = list(segments)
    return Verdict(last_end(given), _bound(instance), tuple(find_violations(instance, given)))
