import random

import pytest

from solver import generate
from solver.problem.indexing import problem_of
from solver.two_stage.recognising import two_stage_view
from solver.two_stage.tasks import Task, tasks_of
from solver.two_stage.timing import stage1_pieces, time_plainly, time_tasks
from tests.solver.instances import with_tools


@pytest.mark.parametrize("seed", range(10))
def test_the_papers_line_is_timed_alike_with_and_without_the_compiler(seed):
    """Only the compiled timing fills gaps, so they agree once the list is in the order of its starts."""
    rng, view = random.Random(seed), two_stage_view(problem_of(with_tools(generate(20, 3, seed=seed), seed)))
    assert view.is_plain
    vars(view)["is_plain"] = False
    pairs = [(job, rng.randrange(3)) for job in range(20) for _ in range(2)]
    tasks = [Task(job, machine, view.times[job, machine] / 2) for job, machine in rng.sample(pairs, 40)]
    for _ in range(3):
        tasks = tasks_of(view, time_tasks(view, tasks).stage1)
    plain, compiled = time_plainly(view, tasks, None), time_tasks(view, tasks)
    assert (sorted(plain.stage1), plain.stage2) == (sorted(compiled.stage1), compiled.stage2)


def test_a_list_of_only_some_jobs_keeps_the_stays_of_one_apart():
    view = two_stage_view(problem_of(generate(5, 2)))
    first, second = stage1_pieces(view, [Task(0, 0, 7.0), Task(0, 1, 3.0)], {})
    assert (first.end, second.start) == (7, 7)
