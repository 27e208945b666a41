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
    jobs may end at any time, so it also gets edges at whole grains before the end or, with `halves`, midway.
    """

    def __init__(self, line, below, *, halves):
        self._line = line
        owners = [*line.machines, *line.stage2_machines, *line.resources]
        presences = [terms.Presence(line, owner, below) for owner in owners]
        self.grain = terms.exact(line.time_step) if line.time_step else _grain(line, presences)
        last = round(below / self.grain * TICKS) - 1
        if last > _MOST_SLOTS * TICKS:
            raise UndecidedError(f"{below} is more than {_MOST_SLOTS} times the line's grain.")
        edges = set(range(0, last + 1, TICKS))
        if not line.time_step and any(job.preemptive and terms.stage1_left(line, job) for job in line.jobs):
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

    def earliest(self, job):
        return float(terms.stepped(self._line, job.release))

    def can_work(self, machine, needs, slot):
        return self.up[machine][slot] and all(self.units[name][slot] >= needs[name] for name in needs)

    def can_pause(self, machine, needs, slot):
        short = any(self.units[name][slot] < self._capacities[name] for name in needs)
        return short or not self.up[machine][slot]


def _grain(line, presences):
    times = [terms.exact(line.min_piece), *(edge for each in presences for edge in each.edges)]
    for job in line.jobs:
        times += [terms.exact(job.release), terms.exact(job.wait), *terms.stage2_left(line, job).values()]
        if not terms.is_fluid(line, job):
            times += terms.stage1_left(line, job).values()
        for machine in (*line.machines, *line.stage2_machines):
            if terms.rule_of(line, machine.id):
                times += [terms.setup_time(line, machine, before, job) for before in (None, *line.jobs)]
    if not any(times):
        times = [time for job in line.jobs for time in terms.stage1_left(line, job).values()]
    return Fraction(gcd(*(time.numerator for time in times)) or 1, lcm(*(time.denominator for time in times)))
