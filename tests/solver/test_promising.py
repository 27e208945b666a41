import random
from dataclasses import replace
from itertools import accumulate, permutations

import pytest

from benchmarks.shops import machine_shop
from solver import Instance, InvalidInputError, Job, Machine, Pin, Previous, Segment, Window, promise, solve
from solver.check.violations import find_violations
from solver.model.budget import Budget
from solver.promising.offers import _Enquiry
from solver.search import auto
from tests.solver.corners import corner_line, routing_line
from tests.solver.routed import on, routed

NEW = routed("new", on("M", 5))


@pytest.fixture(autouse=True)
def _fixed_work(monkeypatch):
    """Each search ends on a small count of work, whatever the load on the machine."""
    monkeypatch.setattr(auto, "_SECOND", 2e4)
    monkeypatch.setattr(_Enquiry, "_share", lambda _enquiry, _share, is_over: Budget(None, is_over))


def queue(*jobs, new=NEW, machine=None, **previous):
    """One machine, whose plan in force has the jobs in this order."""
    ends = [0, *accumulate(job.operations[0].times["M"] for job in jobs)]
    segments = [Segment(job.id, 1, "M", *ends[at : at + 2]) for at, job in enumerate(jobs)]
    return Instance([machine or Machine("M")], [*jobs, new], previous=Previous(segments, **previous))


def offers(line, **options):
    answer = promise(line, "new", **options)
    return [(offer.end, offer.made_late) for offer in (answer.safe, answer.rush)]


@pytest.mark.parametrize("seed", range(6))
def test_the_safe_end_is_the_least_of_all_orders_that_make_nothing_late(seed):
    rng = random.Random(seed)
    line = queue(*(routed(name, on("M", rng.randint(2, 9)), due=rng.randint(4, 30)) for name in "ABCD"))
    limits = {each.job: max(each.end, line.job_by_id[each.job].due) for each in line.previous.segments}
    plans = (
        dict(
            zip((job.id for job in order), accumulate(j.operations[0].times["M"] for j in order), strict=True)
        )
        for order in permutations(line.jobs)
    )
    least = min(ends["new"] for ends in plans if all(ends[job] <= limit for job, limit in limits.items()))
    safe, rush = offers(line)
    assert (safe, rush[0]) == ((least, ()), 5)


@pytest.mark.parametrize("own", [{}, {"due": 1, "weight": 1000}, {"due": 900}])
def test_the_jobs_own_due_date_and_weight_play_no_part(own):
    line = queue(routed("A", on("M", 10), due=12), routed("B", on("M", 10), due=40), new=replace(NEW, **own))
    assert offers(line) == [(15, ()), (5, ("A",))]


def test_a_job_that_is_late_already_gets_no_later_and_one_without_a_due_date_gives_way():
    assert offers(queue(routed("A", on("M", 10), due=3), routed("B", on("M", 10)))) == [(15, ()), (5, ("A",))]


@pytest.mark.parametrize(
    ("fields", "previous"), [({"running_on": "M"}, {}), ({}, {"freeze": 5}), ({"pin": Pin("M", 0)}, {})]
)
def test_a_rush_stays_behind_what_is_running_frozen_or_pinned(fields, previous):
    line = queue(routed("A", on("M", 10, **fields)), routed("B", on("M", 10), due=20), **previous)
    assert offers(line) == [(25, ()), (15, ("B",))]


def test_a_rush_takes_along_what_it_waits_for():
    line = queue(routed("A", on("M", 10), due=10), routed("B", on("M", 10)), new=replace(NEW, after=["B"]))
    assert offers(line) == [(25, ()), (15, ("A",))]


def test_behind_a_rush_the_rest_is_planned_as_usual():
    line = queue(routed("A", on("M", 10), due=99), routed("B", on("M", 10), due=15), move_cost=0)
    assert [each.job for each in promise(line, "new").rush.result.schedule.segments] == ["new", "B", "A"]


def test_what_a_breakdown_makes_late_is_listed_and_gets_no_later():
    line = queue(routed("A", on("M", 10), due=10), machine=Machine("M", [Window(0, 3)]))
    assert offers(line) == [(18, ("A",)), (8, ("A",))]


def test_an_overdue_job_with_no_work_left_is_not_made_late():
    line = queue(routed("A", on("M", 10, done=1), due=-5), elapsed=12)
    assert offers(line) == [(5, ()), (5, ())]


def test_a_stop_leaves_a_safe_offer():
    line = queue(routed("A", on("M", 10), due=10))
    assert offers(line, should_stop=lambda: True)[0] == (15, ())


@pytest.mark.parametrize(
    ("job", "changes", "path"), [("A", {}, "job"), ("B", {}, "job"), ("new", {"previous": None}, "previous")]
)
def test_the_job_must_be_new_to_a_plan_in_force(job, changes, path):
    with pytest.raises(InvalidInputError) as caught:
        promise(replace(queue(routed("A", on("M", 1))), **changes), job)
    assert [fault.path for fault in caught.value.faults] == [(path,)]


def enquiry(rng):
    while True:
        line = rng.choice([corner_line, routing_line])(rng, 4)
        try:
            plan = solve(line, "A5").schedule
            model = rng.choice(line.jobs)
            operations = [
                replace(each, done=0, running_on=None, pin=None) for each in line.routings[model.id]
            ]
            previous = Previous(plan.segments, plan.setups, freeze=rng.choice([None, 2]))
            asked = replace(line, jobs=[*line.jobs, Job("new", operations=operations)], previous=previous)
            solve(asked, "A5")
            return asked, plan
        except InvalidInputError:
            continue


@pytest.mark.parametrize("seed", range(8))
def test_both_offers_are_valid_plans_that_say_whom_they_make_late(seed):
    line, old = enquiry(random.Random(seed))
    answer = promise(line, "new")
    dues = {job.id: job.due for job in line.jobs if job.due is not None}
    limits = {job.id: max(job.end, dues[job.id]) for job in old.jobs if job.id in dues}
    for offer in (answer.safe, answer.rush):
        plan = offer.result.schedule
        ends = {job.id: job.end for job in plan.jobs}
        assert (plan.instance, find_violations(line, plan.segments, plan.setups)) == (line, [])
        assert offer.end == ends["new"]
        assert set(offer.made_late) == {job for job, limit in limits.items() if ends[job] > limit + 1e-6}
    assert answer.rush.end <= answer.safe.end + 1e-6
    assert answer.safe.made_late == ()


def test_nothing_moves_in_the_safe_offer_for_the_sake_of_other_jobs():
    """Putting B first would end its lateness, and gain the new job nothing."""
    line = queue(routed("A", on("M", 10), due=99), routed("B", on("M", 10), due=15), move_cost=0)
    line = replace(
        line, machines=[Machine("M"), Machine("N")], jobs=[*line.jobs[:2], routed("new", on("N", 5))]
    )
    answer = promise(line, "new")
    assert (answer.safe.end, answer.safe.result.changes.count) == (5, 0)
    assert (answer.rush.result.tardiness.total, answer.rush.result.changes.count) == (0, 1)


def test_a_few_moves_make_room_in_a_busy_shop():
    """The usual search alone moves a third of the operations here."""
    shop = machine_shop(30, 2, load=1.2)
    largest = max(shop.jobs, key=lambda job: sum(min(each.times.values()) for each in job.operations))
    plan = solve(shop).schedule
    jobs = [*shop.jobs, replace(largest, id="new")]
    answer = promise(replace(shop, jobs=jobs, previous=Previous(plan.segments, plan.setups)), "new")
    assert (answer.safe.end, answer.safe.made_late) == (answer.rush.end, ())
    assert answer.safe.result.changes.count <= 10


def test_with_no_time_left_the_job_is_still_inserted_into_the_plan_in_force():
    line = queue(
        routed("A", on("M", 10), due=10), *(routed(n, on("M", 10), due=90 - ord(n) % 9) for n in "BCD")
    )
    safe = promise(line, "new", time_limit=1e-6).safe
    assert (safe.end, safe.result.changes.count) == (15, 0)


def test_the_results_count_the_jobs_own_lateness():
    line = queue(routed("A", on("M", 10), due=10), new=replace(NEW, due=1, weight=2))
    tardiness = promise(line, "new").safe.result.tardiness
    assert (tardiness.total, 8 <= tardiness.lower_bound <= 13) == (28, True)
