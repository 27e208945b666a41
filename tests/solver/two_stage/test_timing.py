import random

import pytest

from solver import generate
from solver.problem.indexing import problem_of
from solver.two_stage.recognising import two_stage_view
from solver.two_stage.tasks import Task
from solver.two_stage.timing import stage1_pieces, time_plainly, time_tasks
from tests.solver.instances import with_all_jobs, with_tools


def timed_both_ways(line, rng):
    view = two_stage_view(problem_of(line))
    pairs = [(job, rng.randrange(3)) for job in range(20) for _ in range(2)]
    tasks = [Task(job, machine, view.times[job, machine] / 2) for job, machine in rng.sample(pairs, 40)]
    vars(view)["is_plain"] = False
    return time_plainly(view, tasks, None), time_tasks(view, tasks)


@pytest.mark.parametrize("seed", range(10))
@pytest.mark.parametrize("resources", ["none", "tools"])
def test_the_papers_line_is_timed_alike_with_and_without_the_compiler(seed, resources):
    line = generate(20, 3, seed=seed)
    line = with_tools(line, seed) if resources == "tools" else with_all_jobs(line, resources=())
    plain, compiled = timed_both_ways(line, random.Random(seed))
    assert (sorted(plain.stage1), plain.stage2) == (sorted(compiled.stage1), compiled.stage2)


def test_a_list_of_only_some_jobs_keeps_the_stays_of_one_apart():
    view = two_stage_view(problem_of(generate(5, 2)))
    first, second = stage1_pieces(view, [Task(0, 0, 7.0), Task(0, 1, 3.0)], {})
    assert (first.end, second.start) == (7, 7)
