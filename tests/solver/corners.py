"""Small random lines that aim at corners: twins, ties, exact fits, zeros, and tests as long as stage 1.

Times are a few whole hours, so that many sums coincide, and so that the oracle can decide the lines.
"""

from dataclasses import fields, replace
from datetime import UTC, date, datetime, timedelta, timezone

from solver import (
    Calendar,
    Instance,
    InvalidInputError,
    Job,
    Machine,
    Previous,
    Resource,
    Segment,
    SetupRule,
    Shift,
    Window,
)

_ALWAYS = frozenset({"stage1_times", "stage2_time"})
JOB_FIELDS = [field.name for field in fields(Job) if field.name != "id"]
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
_FAMILIES = ("red", "white", "black")
# A Monday morning, a Friday evening, and the evenings before the clocks go forward and back in Berlin.
_STARTS = ((2027, 3, 22, 5), (2027, 3, 26, 17), (2027, 3, 27, 21), (2027, 10, 30, 21))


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


class _Draw:
    """Each field of `Job` has a method of its name, so a new field fails here until it has one."""

    def __init__(self, rng, used, count, most_machines, longest):
        self._rng, self._used, self._count, self._longest = rng, used, count, longest
        self._machines = [
            f"M{number}" for number in range(rng.choice([1, *range(2, most_machines + 1), most_machines]))
        ]
        testers = rng.choice([2, 2, 3]) if used & {"stage2_machines", "stage2_times"} else 1
        self._testers = [f"T{number}" for number in range(testers)]
        resources = rng.randint(1, 3) if "resources" in used else 0
        self._capacities = {f"R{number}": rng.choice([1, 1, 2]) for number in range(resources)}
        if "demands" in used:
            self._capacities = {name: rng.choice([0, 1, 2, 2, 3, 3]) for name in self._capacities}
        self._longest_test = rng.choice([1 + longest // 3, longest, longest + longest // 2 * (testers > 1)])
        # Tests about as long as stage 1 are where Johnson's rule changes sides.
        self._test_extras = rng.random() < (0.6 if testers > 1 else 0.2) and rng.choice(
            [(-1, 0, 1), (1,), (1, 2)]
        )
        self._jobs = []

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
        return Instance(
            [self._machine(name) for name in self._machines],
            self._jobs,
            [
                Resource(name, units, self._downtime(units), self._calendar())
                for name, units in self._capacities.items()
            ],
            testers,
            setup_rules=self._setup_rules() if "setup_rules" in used else (),
            time_unit="hour",
            min_piece=rng.randint(1, self._longest) if "min_piece" in used else 0,
            time_step=rng.choice([1, 1, 2]) if "time_step" in used else None,
            previous=self._previous() if "previous" in used else None,
            **self._week() if "calendars" in used else {},
        )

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

    def _time(self, longest=None):
        return self._rng.randint(1, longest or self._longest)

    def _moment(self):
        """Often just when some of the jobs could be done."""
        rng = self._rng
        if not self._jobs or rng.random() < 0.4:
            return rng.randint(0, self._longest * self._count // 2)
        jobs = rng.sample(self._jobs, rng.randint(1, (len(self._jobs) + 1) // 2))
        return sum(rng.choice(list(job.stage1_times.values())) for job in jobs) + rng.choice(
            [0, jobs[0].stage2_time or 0]
        )

    def _some(self, names, share=0.5):
        return [name for name in names if self._rng.random() < share]

    def stage1_times(self):
        rng, same = self._rng, self._rng.random() < 0.3 and self._time()
        able = self._some(self._machines, 0.85) or [rng.choice(self._machines)]
        return {name: 0 if rng.random() < 0.03 else same or self._time() for name in able}

    def stage2_time(self):
        return 0 if self._rng.random() < 0.12 else self._time(self._longest_test)

    def stage2_times(self):
        return {name: self.stage2_time() for name in self._some(self._testers, 0.75) or self._testers[:1]}

    def resources(self):
        return self._some([name for name, units in self._capacities.items() if units], 0.7)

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

    def release(self):
        return self._moment()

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

    def due(self):
        return self._moment() + self._rng.randint(-2, self._longest)

    def weight(self):
        return self._rng.choice([0, 0.5, 2, 3, 10])

    def family(self):
        return self._rng.choice(_FAMILIES[:2] * 2 + _FAMILIES)

    def wait(self):
        return self._time()

    def _downtime(self, capacity=0):
        rng, windows = self._rng, []
        for _ in range(rng.choice([0, 1, 1, 2, 3]) if "downtime" in self._used else 0):
            start = windows[-1].end + rng.randint(0, self._longest) if windows else self._moment()
            units = rng.choice([None, 1]) if capacity else None
            windows.append(Window(start, start + rng.choice([0, *[self._time()] * 9]), units))
        return windows

    def _calendar(self):
        return self._rng.choice([None, "A", "A", "B"]) if "calendars" in self._used else None

    def _machine(self, name):
        family = self._rng.choice([None, "J0", *_FAMILIES]) if "setup_rules" in self._used else None
        return Machine(name, self._downtime(), family, self._calendar())

    def _setup_rules(self):
        rng, families = self._rng, [*_FAMILIES, *(job.id for job in self._jobs[:6])]

        def table(share):
            return {name: rng.randint(0, self._longest) for name in self._some(families, share)}

        groups = rng.choice(
            [[self._machines], [self._machines[:1], self._machines[1:]], [self._machines[:1]]]
        )
        groups = rng.choice([groups, groups, [*groups, self._some(self._testers, 0.8)], [self._testers]])
        return [
            SetupRule(
                names,
                default=rng.randint(0, 1 + self._longest // 2),
                same_family=rng.choice([0, 0, 0, 1, 2]),
                to=table(rng.choice([0, 0.4])),
                from_to={name: table(0.6) for name in self._some(families, rng.choice([0, 0.8]))},
                resources=self.resources()[:2] if names[0] in self._machines and rng.random() < 0.6 else (),
            )
            for names in groups
            if names
        ]

    def _week(self):
        rng = self._rng
        start = datetime(*rng.choice(_STARTS), tzinfo=UTC).astimezone(timezone(timedelta(hours=1)))
        holidays = [date(2027, 3, 23), date(2027, 3, 26)]
        calendars = [Calendar(name, self._shifts(), self._some(holidays, 0.1)) for name in "AB"]
        return {"calendars": calendars, "start": start, "zone": rng.choice([None, "Europe/Berlin"])}

    def _shifts(self):
        """Short breaks all round the clock, so that a plan of a few hours meets some. Shifts may overlap."""
        rng, shifts = self._rng, []
        hour = first = rng.randrange(24)
        while hour < first + 22:
            end = hour + rng.randint(3, 9)
            shift = Shift(
                f"{hour % 24:02}:00",
                f"{end % 24 or rng.choice([0, 24]):02}:00",
                units=rng.choice([None, None, 1]),
            )
            shifts.append(replace(shift, days=shift.days[:5]) if rng.random() < 0.1 else shift)
            hour = end + rng.choice([-1, 0, 1, 1, 2, 3])
        return shifts

    def _previous(self):
        rng, free, segments = self._rng, dict.fromkeys(self._machines, 0), []
        for job in self._some(self._jobs, 0.8):
            machine, time = rng.choice(list(job.stage1_times.items()))
            segments.append(Segment(job.id, 1, machine, free[machine], free[machine] + (time or 1)))
            free[machine] = segments[-1].end
        freeze, move_cost = rng.choice([None, self._moment()]), rng.choice([None, 0, self._longest])
        return Previous(segments, elapsed=rng.choice([0, 0, 1]), freeze=freeze, move_cost=move_cost)
