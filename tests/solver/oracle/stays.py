"""The ways in which a task, or the set-ups, can occupy one machine."""

from collections import defaultdict
from typing import NamedTuple

from tests.solver.oracle.program import count, times
from tests.solver.oracle.tasks import Task


class Stay(NamedTuple):
    """Holds the machine from slot `first` until slot `stop`, if its flag is set."""

    flag: int
    first: int
    stop: int
    task: Task


class Activity:
    """`holding[t]` is 1 while one of its stays has the machine, and `working(t)` unless that stay pauses."""

    def __init__(self, program, slots, machine, needs, *, may_pause):
        self.machine, self.needs = machine, needs
        self.stays = []
        self.holding = defaultdict(list)
        self._program, self._slots = program, slots
        self._works = [slots.can_work(machine, needs, slot) for slot in slots]
        self._pauses = [may_pause and slots.can_pause(machine, needs, slot) for slot in slots]
        self._choices = {}  # flags, for the slots in which it may either work or pause

    def offer(self, task, least, most, *, earliest=0, running=False):
        """Adds and returns every stay that can have from `least` to `most` ticks of work in it."""
        slots, known = self._slots, len(self.stays)
        starts = [slot for slot in slots if slots.edges[slot] >= earliest and self._works[slot]]
        for first in [0] if running else starts:
            certain = possible = 0
            for slot in range(first, len(slots.lengths)):
                possible += slots.lengths[slot] * self._works[slot]
                certain += slots.lengths[slot] * (not self._pauses[slot])
                if certain > most or not (self._works[slot] or self._pauses[slot]):
                    break
                if possible >= least and self._works[slot]:
                    stay = Stay(self._program.flag(), first, slot + 1, task)
                    self._add(stay, least - certain, most - certain)
        return self.stays[known:]

    def offer_slots(self, task, *, earliest):
        """Adds each slot as a stay by itself."""
        for slot in self._slots:
            if self._slots.edges[slot] >= earliest and self._works[slot]:
                self._add(Stay(self._program.flag(), slot, slot + 1, task), 0, 0)

    def close(self):
        """After the last offer."""
        for slot, flag in self._choices.items():
            self._program.require([(flag, 1), *times(-1, self.holding[slot])], most=0)

    def working(self, slot):
        if slot in self._choices:
            return [(self._choices[slot], 1)]
        return self.holding[slot] if self._works[slot] else []

    def work(self):
        return [term for slot in self._slots for term in times(self._slots.lengths[slot], self.working(slot))]

    def chosen(self):
        """Each stay of the solution, with the slots in which it works."""
        holds = self._program.holds
        return [
            (stay, [slot for slot in range(stay.first, stay.stop) if holds(self.working(slot))])
            for stay in self.stays
            if holds(count([stay.flag]))
        ]

    def _add(self, stay, least, most):
        """The slots in which it has the choice make up from `least` to `most` ticks."""
        self.stays.append(stay)
        chosen = []
        for slot in range(stay.first, stay.stop):
            self.holding[slot].append((stay.flag, 1))
            if self._works[slot] and self._pauses[slot]:
                if slot not in self._choices:
                    self._choices[slot] = self._program.flag()
                chosen.append((self._choices[slot], self._slots.lengths[slot]))
        if chosen:
            total = sum(length for _, length in chosen)
            self._program.require([*chosen, (stay.flag, -least)], least=0)
            self._program.require([*chosen, (stay.flag, total - most)], most=total)
