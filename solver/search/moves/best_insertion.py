"""Takes a job of a flow line to the other place in the order that gives the least makespan.

With the heads and tails of the order without it, all places together cost about three timings (Taillard).
"""

from math import inf

from solver.search.annealer.editing import relocate
from solver.search.annealer.flow_line import head_row, job_at, joined, tail_row
from solver.search.annealer.state import Search, Steering
from solver.search.random_state import RandomState, below
from solver.timing.compiling import subroutine
from solver.timing.kernel_data import KernelData


@subroutine
def best_insertion(
    data: KernelData, search: Search, steering: Steering, random: RandomState, node: int
) -> int:
    line, slot, count = search.line, search.notes[node]["slot"], len(search.line.nodes)
    ends, rolling = line.scratch[count], line.scratch[count + 1]
    least, chosen, ties = inf, slot, 0
    # Of the order without the job, the heads before it and the tails behind it are known.
    for direction in (-1, 1):
        free, behind = line.heads[slot], line.tails[slot + 1]
        before, after = job_at(search, slot - 1), job_at(search, slot + 1)
        for passed in range(slot + direction, -1 if direction < 0 else count, direction):
            job = job_at(search, passed)
            if direction < 0:
                tail_row(data, search, behind, job, after, rolling)
                free, behind, before, after = line.heads[passed], rolling, job_at(search, passed - 1), job
            else:
                head_row(data, search, free, before, job, rolling)
                free, behind, before, after = rolling, line.tails[passed + 1], job, job_at(search, passed + 1)
            head_row(data, search, free, before, node, ends)
            makespan = joined(data, search, ends, node, after, behind)
            if makespan <= least:
                ties, least = 1 + ties * (makespan == least), makespan
                chosen = passed + (direction > 0) if ties == 1 or below(random, ties) == 0 else chosen
    return relocate(data, search, line.machines[0], (slot, slot + 1), line.machines[0], chosen)
