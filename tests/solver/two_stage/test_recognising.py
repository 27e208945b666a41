import random
from dataclasses import fields

import pytest

from solver import Instance, Job, Machine, Operation, Resource, generate, solve
from solver.problem.indexing import problem_of
from solver.two_stage.recognising import two_stage_view
from tests.solver.corners import FLOOR, corner_line
from tests.solver.instances import paper, with_tools
from tests.solver.routed import on, routed, routed_line
from tests.solver.variants import long_form

REVIEWED = {
    Operation: "times name resources demands wait family preemptive may_pause done running_on pin",
    Job: """id stage1_times stage2_time resources release stage1_done preemptive running_on due weight family
        demands stage2_times wait may_pause stage2_done operations after quantity attributes""",
    Machine: "id downtime family calendar group setup_left",
    Instance: """machines jobs resources stage2_machines setup_rules calendars start zone time_unit min_piece
        time_step previous""",
}


@pytest.mark.parametrize("kind", REVIEWED)
def test_the_view_has_been_reviewed_for_every_field(kind):
    """A view that overlooks a field calls itself exact, and the trees then prove what is false.

    Decide in `two_stage/recognising.py` what a new field means for the view, and only then list it here.
    """
    assert {field.name for field in fields(kind)} == set(REVIEWED[kind].split())


@pytest.mark.parametrize(
    "jobs",
    [
        [routed("A", on("M1", 1), on("M2", 1), on("M1", 1))],
        [routed("A", on("M1", 1), on("M2", 1)), routed("B", on("M2", 1), on("M1", 1))],
        [routed("A", on("M1", 1), on("M2", 1, preemptive=True))],
        [routed("A", on("M1", 1, resources=["crane"]), on("M2", 1, resources=["crane"]))],
        [routed("A", on("M1", 1)), routed("B", on("M1", 1), after=["A"])],
    ],
    ids=["third operation", "both ways", "split test", "resource at the test", "after"],
)
def test_other_shapes_have_no_view(jobs):
    assert two_stage_view(problem_of(routed_line(*jobs, resources=[Resource("crane", 1)]))) is None


@pytest.mark.parametrize(
    "line",
    [
        paper(),
        generate(50, 4, seed=1),
        with_tools(generate(6, 3, seed=2), 2),
        *(corner_line(random.Random(seed), 4, FLOOR) for seed in range(6)),
    ],
)
def test_both_forms_of_a_line_get_the_same_proof(line):
    short, long = solve(line), solve(long_form(line))
    assert short.status == long.status == "optimal"
    assert long.makespan == pytest.approx(short.makespan)
    assert long.bounds.stage1_optimum == pytest.approx(short.bounds.stage1_optimum)
