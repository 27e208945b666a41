"""The plans here are not the solver's, so they also have gaps and splits that it would never make."""

import random
from dataclasses import replace

import pytest

from solver import Instance, Job, Machine, Operation, Schedule, Segment, SetupRule, Window, advance
from solver.check.violations import find_violations

HUB = Job(
    "hub",
    operations=(
        Operation({"Saw": 4}, "cut", wait=3),
        Operation({"Milling": 0}, "skipped", wait=50),
        Operation({"Milling": 8}, "mill", family="round"),
        Operation({"Saw": 2}, "trim"),
    ),
    quantity=40,
    attributes={"item": "Hub"},
)
LINE = Instance(
    [Machine("Saw"), Machine("Mill-1", [Window(10, 12)], group="Milling")],
    [
        HUB,
        Job("pin", {"Saw": 1}, 1),
        Job("kit", operations=[Operation({"Saw": 0})], after=["hub"]),
        Job("wheel", operations=[Operation({"Saw": 2})], after=["pin", "kit"], release=18),
    ],
)
PLAN = [
    Segment(*row)
    for row in [
        *[("hub", 1, "Saw", 0, 4), ("pin", 1, "Saw", 4, 5), ("pin", 2, "stage2", 5, 6)],
        *[("hub", 3, "Mill-1", 8, 10), ("hub", 3, "Mill-1", 12, 18), ("hub", 4, "Saw", 18, 20)],
        ("wheel", 1, "Saw", 20, 22),
    ]
]


@pytest.mark.parametrize(
    ("time", "done", "running", "release"),
    [
        (1, [0.25, 0, 0, 0], ["Saw", None, None, None], 0),
        (5, [1, 0, 0, 0], [None] * 4, 2),
        (11, [1, 1, 0.25, 0], [None, None, "Mill-1", None], 0),
        (18, [1, 1, 1, 0], [None] * 4, 0),
        (19, [1, 1, 1, 0.5], [None, None, None, "Saw"], 0),
    ],
)
def test_only_the_progress_of_a_routing_changes(time, done, running, release):
    progress = zip(HUB.operations, done, running, strict=True)
    operations = tuple(replace(each, done=share, running_on=machine) for each, share, machine in progress)
    assert advance(LINE, PLAN, time).jobs[0] == replace(HUB, operations=operations, release=release)


@pytest.mark.parametrize(
    ("time", "links"),
    [
        (5, {"hub": [], "pin": [], "kit": ["hub"], "wheel": ["pin", "kit"]}),
        (6, {"hub": [], "kit": ["hub"], "wheel": ["kit"]}),
        (20, {"wheel": []}),
        (21, {"wheel": []}),
    ],
)
def test_finished_jobs_leave_after_and_a_job_without_work_passes_its_wait_on(time, links):
    assert {job.id: list(job.after) for job in advance(LINE, PLAN, time).jobs} == links


def test_a_machine_has_the_family_of_its_operation():
    assert [advance(LINE, PLAN, time).machines[1].family for time in (8, 9)] == [None, "round"]


def test_the_set_up_of_an_earlier_stay_does_not_count_for_the_next():
    jobs = [Job(name, operations=[Operation({"M": 2}, preemptive=True)]) for name in "AB"]
    line = Instance([Machine("M", family="C")], jobs, setup_rules=[SetupRule(["M"], from_to={"C": {"A": 1}})])
    plan = [Segment("A", 1, "M", 1, 2), Segment("B", 1, "M", 2, 4), Segment("A", 1, "M", 4, 5)]
    assert advance(line, plan, 3, setups=[Segment("A", 1, "M", 0, 1)]).machines[0].family == "B"


class RandomPlan:
    """Draws each operation and places it behind all before it on its machine, in whole units of time."""

    def __init__(self, rng):
        self.rng, self.step = rng, rng.choice([None, 1])
        self.down = {name: rng.randrange(2, 25) for name in ("P", "Q", "R")}
        self.free, self.last = dict.fromkeys(self.down, 0), dict.fromkeys(self.down, (None, "red"))
        self.segments, self.setups, self.ends = [], [], {}
        jobs = [self.job(f"J{number}") for number in range(5)]
        machines = [
            Machine(name, [Window(time, time + 2)], "red", group=None if name == "R" else "G")
            for name, time in self.down.items()
        ]
        line = Instance(machines, jobs, setup_rules=[SetupRule(["G"], 2)], time_step=self.step)
        self.plan = Schedule(line, tuple(self.segments), tuple(self.setups))

    def job(self, name):
        rng, operations = self.rng, []
        release, after = rng.choice([0, 7]), [other for other in self.ends if rng.random() < 0.25]
        ready = end = max([release, *map(self.ends.get, after)])
        for stage in range(1, rng.randint(2, 5)):
            place, units, is_split = rng.choice("GR"), rng.choice([0, 1, 3, 4]), rng.random() < 0.3
            time = units - rng.choice([0, 0.4]) if self.step and units else units
            family, wait = rng.choice(["red", None]), rng.choice([0, 3])
            operations.append(Operation({place: time}, wait=wait, family=family, preemptive=is_split))
            for stay in [1] * units if is_split else [units] * bool(units):
                machine = "R" if place == "R" else rng.choice("PQ")
                if machine != "R" and self.last[machine][1] != (family or name):
                    self.place(self.setups, name, stage, machine, 0, 2)
                self.last[machine] = (name, stage), family or name
                ready = end = self.place(self.segments, name, stage, machine, ready + rng.randrange(2), stay)
            ready += wait * bool(units)
        self.ends[name] = end
        return Job(name, operations=operations, release=release, after=after, due=20)

    def place(self, pieces, job, stage, machine, ready, units):
        first, down = max(ready, self.free[machine]), self.down[machine]
        times = [time for time in range(first, first + units + 2) if not down <= time < down + 2][:units]
        pieces += (Segment(job, stage, machine, time, time + 1) for time in times)
        self.free[machine] = times[-1] + 1
        return self.free[machine]


@pytest.mark.parametrize("seed", range(20))
def test_the_rest_of_a_plan_is_valid_and_no_wait_is_lost(seed):
    rng = random.Random(seed)
    drawn = RandomPlan(rng)
    plan = drawn.plan
    for time in (rng.randrange(2 * plan.makespan) / 2 for _ in range(6)):
        later = advance(plan.instance, plan.segments, time, setups=plan.setups)
        now, left = later.previous.elapsed, Schedule(later, later.remains.segments, later.remains.setups)
        assert {job.id: job.end + now for job in left.jobs} == {
            j: t for j, t in drawn.ends.items() if t > now
        }
        assert find_violations(later, left.segments, left.setups) == []
        for job in later.jobs:
            old, own = plan.instance.job_by_id[job.id], [s for s in plan.segments if s.job == job.id]
            ready = old.release
            for last in [segment for segment in own if segment.start < now][-1:]:
                is_over = all(segment.end <= now for segment in own if segment.stage == last.stage)
                ready = last.end + old.operations[last.stage - 1].wait if is_over else 0
            assert job.release == max(0, ready - now)
            assert list(job.after) == [name for name in old.after if drawn.ends[name] > now]
