"""Two-stage lines, whose tests are often as long as stage 1."""

from dataclasses import fields, replace

from solver import InvalidInputError, Job, Segment
from tests.solver.corners.plant import Draw

_ALWAYS = frozenset({"stage1_times", "stage2_time"})
_OF_ROUTINGS = {"operations", "after", "quantity", "attributes"}
JOB_FIELDS = [field.name for field in fields(Job) if field.name not in {"id", *_OF_ROUTINGS}]
FLOOR = frozenset(
    {"resources", "release", "stage1_done", "preemptive", "running_on", "downtime", "stage2_machines"}
)
FIELDS = FLOOR | {*JOB_FIELDS, "setup_rules", "calendars", "min_piece", "time_step", "previous"} - _ALWAYS
# A field that means nothing without another brings it along.
_BRINGS = {
    "weight": "due",
    "family": "setup_rules",
    "demands": "resources",
    "may_pause": "preemptive",
    "running_on": "preemptive",
}


def corner_line(
    rng, most_jobs=4, allowed=FIELDS, *, required=(), twins_in=None, fewest_jobs=2, most_machines=2, longest=4
):
    """A line with the `required` fields and some of the `allowed`. Most times go from 1 to `longest`.

    Two of its jobs differ only in the field `twins_in`, if that is given.
    """
    share = rng.choice([0.15, 0.3, 0.6]) if len(allowed) > len(FLOOR) else rng.choice([0.3, 0.6, 0.9])
    used = {name for name in sorted(allowed) if rng.random() < share} | {*required, *_ALWAYS, twins_in} - {
        None
    }
    used |= {_BRINGS[name] for name in used & _BRINGS.keys()}
    while True:
        count = max(rng.randint(fewest_jobs, most_jobs), rng.randint(fewest_jobs, most_jobs))
        try:
            return _Draw(rng, used, count, most_machines, longest).line(twins_in)
        except InvalidInputError:
            continue


class _Draw(Draw):
    """Each of `JOB_FIELDS` has a method of its name, so a new field fails here until it has one."""

    def __init__(self, rng, used, count, most_machines, longest):
        super().__init__(rng, used, count, longest)
        self._machines = [
            f"M{number}" for number in range(rng.choice([1, *range(2, most_machines + 1), most_machines]))
        ]
        testers = rng.choice([2, 2, 3]) if used & {"stage2_machines", "stage2_times"} else 1
        self._testers = [f"T{number}" for number in range(testers)]
        self._capacities = self._draw_capacities()
        self._longest_test = rng.choice([1 + longest // 3, longest, longest + longest // 2 * (testers > 1)])
        # Tests about as long as stage 1 are where Johnson's rule changes sides.
        self._test_extras = rng.random() < (0.6 if testers > 1 else 0.2) and rng.choice(
            [(-1, 0, 1), (1,), (1, 2)]
        )

    def line(self, twins_in):
        rng, used = self._rng, self._used
        for number in range(self._count):
            if number == 1 and twins_in:
                job = self._twin(self._jobs[0], twins_in)
            elif number and rng.random() < 0.35:
                job = self._twin(
                    rng.choice(self._jobs), rng.choice([name for name in JOB_FIELDS if name in used])
                )
            else:
                job = self._job()
            self._jobs.append(replace(job, id=f"J{number}"))
        rng.shuffle(self._jobs)
        shared = self._machine("T")
        testers = [
            replace(shared, id=name) if rng.random() < 0.6 else self._machine(name) for name in self._testers
        ]
        return self._instance([self._machine(name) for name in self._machines], testers)

    def _job(self):
        chance = {"running_on": 1 / self._count, "stage1_done": 0.2, "stage2_done": 0.2, "due": 0.8}
        names = [
            name
            for name in JOB_FIELDS
            if name in _ALWAYS or (name in self._used and self._rng.random() < chance.get(name, 0.5))
        ]
        job = Job("", **{name: getattr(self, name)() for name in names})
        if self._test_extras:
            test = min(job.stage1_times.values()) + self._rng.choice(self._test_extras)
            job = replace(job, stage2_time=max(0, test))
        if job.stage2_times:
            job = replace(job, stage2_time=None)
        if job.may_pause or job.running_on:
            job = replace(job, preemptive=False)
        if job.running_on:
            job = replace(job, release=0)
        if job.stage1_done == 0.5:  # so that what is left is whole too
            job = replace(job, stage1_times={name: 2 * time for name, time in job.stage1_times.items()})
        return job

    def _twin(self, job, name):
        """The same but for that field, unless chance gives it the same value."""
        value = getattr(self, name)()
        if isinstance(value, bool):
            value = not getattr(job, name)
        if name.startswith("stage2_time") and getattr(job, name) is None:
            return replace(job, running_on=None)
        return replace(job, **{"running_on": None, name: value})

    def _moment(self):
        """Often just when some of the jobs could be done."""
        rng = self._rng
        if not self._jobs or rng.random() < 0.4:
            return rng.randint(0, self._longest * self._count // 2)
        jobs = rng.sample(self._jobs, rng.randint(1, (len(self._jobs) + 1) // 2))
        return sum(rng.choice(list(job.stage1_times.values())) for job in jobs) + rng.choice(
            [0, jobs[0].stage2_time or 0]
        )

    def stage1_times(self):
        rng, same = self._rng, self._rng.random() < 0.3 and self._time()
        able = self._some(self._machines, 0.85) or [rng.choice(self._machines)]
        return {name: 0 if rng.random() < 0.03 else same or self._time() for name in able}

    def stage2_time(self):
        return 0 if self._rng.random() < 0.12 else self._time(self._longest_test)

    def stage2_times(self):
        return {name: self.stage2_time() for name in self._some(self._testers, 0.75) or self._testers[:1]}

    def demands(self):
        rng = self._rng
        return {
            name: rng.randint(0, self._capacities[name])
            if rng.random() < 0.5
            else {
                machine: rng.randint(0, self._capacities[name] + 1)
                for machine in self._some(self._machines, 0.8)
            }
            for name in self._some(self._capacities, 0.7)
        }

    def stage1_done(self):
        return self._rng.choice([0.5, 0.5, 1])

    def stage2_done(self):
        return self._rng.choice([0.5, 0.5, 1])

    def preemptive(self):
        return False

    def may_pause(self):
        return True

    def running_on(self):
        return self._rng.choice(self._machines + self._testers * ("stage2_done" in self._used))

    def _setup_rules(self):
        rng = self._rng
        groups = rng.choice(
            [[self._machines], [self._machines[:1], self._machines[1:]], [self._machines[:1]]]
        )
        groups = rng.choice([groups, groups, [*groups, self._some(self._testers, 0.8)], [self._testers]])
        return [self._setup_rule(names, may_hold=names[0] in self._machines) for names in groups if names]

    def _old_segments(self):
        rng, free, segments = self._rng, dict.fromkeys(self._machines, 0), []
        for job in self._some(self._jobs, 0.8):
            machine, time = rng.choice(list(job.stage1_times.items()))
            segments.append(Segment(job.id, 1, machine, free[machine], free[machine] + (time or 1)))
            free[machine] = segments[-1].end
        return segments
