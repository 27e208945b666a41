"""What both kinds of line draw alike: machines, resources, set-ups, shifts and the figures of a job."""

from dataclasses import replace
from datetime import UTC, date, datetime, timedelta, timezone

from solver import Calendar, Instance, Machine, Previous, Resource, SetupLeft, SetupRule, Shift, Window

_FAMILIES = ("red", "white", "black")
# A Monday morning, a Friday evening, and the evenings before the clocks go forward and back in Berlin.
_STARTS = ((2027, 3, 22, 5), (2027, 3, 26, 17), (2027, 3, 27, 21), (2027, 10, 30, 21))


class Draw:
    """One try at a line with the fields `used` and `count` jobs.

    A subclass fills `_capacities` and `_jobs`, and has `_moment`, `_setup_rules` and `_old_segments`.
    """

    def __init__(self, rng, used, count, longest):
        self._rng, self._used, self._count, self._longest = rng, used, count, longest
        self._capacities, self._jobs = {}, []

    def _instance(self, machines, testers):
        rng, used = self._rng, self._used
        resources = [
            Resource(name, units, self._downtime(units), self._calendar())
            for name, units in self._capacities.items()
        ]
        rules = self._setup_rules() if "setup_rules" in used else ()
        return Instance(
            self._with_possible_setups(machines, rules),
            self._jobs,
            resources,
            self._with_possible_setups(testers, rules),
            setup_rules=rules,
            time_unit="hour",
            min_piece=rng.randint(1, self._longest) if "min_piece" in used else 0,
            time_step=rng.choice([1, 1, 2]) if "time_step" in used else None,
            previous=self._previous() if "previous" in used else None,
            **self._week() if "calendars" in used else {},
        )

    def _with_possible_setups(self, machines, rules):
        """A set-up is under way only on a machine that has a rule and runs nothing."""
        ruled = {name for rule in rules for name in rule.machines}
        busy = {each.running_on for job in self._jobs for each in (job, *job.operations)}
        return [
            each if ruled & {each.id, each.group} and each.id not in busy else replace(each, setup_left=None)
            for each in machines
        ]

    def _draw_capacities(self):
        rng = self._rng
        count = rng.randint(1, 3) if "resources" in self._used else 0
        capacities = {f"R{number}": rng.choice([1, 1, 2]) for number in range(count)}
        if "demands" in self._used:
            return {name: rng.choice([0, 1, 2, 2, 3, 3]) for name in capacities}
        return capacities

    def _time(self, longest=None):
        return self._rng.randint(1, longest or self._longest)

    def _some(self, names, share=0.5):
        return [name for name in names if self._rng.random() < share]

    def resources(self):
        return self._some([name for name, units in self._capacities.items() if units], 0.7)

    def release(self):
        return self._moment()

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
        left = None
        if "setup_rules" in self._used and self._rng.random() < 0.3:
            job = f"J{self._rng.randint(0, self._count)}"  # the last is none of the line's
            left = SetupLeft(job, self._rng.choice([1, 1, 2]), self._rng.randint(0, self._longest))
        return Machine(name, self._downtime(), family, self._calendar(), setup_left=left)

    def _setup_rule(self, machines, *, may_hold):
        rng, families = self._rng, [*_FAMILIES, *(job.id for job in self._jobs[:6])]

        def table(share):
            return {name: rng.randint(0, self._longest) for name in self._some(families, share)}

        return SetupRule(
            machines,
            default=rng.randint(0, 1 + self._longest // 2),
            same_family=rng.choice([0, 0, 0, 1, 2]),
            to=table(rng.choice([0, 0.4])),
            from_to={name: table(0.6) for name in self._some(families, rng.choice([0, 0.8]))},
            resources=self.resources()[:2] if may_hold and rng.random() < 0.6 else (),
        )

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
            dates = [date(*start[:3]) + timedelta(days=rng.randint(0, 1)) for start in _STARTS]
            shifts += rng.choices(
                [shift, replace(shift, days=shift.days[:5]), replace(shift, dates=dates)], [8, 1, 1]
            )
            hour = end + rng.choice([-1, 0, 1, 1, 2, 3])
        return shifts

    def _previous(self):
        rng, segments = self._rng, self._old_segments()
        freeze, move_cost = rng.choice([None, self._moment()]), rng.choice([None, 0, self._longest])
        return Previous(segments, elapsed=rng.choice([0, 0, 1]), freeze=freeze, move_cost=move_cost)
