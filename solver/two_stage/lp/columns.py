"""Step 1 where resources overlap: an LP whose columns are whole partial schedules.

The paper's LP only bounds totals, so three jobs that pairwise share a tool look as if two could run at
once. Here GLOP chooses how long each known partial schedule runs, and a search prices in better ones.

Jobs that the paper's LP put on one machine start out bundled into one row, which keeps this LP small.
Bundles are opened for as long as a partial schedule with a job on another machine would pay.
"""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import replace

import numpy as np

from solver.model.budget import Budget
from solver.model.limits import slack
from solver.model.numeric import Bools, Floats, Ints, sums
from solver.two_stage.lp.allocation import Allocation, Column
from solver.two_stage.lp.assignment import Candidate
from solver.two_stage.lp.decomposition import Priorities, partial_schedules
from solver.two_stage.lp.master import Master
from solver.two_stage.lp.packing import pack, pack_exactly, weight_of
from solver.two_stage.view import TwoStage

_RESOLUTION = 2.0**42  # of the weights; rounding them up keeps the bound sound
_WORTHWHILE = 1e-10
_EFFORTS = (200, 20_000)
_ALWAYS_FREE = 12  # so few jobs need no bundles


def generate_columns(problem: TwoStage, relaxed: Allocation, budget: Budget, cutoff: float) -> Allocation:
    """The exact counterpart of an allocation from the paper's LP."""
    times = relaxed.machine_times(problem)
    home = times.argmax(axis=1)
    free = (np.count_nonzero(times, axis=1) > 1) | (problem.size <= _ALWAYS_FREE)
    free |= np.bincount(problem.kinds)[problem.kinds] == 1  # a bundle of one saves no row
    steps = partial_schedules(problem, relaxed, Priorities(times.sum(axis=1), np.zeros(problem.size)), budget)
    columns = [Column(interval, tuple(pairs)) for interval, _, _, pairs in steps]
    opened = 2 * len(problem.machines)
    while True:
        lp = _ColumnLp(problem, relaxed, home, free, budget)
        lp.solve(columns)
        movers = lp.jobs_to_free(opened, cutoff)
        if not len(movers):
            return lp.allocation()
        columns = lp.columns_with_stand_ins(movers)
        free = free.copy()
        free[movers] = True
        opened *= 2


class _ColumnLp:
    """One row for each group, which is a free job or a bundle. A group is known by its first job."""

    def __init__(
        self, problem: TwoStage, relaxed: Allocation, home: Ints, free: Bools, budget: Budget
    ) -> None:
        self._problem, self._relaxed, self._free, self._budget = problem, relaxed, free, budget
        self._intervals = intervals = relaxed.intervals
        jobs = np.arange(problem.size)
        traits = np.stack(
            [np.where(free, jobs, -1), home, problem.kinds, intervals.first, intervals.stop], axis=1
        )
        _, self._leaders, self._group_of = np.unique(traits, axis=0, return_index=True, return_inverse=True)
        self._home_time = problem.times[jobs, home]
        self._sizes = sums(self._group_of, self._home_time)
        # The home time that one unit of time on each machine does for a job.
        self._speeds = self._home_time[:, None] / problem.times
        self._away = ~free[:, None] & (home[:, None] != np.arange(len(problem.machines)))
        self._master = Master(intervals, problem.unit)
        for size in self._sizes.tolist():
            self._master.glop.add_row(-size / problem.unit)
        for interval in range(len(intervals.lengths)):
            self._master.add_row(interval, 1.0)
        self._columns: dict[Column, None] = {}
        self._durations = np.zeros(0)
        self._job_prices, self._rates = np.zeros(problem.size), np.zeros(len(intervals.lengths))
        self._bound = relaxed.bound

    def solve(self, seeds: Iterable[Column]) -> None:
        leading = self._leaders[self._group_of] == np.arange(self._problem.size)
        relaxed = self._relaxed
        # Each group alone, so that every row can be met.
        alone = zip(relaxed.interval.tolist(), relaxed.job.tolist(), relaxed.machine.tolist(), strict=True)
        self._add(Column(interval, ((job, machine),)) for interval, job, machine in alone)
        self._add(seeds)
        while solution := self._master.solve(self._budget):
            self._durations = solution[0] * self._problem.unit
            self._job_prices, self._rates = solution[1][self._group_of], solution[1][len(self._sizes) :]
            if self._meets_the_papers_lp():
                return
            values = np.where(self._away | ~leading[:, None], 0, self._job_prices[:, None] * self._speeds)
            if not self._add(self._price(values)[0]) and not self._master.raise_penalty():
                return

    def jobs_to_free(self, count: int, cutoff: float) -> Ints:
        """Prices all pairs. If no partial schedule pays, that proves the bound; else some jobs must move."""
        if self._meets_the_papers_lp():
            return np.zeros(0, dtype=np.intp)
        values = self._job_prices[:, None] * self._speeds
        columns, rates = self._price(values)
        if rates is not None:
            # No partial schedule earns more than its interval's rate, and every job has to be earned in full.
            self._bound = max(
                self._bound, self._intervals.bound(float(self._job_prices @ self._home_time), rates)
            )
        movers = [job for _, pairs in columns for job, _ in pairs if not self._free[job]]
        if not movers or self._bound >= cutoff:
            return np.zeros(0, dtype=np.intp)
        going_rate = np.zeros((len(self._problem.kind_needs), values.shape[1]))
        np.maximum.at(going_rate, self._problem.kinds, np.where(self._away, 0, values))
        rival = going_rate[self._problem.kinds] + 0.1 * values.max()
        promise = np.where(self._away, values / rival, 0).max(axis=1)
        return np.union1d(movers, np.argsort(-promise, kind="stable")[:count])

    def columns_with_stand_ins(self, movers: Ints) -> list[Column]:
        """The columns in use, and copies for the groups that their bundles are about to fall into."""
        parts: dict[int, list[int]] = {}
        staying = np.setdiff1d(np.arange(self._problem.size), movers)
        rest = staying[np.unique(self._group_of[staying], return_index=True)[1]]
        for job in (*movers.tolist(), *rest.tolist()):
            parts.setdefault(self._leaders.item(self._group_of[job]), []).append(job)
        return [
            Column(interval, (*pairs[:at], (part, machine), *pairs[at + 1 :]))
            for interval, pairs in self._in_use()
            for at, (job, machine) in enumerate(pairs)
            for part in parts[job]
        ]

    def allocation(self) -> Allocation:
        problem, columns = self._problem, self._in_use()
        if not columns:
            return replace(self._relaxed, fits=False)
        totals: dict[tuple[int, int, int], float] = defaultdict(float)
        for (interval, pairs), duration in columns.items():
            for leader, machine in pairs:
                totals[interval, leader, machine] += duration
        done = np.zeros(problem.size)
        for (_, leader, machine), duration in totals.items():
            done[leader] += duration * self._speeds[leader, machine]
        members = np.split(np.argsort(self._group_of, kind="stable"), np.bincount(self._group_of).cumsum())
        # Scaling by what was done trims any excess, and shares a bundle's time among its jobs.
        entries = [
            (interval, job, machine, duration * self._home_time.item(job) / done.item(leader))
            for (interval, leader, machine), duration in totals.items()
            for job in members[self._group_of[leader]].tolist()
        ]
        lost = np.flatnonzero(done[self._leaders[self._group_of]] == 0)
        relaxed = self._relaxed
        for at in np.flatnonzero(np.isin(relaxed.job, lost)).tolist():
            entries.append((relaxed.interval[at], relaxed.job[at], relaxed.machine[at], relaxed.time[at]))
        interval_of, job_of, machine_of, time_of = map(np.array, zip(*entries, strict=True))
        return replace(
            relaxed,
            makespan=self._master.makespan,
            fits=self._master.fits,
            bound=self._bound,
            interval=interval_of,
            job=job_of,
            machine=machine_of,
            time=time_of,
            columns=columns,
        )

    def _meets_the_papers_lp(self) -> bool:
        target = self._relaxed.makespan
        return self._master.fits and self._master.makespan <= target + slack(target) / 10

    def _in_use(self) -> dict[Column, float]:
        return {
            column: time
            for column, time in zip(self._columns, self._durations.tolist(), strict=False)
            if time > 0
        }

    def _add(self, columns: Iterable[Column]) -> int:
        before, intervals = len(self._columns), self._intervals
        for interval, pairs in columns:
            self._budget.check(15 + 3 * len(pairs))
            usable = [
                pair for pair in pairs if intervals.first[pair[0]] <= interval < intervals.stop[pair[0]]
            ]
            led = sorted((self._leaders.item(self._group_of[job]), machine) for job, machine in usable)
            if (column := Column(interval, tuple(led))) not in self._columns:
                self._columns[column] = None
                entries = [
                    (self._group_of.item(job), -self._speeds.item(job, machine)) for job, machine in led
                ]
                self._master.glop.add_column([*entries, (len(self._sizes) + interval, 1.0)])
        return len(self._columns) - before

    def _price(self, values: Floats) -> tuple[list[Column], Floats | None]:
        """Columns that pay. If there are none, also the most that each interval can earn."""
        intervals = self._intervals
        scale = _RESOLUTION / (values.max() or 1.0)
        rates = self._rates.copy()
        units = intervals.units.astype(int).tolist()
        menus = {interval: self._menus(values * scale, interval) for interval in range(len(rates))}
        for effort in (*_EFFORTS, None):
            columns = []
            for interval, own in list(menus.items()):
                self._budget.check(50 + sum(map(len, own)) * 3 + (effort or 0) / 4)
                if effort:
                    choice, proved = pack(own, units[interval], effort)
                else:
                    choice, proved = pack_exactly(own, units[interval], self._budget), True
                rates[interval] = weight_of(choice) / scale
                if rates[interval] > self._rates[interval] * (1 + _WORTHWHILE) + 1e-13:
                    pairs = tuple((each.job, machine) for machine, each in enumerate(choice) if each)
                    columns.append(Column(interval, pairs))
                if proved:
                    del menus[interval]
            if columns or not menus:
                break
        exact_releases = np.array_equal(intervals.first, intervals.first_relaxed)
        return columns, rates if exact_releases and not menus else None

    def _menus(self, weights: Floats, interval: int) -> list[list[Candidate]]:
        intervals, needs = self._intervals, self._problem.needs
        self._budget.check(weights.size / 20)
        present = (intervals.first <= interval) & (interval < intervals.stop)
        weights = np.ceil(weights * present[:, None] * intervals.up[interval]).astype(np.int64)
        menus = []
        for own in weights.T:
            # The other machines can take away only so many jobs of one kind.
            seen: dict[tuple[int, ...], int] = {}
            menu = []
            jobs = np.argsort(-own, kind="stable")[: np.count_nonzero(own)]
            for job, weight in zip(jobs.tolist(), own[jobs].tolist(), strict=True):
                seen[needs[job]] = count = seen.get(needs[job], 0) + 1
                if count <= weights.shape[1]:
                    menu.append(Candidate(weight, job, needs[job], job))
            menus.append(menu)
        return menus
