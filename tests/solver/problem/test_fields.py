import random
from dataclasses import dataclass, replace

from solver import Job
from solver.problem.fields import LIST, PLAIN, fields_in_use
from solver.problem.indexing import problem_of
from solver.search.methods import METHODS, traits_of
from tests.solver.corners import FIELDS, corner_line
from tests.solver.instances import paper


def test_the_papers_line_is_plain():
    assert fields_in_use(paper()) <= PLAIN


def test_the_timing_of_a_list_declares_every_field():
    rng = random.Random(0)
    used = set().union(*(fields_in_use(corner_line(rng)) for _ in range(300)))
    assert FIELDS <= used <= LIST


def test_no_method_proves_anything_on_a_line_with_a_field_that_it_does_not_declare():
    @dataclass(frozen=True, slots=True)
    class BakedJob(Job):
        oven: str | None = None

    line = replace(
        paper(), jobs=[BakedJob(job.id, job.stage1_times, 1, oven="large") for job in paper().jobs]
    )
    known, unknown = problem_of(paper()), problem_of(line)
    assert any(method.applies(known, traits_of(known)) for method in METHODS)
    assert not any(method.applies(unknown, traits_of(unknown)) for method in METHODS)


def test_the_table_of_methods_names_only_traits_that_some_line_has():
    rng = random.Random(0)
    queues = replace(paper(), jobs=[Job("A", {"M1": 1}, 0, preemptive=False)])
    lines = [queues, *(corner_line(rng, allowed={"preemptive", "due"}) for _ in range(30))]
    traits = set().union(*(traits_of(problem_of(line)) for line in lines))
    assert {trait.removeprefix("-") for method in METHODS for trait in method.wants.split()} == traits
