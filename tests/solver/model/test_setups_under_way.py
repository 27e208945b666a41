"""A `setup_left` that no plan could honour is refused."""

import pytest

from solver import InvalidInputError, Machine, SetupLeft, SetupRule, solve
from tests.solver.routed import on, routed, routed_line


def line(left, rule_for=None, **operation):
    return routed_line(
        routed("A", on("M", 10, **operation)),
        machines=[Machine("M", group="G", setup_left=left), Machine("N")],
        setup_rules=[SetupRule([rule_for])] if rule_for else [],
    )


@pytest.mark.parametrize("rule_for", [None, "N"])
def test_time_left_needs_a_rule(rule_for):
    with pytest.raises(InvalidInputError, match="no set-up rule") as caught:
        line(SetupLeft("A", 1, 5), rule_for)
    assert [fault.path for fault in caught.value.faults] == [("machines", 0, "setup_left")]


@pytest.mark.parametrize("left", [SetupLeft("A", 1, 5), SetupLeft("B", 1, 0)])
def test_a_machine_cannot_run_and_be_set_up_at_once(left):
    with pytest.raises(InvalidInputError, match="drop running_on or setup_left"):
        line(left, "M", running_on="M")


@pytest.mark.parametrize(
    ("time", "rule_for", "running_on"), [(5, "M", None), (5, "G", None), (0, None, None), (0, "M", "M")]
)
def test_any_other_is_honoured(time, rule_for, running_on):
    assert solve(line(SetupLeft("A", 1, time), rule_for, running_on=running_on)).makespan == 10 + time
