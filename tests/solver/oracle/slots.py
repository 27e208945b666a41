"""Cuts the time before a makespan into slots in which nothing comes or goes."""

from fractions import Fraction
from itertools import pairwise
from math import gcd, lcm

from tests.solver.oracle import terms
from tests.solver.oracle.program import UndecidedError

TICKS = 1000  # in a grain
_MOST_SLOTS = 400


class Slots:
    """Slot t lasts from `edges[t]` to `edges[t + 1]`, in ticks.

    There is an edge at each multiple of the grain, the common divisor of the line's times. A plan that splits
    work may end at any time, so it also gets edges at whole grains before the end or, with `halves`, midway.
    """

    def __init__(self, line, tasks, below, *, halves):
        owners = [*terms.machines_of(line), *line.resources]
        presences = [terms.Presence(line, owner, below) for owner in owners]
        self.grain = terms.exact(line.time_step) if line.time_step else _grain(line, tasks, presences)
        last = round(below / self.grain * TICKS) - 1
        if last > _MOST_SLOTS * TICKS:
            raise UndecidedError(f"{below} is more than {_MOST_SLOTS} times the line's grain.")
        edges = set(range(0, last + 1, TICKS))
        if not line.time_step and any(task.preemptive for task in tasks):
            edges.update(range(TICKS // 2 if halves else last % TICKS, last + 1, TICKS))
        self.edges = sorted(edges) or [0]
        self.lengths = [end - start for start, end in pairwise(self.edges)]
        grains = [(number * self.grain, (number + 1) * self.grain) for number in range(last // TICKS + 1)]
        units = [[each.least(*grain) for grain in grains] for each in presences]
        rows = [[own[edge // TICKS] for edge in self.edges[:-1]] for own in units]
        machines = len(owners) - len(line.resources)
        self.up = {owner.id: row for owner, row in zip(owners[:machines], rows[:machines], strict=True)}
        self.units = {owner.id: row for owner, row in zip(line.resources, rows[machines:], strict=True)}
        self._capacities = {resource.id: resource.capacity for resource in line.resources}

    def __iter__(self):
        return iter(range(len(self.lengths)))

    def ticks(self, time):
        ticks = terms.exact(time) / self.grain * TICKS
        return int(ticks) if ticks.denominator == 1 else float(ticks)

    def time(self, ticks):
        return ticks * float(self.grain) / TICKS

    def can_work(self, machine, needs, slot):
        return self.up[machine][slot] and all(self.units[name][slot] >= needs[name] for name in needs)

    def can_pause(self, machine, needs, slot):
        short = any(self.units[name][slot] < self._capacities[name] for name in needs)
        return short or not self.up[machine][slot]


def _grain(line, tasks, presences):
    times = [terms.exact(line.min_piece), *(edge for each in presences for edge in each.edges)]
    times += [terms.exact(job.release) for job in line.jobs]
    for task in tasks:
        times.append(task.release)
        times += [wait for _, wait in task.follows]
        times += [] if task.is_fluid else task.left.values()
    for machine in terms.machines_of(line):
        own = [task for task in tasks if machine.id in task.left] if terms.rule_of(line, machine) else []
        times += [terms.setup_time(line, machine, before, task) for before in (None, *own) for task in own]
    # Fluid work needs no edges of its own, unless it follows other work: only an edge can part the two.
    if not any(times) or any(task.is_fluid and task.follows for task in tasks):
        times += [time for task in tasks for time in task.left.values()]
    return Fraction(gcd(*(time.numerator for time in times)) or 1, lcm(*(time.denominator for time in times)))
