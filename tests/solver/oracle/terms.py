"""What the fields of a line mean, in exact fractions. The solver lends only its dataclasses."""

from datetime import datetime, timedelta
from fractions import Fraction
from math import ceil
from zoneinfo import ZoneInfo

_SECONDS = {"second": 1, "minute": 60, "hour": 3600}


def exact(number):
    return Fraction(number).limit_denominator(10**6)


def stepped(line, time):
    step = line.time_step and exact(line.time_step)
    return ceil(exact(time) / step) * step if step else exact(time)


def units_held(job, machine):
    named = dict.fromkeys(job.resources, 1) | dict(job.demands)
    held = {name: units if isinstance(units, int) else units.get(machine, 0) for name, units in named.items()}
    return {name: units for name, units in held.items() if units}


def stage1_left(line, job):
    """The time that the rest of its stage 1 takes on each machine; empty if nothing is left."""
    if job.stage2_done or any(job.running_on == tester.id for tester in line.stage2_machines):
        return {}
    left = {machine: exact(time) * (1 - exact(job.stage1_done)) for machine, time in job.stage1_times.items()}
    return left if all(left.values()) else {}


def stage2_left(line, job):
    whole = job.stage2_times or {tester.id: job.stage2_time for tester in line.stage2_machines}
    left = {name: stepped(line, exact(time) * (1 - exact(job.stage2_done))) for name, time in whole.items()}
    return left if all(left.values()) else {}


def rule_of(line, machine):
    return next((rule for rule in line.setup_rules if machine in rule.machines), None)


def setup_time(line, machine, before, job):
    """`before` is the machine's last job, or None if it has had none."""
    rule = rule_of(line, machine.id)
    old, new = machine.family if before is None else before.family or before.id, job.family or job.id
    if old is None or before is job or (before is None and job.running_on == machine.id):
        return 0
    usual = rule.same_family if old == new else rule.to.get(new, rule.default)
    return stepped(line, rule.from_to.get(old, {}).get(new, usual))


def is_fluid(line, job):
    """Whether nothing keeps its stage 1 from being cut into pieces of any size."""
    free = job.preemptive and not line.time_step and not line.min_piece
    return free and not any(rule_of(line, machine) for machine in job.stage1_times)


class Presence:
    """The units of a machine or a resource that are there."""

    def __init__(self, line, owner, until):
        self.capacity = getattr(owner, "capacity", 1)
        self._away = [(exact(each.start), exact(each.end), each.units) for each in owner.downtime]
        self._shifts = list(_shifts(line, owner.calendar, until)) if owner.calendar else None
        windows = [*self._away, *(self._shifts or ())]
        self.edges = sorted({edge for *edges, _ in windows for edge in edges if 0 < edge < until})
        self._levels = [(edge, self._at(edge)) for edge in (0, *self.edges)]

    def least(self, start, end):
        first = [units for edge, units in self._levels if edge <= start][-1]
        return min([first, *(units for edge, units in self._levels if start < edge < end)])

    def _at(self, time):
        def total(windows):
            return sum(units or self.capacity for start, end, units in windows if start <= time < end)

        there = self.capacity if self._shifts is None else min(self.capacity, total(self._shifts))
        return max(0, there - total(self._away))


def _shifts(line, name, until):
    (calendar,) = (each for each in line.calendars if each.id == name)
    zone, unit = ZoneInfo(line.zone) if line.zone else line.start.tzinfo, _SECONDS[line.time_unit]

    def moment(day, clock):
        wall = datetime(day.year, day.month, day.day) + timedelta(
            hours=int(clock[:2]), minutes=int(clock[3:])
        )
        return Fraction(round(wall.replace(tzinfo=zone).timestamp() - line.start.timestamp()), unit)

    day = line.start.astimezone(zone).date() - timedelta(days=1)
    while moment(day, "00:00") < until:
        for shift in calendar.shifts:
            weekday = "montuewedthufrisatsun"[3 * day.weekday() :][:3]
            if weekday in shift.days and day not in calendar.holidays:
                last_day = day + timedelta(days=shift.end <= shift.start)
                yield moment(day, shift.start), moment(last_day, shift.end), shift.units
        day += timedelta(days=1)
