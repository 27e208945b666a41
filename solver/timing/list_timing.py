"""The one timing of a list: each entry as early as those before it allow, then the tests.

An entry is a stay of a job on a stage-1 machine; a job that is split has several. The tests are taken in
the order of their jobs' arrival plus a `delay`, each on the tester that ends it first unless one is named.
"""

from math import inf
from typing import NamedTuple

from solver.model.numeric import Floats
from solver.timing.compiling import inline, kernel, subroutine
from solver.timing.kernel_data import Records, Shop, record_type
from solver.timing.placing import fit, hold, setup_time, working_time

ENTRY = record_type("duration", "job machine")
TEST = record_type("key arrival delay", "job tester")
SCORE = record_type(
    "makespan tardiness ends level",
    "count changes overruled awaited first_test pieces first_changed stop_changed",
)
_WIDEST_GAP = 3280  # of a Shell sort: dividing by 3 again and again ends at 1


class Run(NamedTuple):
    """A list, and what its timing leaves behind so that the next can start in the middle."""

    entries: Records  # the first `count` are in use
    tests: Records
    score: Records  # one record; `ends` is their sum, `awaited` the last job that a tester had to wait for
    spans: Floats  # [entry], its start and its end
    ready: Floats  # [job], its end at stage 1
    lags: Floats  # [job], from there until it leaves the line
    states: Floats  # before each `stride` of the entries, and after the last
    test_states: Floats  # likewise: the machines' part of a state, the tardiness, the ends and `awaited`
    stride: int
    job_count: int  # in the entries; with more entries than that, some job is split
    chains: Floats  # room for counting changes
    log: Records  # room for the pieces; none in a search


@inline
def _label(log: Records, first: int, stop: int, job: int, machine: int, is_setup: bool) -> None:
    for at in range(first, min(stop, len(log))):
        log[at]["job"], log[at]["machine"], log[at]["is_setup"] = job, machine, is_setup


@inline
def place(
    shop: Shop,
    state: Floats,
    job: int,
    machine: int,
    ready: float,
    duration: float,
    commit: bool,
    log: Records,
    logged: int,
) -> tuple[float, float, int]:
    """The set-up and then the work of one stay, at either stage. Without `commit` the state stays."""
    last, at_stage1 = len(shop.machines) + machine, machine < shop.times.shape[1]
    start = end = state[machine]
    setup = setup_time(shop, machine, int(state[last]), job)
    for is_work in range(setup == 0, 2):
        kind, unbroken, length = shop.machines[machine]["setup_kind"], False, setup
        if is_work:
            kind, unbroken = shop.jobs[job]["kind"] * at_stage1, shop.jobs[job]["unbroken"] and at_stage1
            end, length = max(end, ready), duration
        before = logged
        start, end, logged = fit(shop, state, kind, machine, end, length, bool(unbroken), log, logged)
        if commit:
            hold(shop, state, kind, machine, start, end)
            _label(log, before, logged, job, machine, not is_work)
    if commit:
        state[machine], state[last] = end, job
    return start, end, logged


@inline
def copy_row(source: Floats, target: Floats) -> None:
    for at in range(len(source)):
        target[at] = source[at]


@inline
def level_of(shop: Shop, state: Floats) -> float:
    """When stage 1's scarce things come free, at their prices: progress that the makespan hides."""
    level = 0.0
    for machine in range(shop.times.shape[1]):
        level += shop.machines[machine]["price"] * working_time(shop, state[machine])
    for resource in shop.resources:
        for slot in range(resource["first"], resource["stop"] if resource["price"] else 0, 2):
            level += resource["price"] * state[slot + 1] * working_time(shop, state[slot])
    return level


@inline
def resume(shop: Shop, run: Run, known: Run, first: int) -> int:
    """Takes up the timing of `known` at its last mark up to entry `first`, and returns that entry."""
    count, begin = run.score[0]["count"], first // run.stride * run.stride
    copy_row(known.states[begin // run.stride], run.states[-1])
    if max(count, known.score[0]["count"]) > run.job_count:
        for at in range(begin, count):
            run.ready[run.entries[at]["job"]] = shop.jobs[run.entries[at]["job"]]["release"]
        for at in range(begin):
            run.ready[run.entries[at]["job"]] = known.spans[at, 1]
    return int(begin)


@subroutine
def time_stride(shop: Shop, run: Run, begin: int) -> None:
    """Times the entries from one mark to the next."""
    count, state, logged = run.score[0]["count"], run.states[-1], run.score[0]["pieces"]
    copy_row(state, run.states[begin // run.stride])
    for at in range(begin, min(count, begin + run.stride)):
        entry = run.entries[at]
        job, machine = entry["job"], entry["machine"]
        ready = run.ready[job] if count > run.job_count else shop.jobs[job]["release"]
        start, end, logged = place(shop, state, job, machine, ready, entry["duration"], True, run.log, logged)
        run.spans[at, 0], run.spans[at, 1], run.ready[job] = start, end, end
    run.score[0]["pieces"] = logged * (len(run.log) > 0)


@inline
def _sort_tests(shop: Shop, run: Run, gap: int) -> None:
    """By insertion, as a move leaves them nearly in order. Among equals the longest goes first."""
    tests, run.score[0]["overruled"] = run.tests, 0
    for test in tests:
        run.score[0]["overruled"] += test["delay"] != 0 or test["tester"] >= 0
        job = shop.jobs[test["job"]]
        test["arrival"] = run.ready[test["job"]] + job["wait"]
        test["key"] = (
            -inf if job["running"] and test["job"] >= len(shop.times) else test["arrival"] + test["delay"]
        )
    while gap:
        for next_one in range(gap, len(tests)):
            test, at = tests[next_one], next_one
            if tests[at - gap]["key"] < test["key"]:
                continue
            key, arrival, delay, own, tester = (
                test["key"],
                test["arrival"],
                test["delay"],
                test["job"],
                test["tester"],
            )
            while at >= gap and tests[at - gap]["key"] >= key:
                other = tests[at - gap]["job"]
                if tests[at - gap]["key"] == key and (shop.jobs[other]["test"], own) > (
                    shop.jobs[own]["test"],
                    other,
                ):
                    break
                tests[at] = tests[at - gap]
                at -= gap
            test = tests[at]
            test["key"], test["arrival"], test["delay"], test["job"], test["tester"] = (
                key,
                arrival,
                delay,
                own,
                tester,
            )
        gap //= 3


@inline
def _first_to_finish(shop: Shop, state: Floats, job: int, arrival: float, no_log: Records) -> int:
    """Among equals the one that is busy least, then the one that came free last."""
    chosen, least, count = 0, (inf, inf, inf), len(shop.machines)
    for tester in range(shop.tests.shape[1]):
        machine, duration = shop.times.shape[1] + tester, shop.tests[job, tester]
        setup = setup_time(shop, machine, int(state[count + machine]), job)
        end = max(state[machine] + setup, arrival) + duration
        if end <= least[0] and shop.has_downtime:
            end = place(shop, state, job, machine, arrival, duration, False, no_log, 0)[1]
        if (end, setup + duration, -state[machine]) < least:
            chosen, least = tester, (end, setup + duration, -state[machine])
    return chosen


@inline
def _time_tests(shop: Shop, run: Run, known: Run, fresh: bool, logged: int) -> int:
    tests, first = run.tests, 0
    _sort_tests(shop, run, _WIDEST_GAP if fresh else 1)
    while not fresh and first < len(tests):
        new, old = tests[first], known.tests[first]
        if new["job"] != old["job"] or new["arrival"] != old["arrival"] or new["tester"] != old["tester"]:
            break
        first += 1
    run.score[0]["first_test"] = first = first // run.stride * run.stride
    state = run.test_states[-1]
    copy_row(known.test_states[first // run.stride], state)
    for begin in range(first, len(tests) + 1, run.stride):
        copy_row(state, run.test_states[begin // run.stride])
        for at in range(begin, min(len(tests), begin + run.stride)):
            job, arrival, tester = tests[at]["job"], tests[at]["arrival"], tests[at]["tester"]
            if tester < 0:
                tester = (
                    _first_to_finish(shop, state, job, arrival, run.log[:0]) if shop.tests.shape[1] > 1 else 0
                )
            machine = shop.times.shape[1] + tester
            if arrival > state[machine]:
                state[-1] = job
            _, end, logged = place(
                shop, state, job, machine, arrival, shop.tests[job, tester], True, run.log, logged
            )
            if end > shop.jobs[job]["due"]:
                state[-3] += shop.jobs[job]["weight"] * (end - shop.jobs[job]["due"])
            state[-2] += end
            run.lags[job] = end - run.ready[job]
    return logged


@subroutine
def count_changes(shop: Shop, run: Run) -> int:
    """The jobs of the plan in force, less each machine's longest chain of those that keep their order."""
    chains, seen, changes = run.chains, run.chains[-1], 0
    for machine in range(shop.times.shape[1]):
        rank = shop.machines[machine]["first_rank"]
        chains[machine, 0], chains[machine, 1] = rank >= 0, rank
    for job in range(len(shop.times)):
        seen[job] = 0
    for at in range(run.score[0]["count"]):
        job, machine = run.entries[at]["job"], run.entries[at]["machine"]
        if shop.jobs[job]["old_machine"] < 0 or seen[job]:
            continue
        seen[job] = 1
        changes += 1
        if shop.jobs[job]["old_machine"] == machine:
            length = link = int(chains[machine, 0])
            while link and chains[machine, link] > shop.jobs[job]["old_rank"]:
                link -= 1
            chains[machine, link + 1] = shop.jobs[job]["old_rank"]
            chains[machine, 0] += link == length
            changes -= link == length
    return changes


@subroutine
def finish(shop: Shop, run: Run, known: Run, fresh: bool) -> None:
    """Once stage 1 is timed: the tests, from the first that differs from those of `known`, and the score."""
    score = run.score[0]
    score["pieces"] = _time_tests(shop, run, known, fresh, score["pieces"]) * (len(run.log) > 0)
    tardiness, ends, makespan = run.test_states[-1, -3], run.test_states[-1, -2], 0.0
    for job in range(len(shop.jobs) if len(run.tests) < len(shop.jobs) else 0):
        if not shop.jobs[job]["test"]:
            ends += run.ready[job]
            if run.ready[job] > shop.jobs[job]["due"]:
                tardiness += shop.jobs[job]["weight"] * (run.ready[job] - shop.jobs[job]["due"])
    level = level_of(shop, run.states[-1])
    for machine in range(len(shop.machines)):
        makespan = max(makespan, run.states[-1, machine], run.test_states[-1, machine])
        level += shop.machines[machine]["price"] * working_time(shop, run.test_states[-1, machine])
    score["makespan"] = makespan if makespan <= shop.horizon else inf
    score["tardiness"], score["ends"], score["level"] = tardiness, ends, level
    score["awaited"] = int(run.test_states[-1, -1])


@kernel
def time_afresh(shop: Shop, run: Run) -> None:
    for begin in range(resume(shop, run, run, 0), run.score[0]["count"] + 1, run.stride):
        time_stride(shop, run, begin)
    finish(shop, run, run, True)
    run.score[0]["changes"] = count_changes(shop, run) if shop.replans else 0


@kernel
def ends_alone(shop: Shop, state: Floats, ends: Floats, most_too_late: int, no_log: Records) -> None:
    """When each job would leave stage 1 in one stay, with the line to itself and no set-up."""
    too_late = 0
    for job in range(len(shop.times)):
        own, ends[job] = shop.jobs[job], inf
        for machine in range(shop.times.shape[1]):
            duration = shop.whole[job, machine]
            if own["release"] + duration < ends[job]:
                end = fit(
                    shop,
                    state,
                    own["kind"],
                    machine,
                    own["release"],
                    duration,
                    own["unbroken"] > 0,
                    no_log,
                    0,
                )[1]
                ends[job] = min(ends[job], end)
        too_late += ends[job] > shop.horizon
        if too_late > most_too_late:
            return
