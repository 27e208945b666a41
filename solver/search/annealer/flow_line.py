"""Evaluates a job order where all jobs pass the same machines, from the heads and tails of the last one."""

from math import inf

from solver.model.numeric import Floats
from solver.search.annealer.energy import energy_of
from solver.search.annealer.state import NOW, TRIED, Line, Search, Weights
from solver.timing.compiling import inline, subroutine
from solver.timing.kernel_data import KernelData
from solver.timing.placing import setup_time


@inline
def _setup(data: KernelData, search: Search, level: int, before: int, job: int) -> float:
    line, machine = search.line, search.line.machines[level]
    last = line.operations[before, level] if before >= 0 else search.machines[machine]["last"]
    return setup_time(data, machine, last, line.operations[job, level])


@inline
def head_row(data: KernelData, search: Search, free: Floats, before: int, job: int, ends: Floats) -> float:
    """Writes the job's ends after the job `before`, or -1, and returns the last. `ends` may be `free`."""
    times, end = search.line.times[job], search.nodes[job]["release"]
    if len(data.setup_same):
        for level in range(len(times)):
            ends[level] = end = (
                max(end, free[level] + _setup(data, search, level, before, job)) + times[level]
            )
    else:
        for level in range(len(times)):
            ends[level] = end = max(end, free[level]) + times[level]
    return float(end)


@inline
def tail_row(data: KernelData, search: Search, behind: Floats, job: int, after: int, tails: Floats) -> None:
    """Writes the job's tails before the job `after`, or -1, whose tails are `behind`."""
    times, tail = search.line.times[job], search.nodes[search.line.nodes[job, -1]]["tail"]
    if len(data.setup_same) and after >= 0:
        for level in range(len(times) - 1, -1, -1):
            tails[level] = tail = (
                max(tail, behind[level] + _setup(data, search, level, job, after)) + times[level]
            )
    else:
        for level in range(len(times) - 1, -1, -1):
            tails[level] = tail = max(tail, behind[level]) + times[level]


@inline
def joined(data: KernelData, search: Search, ends: Floats, job: int, after: int, tails: Floats) -> float:
    """The longest way through the job's ends and the tails of the job `after`, or -1."""
    longest = ends[-1] + search.nodes[search.line.nodes[job, -1]]["tail"]
    has_setups = len(data.setup_same) > 0 and after >= 0
    for level in range(len(ends)):
        longest = max(
            longest,
            ends[level] + tails[level] + (_setup(data, search, level, job, after) if has_setups else 0.0),
        )
    return float(longest)


@inline
def job_at(search: Search, slot: int) -> int:
    """-1 beyond either end of the order."""
    line = search.line
    return int(search.queues[line.machines[0], slot]) if 0 <= slot < len(line.nodes) else -1


@inline
def _lateness(search: Search, line: Line, job: int, end: float) -> float:
    last = search.nodes[line.nodes[job, -1]]
    return float(last["weight"] * max(0.0, end - last["due"]))


@subroutine
def time_line(data: KernelData, search: Search, weights: Weights, first: int, stop: int) -> None:
    """After the order has changed between these slots."""
    line, count, score = search.line, len(search.line.nodes), search.scores[NOW]
    for level in range(len(line.machines)):
        line.heads[0, level] = search.machines[line.machines[level]]["free"]
    for slot in range(first, count):
        job = job_at(search, slot)
        end = head_row(data, search, line.heads[slot], job_at(search, slot - 1), job, line.heads[slot + 1])
        line.tardiness[slot + 1], search.notes[job]["slot"] = (
            line.tardiness[slot] + _lateness(search, line, job, end),
            slot,
        )
    score["makespan"], score["tardiness"] = 0.0, line.tardiness[count]
    for slot in range(count - 1, -1, -1):
        last, end = search.nodes[line.nodes[job_at(search, slot), -1]], line.heads[slot + 1, -1]
        score["makespan"] = max(score["makespan"], end + last["tail"])
        line.late_weight[slot] = line.late_weight[slot + 1] + last["weight"] * (end > last["due"])
        if slot < stop and not weights.tardiness:
            tail_row(
                data,
                search,
                line.tails[slot + 1],
                job_at(search, slot),
                job_at(search, slot + 1),
                line.tails[slot],
            )
    score["energy"] = energy_of(data, weights, score)


@subroutine
def estimate_line(data: KernelData, search: Search, weights: Weights, allowed: float) -> float:
    """What the edit adds to the energy, or inf once that is likely to be more than `allowed`."""
    line, edit, score = search.line, search.edits[0], search.scores[TRIED]
    ends, before, slot = line.scratch[0], job_at(search, edit["first"] - 1), edit["first"]
    tardiness, free = line.tardiness[slot], line.heads[slot]
    while slot < (len(line.nodes) if weights.tardiness else edit["stop"]):
        job = search.middles[0, slot - edit["first"]] if slot < edit["stop"] else job_at(search, slot)
        tardiness += _lateness(search, line, job, head_row(data, search, free, before, job, ends))
        free, before, slot = ends, job, slot + 1
        if weights.tardiness and slot > edit["stop"]:
            delay = 0.0
            for level in range(len(ends)):
                delay += ends[level] - line.heads[slot, level]
            if (
                weights.tardiness
                * (tardiness - line.tardiness[slot] + delay / len(ends) * line.late_weight[slot])
                > allowed
            ):
                search.progress[0]["timed"] = slot
                return inf
    search.progress[0]["timed"] = slot
    score["tardiness"] = tardiness if weights.tardiness else search.scores[NOW]["tardiness"]
    score["makespan"] = joined(data, search, ends, before, job_at(search, slot), line.tails[slot])
    return float(energy_of(data, weights, score) - search.scores[NOW]["energy"])
