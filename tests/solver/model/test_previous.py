import random
from itertools import combinations

import pytest

from solver import Instance, Job, Machine, Previous, Resource, Schedule, Segment
from solver.check.freeze import find_freeze_violations
from solver.check.warnings import find_warnings


def plan(**queues):
    """Each letter is a job of ten minutes."""
    return tuple(
        Segment(job, 1, machine, 10 * place, 10 * place + 10)
        for machine, queue in queues.items()
        for place, job in enumerate(queue)
    )


def line(previous, **special):
    jobs = [
        Job(name, **{"stage1_times": {"M": 10, "N": 12}, "stage2_time": 0} | special.get(name, {}))
        for name in "abcdef"
    ]
    return Instance([Machine("M"), Machine("N")], jobs, [Resource("crew", 1)], previous=previous)


def test_what_has_ended_or_is_unknown_is_passed_over():
    remains = line(Previous(plan(M="abxc", Gone="dde"), elapsed=15)).remains
    assert remains.segments == (("b", 1, "M", 0, 5), ("c", 1, "M", 15, 25))
    assert remains.move_cost == 2.5


@pytest.mark.parametrize("seed", range(30))
def test_changes_are_the_fewest_jobs_without_which_the_queues_are_equal(seed):
    rng = random.Random(seed)
    old, new = (
        {"M": jobs[:cut], "N": jobs[cut:]}
        for jobs, cut in ((rng.sample("abcdef", 6), rng.randint(3, 6)) for _ in "12")
    )

    def equal_without(jobs):
        return all([j for j in old[m] if j not in jobs] == [j for j in new[m] if j not in jobs] for m in "MN")

    changes = Schedule(line(Previous(plan(**old))), plan(**new)).changes
    assert equal_without(changes.jobs)
    assert changes.count == len(changes.jobs)
    assert changes.count == 0 or not any(map(equal_without, combinations("abcdef", changes.count - 1)))


@pytest.mark.parametrize(
    ("queues", "moved"),
    [
        ({"M": "abdc"}, []),
        ({"M": "eabc"}, []),
        ({"M": "bacd"}, ["a"]),
        ({"M": "acb"}, ["b"]),
        ({"M": "a", "N": "b"}, ["b"]),
    ],
)
def test_frozen_jobs_come_first_in_their_order_but_after_a_running_one(queues, moved):
    frozen = line(Previous(plan(M="abcd"), freeze=20), e={"running_on": "M", "preemptive": False})
    assert [job for each in find_freeze_violations(frozen, plan(**queues)) for job in each.jobs] == moved


def test_a_frozen_job_is_freed_with_a_warning_where_its_machine_cannot_run_it():
    previous = Previous(plan(M="abc", Gone="d"), freeze=100)
    frozen = line(previous, a={"stage1_times": {"N": 1}}, b={"demands": {"crew": {"M": 2}}})
    assert frozen.remains.frozen == {("c", 1): "M"}
    warnings = find_warnings(Schedule(frozen, ()))
    assert {(each.kind, each.machines, each.jobs) for each in warnings} == {
        ("frozen_job_freed", ("M",), ("a", "b")),
        ("frozen_job_freed", ("Gone",), ("d",)),
    }
