"""What the fields of a plant mean, in exact fractions. The solver lends only its dataclasses."""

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


def machines_of(line):
    return [*line.machines, *line.stage2_machines]


def entry(table, machine, default=None):
    """The machine's own, or else its group's."""
    return table.get(machine.id, table.get(machine.group, default))


def rule_of(line, machine):
    return entry({name: rule for rule in line.setup_rules for name in rule.machines}, machine)


def setup_time(line, machine, before, task):
    """`before` is the machine's last task, or None if it has had none."""
    rule = rule_of(line, machine)
    old, new = machine.family if before is None else before.family, task.family
    if before is task or (before is None and task.running_on == machine.id):
        return 0
    usual = rule.same_family if old == new else rule.to.get(new, rule.default)
    times = [0 if old is None else rule.from_to.get(old, {}).get(new, usual)]
    if before is None and (begun := machine.setup_left):
        times = [begun.time] + times * ((begun.job, begun.stage) != (task.job, task.stage))
    return stepped(line, max(times))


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
            if day in shift.dates if shift.dates else weekday in shift.days and day not in calendar.holidays:
                last_day = day + timedelta(days=shift.end <= shift.start)
                yield moment(day, shift.start), moment(last_day, shift.end), shift.units
        day += timedelta(days=1)
