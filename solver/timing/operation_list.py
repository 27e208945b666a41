"""A list as Python holds it, and the ways between a list and a plan."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace

import numpy as np

from solver.model.limits import slack
from solver.model.numeric import Floats
from solver.problem.arrays import Piece, Problem
from solver.problem.plan import Plan, completion_times
from solver.timing.kernel_data import Records, Shop, first_state, shop_of
from solver.timing.list_timing import ENTRY, SCORE, TEST, Run, ends_alone, time_afresh
from solver.timing.placing import PIECE
from solver.two_stage.tasks import Task, joined, tasks_of


@dataclass(frozen=True, eq=False)
class Listing:
    problem: Problem
    entries: Records
    tests: Records

    @classmethod
    def of_entries(
        cls, problem: Problem, entries: Records, tester_of: Sequence[int] | None = None
    ) -> "Listing":
        tested = np.flatnonzero(problem.stage2_times)
        tests = np.zeros(len(tested), TEST)
        tests["job"], tests["tester"] = tested, -1 if tester_of is None else np.array(tester_of)[tested]
        return cls(problem, entries, tests)

    @classmethod
    def of_tasks(
        cls, problem: Problem, tasks: Iterable[Task], tester_of: Sequence[int] | None = None
    ) -> "Listing":
        """Tasks in the order of their starts in a valid plan start no later than they did there."""
        return cls.of_entries(problem, np.array([(d, j, m) for j, m, d in tasks], ENTRY), tester_of)

    @classmethod
    def of_draft(cls, problem: Problem, draft: Iterable[Piece]) -> "Listing":
        """From pieces that need not be valid, with at least one for each job. What must be first is."""
        entries = cls.of_tasks(problem, tasks_of(problem, draft, over_pauses=True)).entries
        if len(locked := locked_entries(problem)):
            firsts = np.unique(entries["job"], return_index=True)[1][locked["job"]]
            kept = entries[firsts]["machine"] == locked["machine"]
            locked[kept] = entries[firsts[kept]]
            rest = np.delete(entries, firsts)
            entries = np.concatenate([locked, rest[~np.isin(rest["job"], locked["job"][~kept])]])
        return cls.of_entries(problem, entries)

    def tested_as(self, stage2: Iterable[Piece]) -> "Listing":
        """With the order of these tests, and their testers where they can still do them."""
        problem, tests = self.problem, self.tests.copy()
        arrivals = np.array(completion_times(problem, self.plan().stage1)) + problem.waits
        starts, testers = arrivals.copy(), np.full(len(arrivals), -1)
        for start, _, job, tester in sorted(stage2, reverse=True):
            starts[job], testers[job] = start, tester if problem.test_times[job, tester] < np.inf else -1
        tests["delay"], tests["tester"] = (starts - arrivals)[tests["job"]], testers[tests["job"]]
        return replace(self, tests=tests)

    def run(self, shop: Shop, spare: int = 0, pieces: int = 0) -> Run:
        """Timed, with room for so many more entries and so many pieces."""
        state, jobs = first_state(shop), len(shop.jobs)
        room, stride = len(self.entries) + spare, max(8, len(state) // 10)
        entries, score = np.zeros(room, ENTRY), np.zeros(1, SCORE)
        entries[: len(self.entries)], score["count"] = self.entries, len(self.entries)
        test_state = np.append(state[: 2 * len(shop.machines)], [0, 0, -1])
        run = Run(
            entries=entries,
            tests=self.tests.copy(),
            score=score,
            spans=np.zeros((room, 2)),
            ready=shop.jobs["release"].copy(),
            lags=np.zeros(jobs),
            states=state[None].repeat(room // stride + 2, axis=0),
            test_states=test_state[None].repeat(jobs // stride + 2, axis=0),
            stride=stride,
            job_count=int(np.count_nonzero(np.bincount(self.entries["job"]))),
            chains=np.zeros((shop.times.shape[1] + 1, jobs + 2 if shop.replans else 0)),
            log=np.zeros(pieces, PIECE),
        )
        time_afresh(shop, run)
        return run

    def plan(self, releases: Floats | None = None) -> Plan:
        """Its makespan is inf or beyond the horizon if some work found no place."""
        problem, shop = self.problem, shop_of(self.problem)
        if releases is not None:
            shop = shop._replace(jobs=shop.jobs.copy())
            shop.jobs["release"] = releases
        run = self.run(shop, pieces=3 * (len(self.entries) + len(self.tests)))
        if (count := run.score["pieces"].item()) > len(run.log):
            run = self.run(shop, pieces=count)
        log = run.log[:count]
        log = log[log["start"].argsort(kind="stable")]
        testing = log["machine"] >= len(problem.machines)
        log["machine"] -= testing * len(problem.machines)
        stage1, stage2, *setups = (
            list(map(Piece, *(part[name].tolist() for name in Piece._fields)))
            for is_setup in (0, 1)
            for stage in (~testing, testing)
            for part in [log[stage & (log["is_setup"] == is_setup)]]
        )
        if not (max(run.states[-1].max(), run.test_states[-1, :-3].max()) < np.inf):
            tested = {piece.job for piece in stage2}
            stuck = np.flatnonzero(run.ready == np.inf).tolist() or [
                job for job in run.tests["job"].tolist() if job not in tested
            ]
            stage2.append(Piece(np.inf, np.inf, stuck[0], 0))
        return Plan(problem, joined(stage1) if len(self.entries) > run.job_count else stage1, stage2, *setups)


def listing_of(plan: Plan) -> Listing:
    """A list whose plan is as good, as a rule. It leaves the tests to the timing where that loses nothing."""
    free = Listing.of_draft(plan.problem, plan.stage1)
    own = free.plan()
    if own.makespan <= plan.makespan + slack(plan.makespan) and own.tardiness <= plan.tardiness * (1 + 1e-9):
        return free
    return free.tested_as(plan.stage2)


def locked_entries(problem: Problem) -> Records:
    """What heads every list: the running jobs, the soonest done first, and then the frozen ones."""
    running = np.flatnonzero(problem.running[: problem.size])
    if len(running) > 1:
        running = running[arrivals_in_one_stay(problem)[running].argsort(kind="stable")]
    pairs = [(job, int(problem.times[job].argmin())) for job in running.tolist()]
    if replan := problem.replan:
        pairs += [(job, replan.machine.item(job)) for job in replan.frozen]
    whole = shop_of(problem).whole
    return np.array([(whole[job, machine], job, machine) for job, machine in pairs], ENTRY)


def arrivals_in_one_stay(problem: Problem, most_too_late: int = 20) -> Floats:
    """When each job would leave stage 1 if it had the line to itself and stayed on one machine.

    A job that ends past the horizon costs a walk through all the calendars, so after a few the rest get 0.
    """
    shop, ends = shop_of(problem), np.zeros(problem.size)
    ends_alone(shop, first_state(shop), ends, most_too_late, np.zeros(0, PIECE))
    return ends
