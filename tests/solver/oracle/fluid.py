"""Tasks that may be cut anywhere share each slot, which is divided among all the ways to run some at once."""

from collections import Counter, defaultdict

from tests.solver.oracle.program import UndecidedError, count

_MOST_MIXES = 2000


class Fluid:
    """`on[machine, t]` and `of[task, t]` are shares of slot t, and so is `using[resource, t, units]`."""

    def __init__(self, program, slots, tasks):
        self._program, self._slots = program, slots
        self.on, self.of, self.using = defaultdict(list), defaultdict(list), defaultdict(list)
        self._shares = defaultdict(list)
        ticks = {(task, machine): slots.ticks(time) for task in tasks for machine, time in task.left.items()}
        releases = {task: slots.ticks(task.release) for task in tasks}
        done, mixes = {task: [] for task in tasks}, _mixes(tasks)
        for slot in slots:
            for pairs, used in mixes:
                if any(used[name] > slots.units[name][slot] for name in used) or not all(
                    slots.up[machine][slot] and releases[task] <= slots.edges[slot] for task, machine in pairs
                ):
                    continue
                share = program.amount(1)
                self._shares[slot].append((share, pairs))
                for task, machine in pairs:
                    self.on[machine, slot].append((share, 1))
                    self.of[task, slot].append((share, 1))
                    done[task].append((share, slots.lengths[slot] / ticks[task, machine]))
                for name, units in used.items():
                    self.using[name, slot, units].append((share, 1))
            program.require(count(share for share, _ in self._shares[slot]), most=1)
        for own in done.values():
            program.require(own, 1, 1)

    def pieces(self):
        """(task, machine, start, end), in ticks."""
        for slot, shares in self._shares.items():
            now = self._slots.edges[slot]
            for share, pairs in shares:
                if (length := self._program.value([(share, self._slots.lengths[slot])])) > 1e-6:
                    yield from ((task, machine, now, now + length) for task, machine in pairs)
                    now += length


def _mixes(tasks):
    """Each set of (task, machine) pairs with no job and no machine twice, and the units that it holds."""
    mixes = [((), Counter())]
    for task in tasks:
        mixes += [
            ((*pairs, (task, machine)), used + Counter(task.needs[machine]))
            for pairs, used in mixes
            for machine in task.left
            if all(machine != taken and task.job != other.job for other, taken in pairs)
        ]
        if len(mixes) > _MOST_MIXES:
            raise UndecidedError("Too much of the work may be cut anywhere.")
    return mixes[1:]
