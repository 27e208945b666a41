"""Takes interruptions out of a plan without making it longer."""

from collections import defaultdict
from collections.abc import Iterator

from solver.bounds.incumbent import Roughness
from solver.model.budget import Budget
from solver.model.limits import SHORTEST_SEGMENT
from solver.two_stage.search.fixed_order import try_order
from solver.two_stage.standing import Standing
from solver.two_stage.tasks import Task
from solver.two_stage.timing import time_tasks
from solver.two_stage.view import Piece, TwoStage


def smooth(best: Standing, second: float, share: float, budget: Budget) -> None:
    """Solves the best order again at the same makespan, then folds pieces into their neighbours."""
    problem, machines = best.problem, len(best.problem.machines)
    if (
        Roughness.of(best.plan.whole()).extra_stays > machines
        and best.relaxation.allocation
        and not problem.unbroken.any()
    ):
        order = best.plan.order
        first, last = min(1, len(order)), min(machines // 2, max(0, len(order) - 1))
        with budget.phase(second * 0.4, share * 0.7):
            try_order(best, order, first, last, budget, ties=True)
    with budget.phase(second / 10, share * 0.7):
        _fold(best, budget)


def _fold(best: Standing, budget: Budget) -> None:
    problem = best.problem
    failed: set[tuple[int, int, int]] = set()
    improved = True
    while improved:
        improved = False
        for move, tasks in _merges(problem, best.plan.stage1, failed):
            budget.check(50 + 5 * len(tasks))
            if improved := best.offer(time_tasks(problem, tasks)):
                break
            failed.add(move)


def _merges(
    problem: TwoStage, pieces: list[Piece], failed: set[tuple[int, int, int]]
) -> Iterator[tuple[tuple[int, int, int], list[Task]]]:
    """The plan with one piece folded into its job's piece before or after, the shortest pieces first."""
    tasks = [Task(job, machine, end - start) for start, end, job, machine in pieces]
    positions = defaultdict(list)
    for position, task in enumerate(tasks):
        positions[task.job].append(position)
    moves = [
        (tasks[own[source]].duration, own[source], own[target], (job, source, target))
        for job, own in positions.items()
        for earlier in range(len(own) - 1)
        for source, target in [(earlier, earlier + 1), (earlier + 1, earlier)]
    ]
    for _, source, target, move in sorted(moves):
        if move not in failed:
            job, machine, _ = tasks[target]
            # From the whole, since a slow machine would magnify the rounding in a piece from a fast one.
            others = [tasks[at] for at in positions[job] if at not in (source, target)]
            share = 1 - sum(each.duration / problem.times.item(job, each.machine) for each in others)
            changed = tasks.copy()
            changed[target] = Task(
                job, machine, max(share * problem.times.item(job, machine), SHORTEST_SEGMENT)
            )
            del changed[source]
            yield move, changed
