"""Jobs that may be cut anywhere share each slot, which is divided among all the ways to run some at once."""

from collections import Counter, defaultdict

from tests.solver.oracle import terms
from tests.solver.oracle.program import count


class Fluid:
    """`on[machine, t]` and `of[job, t]` are shares of slot t, and so is `using[resource, t, units]`."""

    def __init__(self, program, slots, line, jobs):
        self._program, self._slots = program, slots
        self.on, self.of, self.using = defaultdict(list), defaultdict(list), defaultdict(list)
        self._shares = defaultdict(list)
        left = {job.id: terms.stage1_left(line, job) for job in jobs}
        ticks = {
            (job, machine): slots.ticks(time) for job, own in left.items() for machine, time in own.items()
        }
        releases = {job.id: slots.ticks(job.release) for job in jobs}
        done, mixes = {job.id: [] for job in jobs}, _mixes(jobs, left)
        for slot in slots:
            for pairs, used in mixes:
                if any(used[name] > slots.units[name][slot] for name in used) or not all(
                    slots.up[machine][slot] and releases[job] <= slots.edges[slot] for job, machine in pairs
                ):
                    continue
                share = program.amount(1)
                self._shares[slot].append((share, pairs))
                for job, machine in pairs:
                    self.on[machine, slot].append((share, 1))
                    self.of[job, slot].append((share, 1))
                    done[job].append((share, slots.lengths[slot] / ticks[job, machine]))
                for name, units in used.items():
                    self.using[name, slot, units].append((share, 1))
            program.require(count(share for share, _ in self._shares[slot]), most=1)
        for own in done.values():
            program.require(own, 1, 1)

    def pieces(self):
        """(job, machine, start, end), in ticks."""
        for slot, shares in self._shares.items():
            now = self._slots.edges[slot]
            for share, pairs in shares:
                if (length := self._program.value([(share, self._slots.lengths[slot])])) > 1e-6:
                    yield from ((job, machine, now, now + length) for job, machine in pairs)
                    now += length


def _mixes(jobs, left):
    """Each set of (job, machine) pairs with no machine twice, and the units that it holds."""
    mixes = [((), Counter())]
    for job in jobs:
        mixes += [
            ((*pairs, (job.id, machine)), used + Counter(terms.units_held(job, machine)))
            for pairs, used in mixes
            for machine in left[job.id]
            if all(machine != taken for _, taken in pairs)
        ]
    return mixes[1:]
