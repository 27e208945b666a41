"""Step 1: the paper's LP, with its rows repeated for each interval.

    minimise C over t_kij >= 0, with   sum_ki t_kij / p_ij = 1   for each job, and in each interval k
    each machine's and each job's time <= length_k(C),   each resource's time <= W_kr length_k(C).

Few of the t_kij are ever used, so GLOP sees few. Each job starts wholly on one home pair, which is a
constant. A column moves work from the home to another pair, and enters when the prices say that it pays.
A job's own row enters when it is broken.
"""

from collections import defaultdict
from math import inf

import numpy as np

from solver.model.budget import Budget
from solver.model.limits import slack
from solver.model.numeric import Floats, Ints, sums
from solver.two_stage.lp.allocation import Allocation, Prices
from solver.two_stage.lp.intervals import Intervals
from solver.two_stage.lp.master import Master
from solver.two_stage.lp.pricing import Offers, Pricer
from solver.two_stage.view import TwoStage

_WORTHWHILE = 1e-10  # of a job's cost


class PairLp:
    def __init__(self, problem: TwoStage, intervals: Intervals, guide: Floats, budget: Budget) -> None:
        self._problem, self._intervals, self._guide, self._budget = problem, intervals, guide, budget
        self._pricer = Pricer(problem, intervals, budget)
        self._master = Master(intervals, problem.unit)
        self._machine_rows: dict[tuple[int, int], int] = {}  # (interval, machine)
        self._resource_rows: dict[tuple[int, int], int] = {}  # (interval, resource)
        self._job_rows: dict[tuple[int, int], int] = {}  # (job, interval)
        self._share_rows: dict[int, int] = {}
        self._moves: list[tuple[int, int, int]] = []  # (job, interval, machine) of each column
        self._moves_of: dict[int, dict[tuple[int, int], int]] = defaultdict(dict)
        self._time_cost = 0.0
        self._values = np.zeros(0)
        self._prices = self._no_prices()
        self._bound = 0.0
        self.held_back = np.zeros(problem.size)  # how much each job loses by its rounded release

    def solve(self, cutoff: float = inf) -> Allocation | None:
        """None if some job has nowhere to run. Stops early once the bound reaches `cutoff`."""
        if not self._settle_homes():
            return None
        self._converge(cutoff)
        while self._bound < cutoff and self._master.raise_penalty():
            self._converge(cutoff)
        if self._master.fits and self._intervals.low < self._master.makespan > self._bound + slack(
            self._bound
        ):
            self._bound_with_least_prices()
        return self._allocation(self._prices)

    def least_work(self, shortest: Allocation) -> Allocation:
        """Holds the makespan and minimises the total time, so that no job is parked on a slow machine."""
        self._master.hold()
        self._time_cost = 1.0
        for index, (job, _, machine) in enumerate(self._moves):
            self._master.glop.set_cost(Master.OWN_COLUMNS + index, 1 - self._speedup(job, machine))
        self._converge(inf)
        return self._allocation(shortest.prices)

    def _no_prices(self) -> Prices:
        return Prices(np.zeros(self._intervals.up.shape), np.zeros(self._intervals.units.shape), {})

    def _settle_homes(self) -> bool:
        problem, intervals = self._problem, self._intervals
        self.held_back[:] = intervals.first > intervals.first_relaxed
        if not len(intervals.lengths):
            return False
        flat = self._prices._replace(machines=np.ones(intervals.up.shape))
        room = np.log(np.maximum(intervals.lengths, 0) + 1e-6 * problem.unit)[:, None]
        # A race of exponentials draws intervals in proportion to their length, where a cheap machine is up.
        homes = self._pricer.offers(
            self._guide, flat, lambda cost, u: 8 * np.log(cost) + np.log(-np.log(u)) - room
        )
        if (stranded := np.isinf(homes.cost)).any():
            self.held_back *= stranded
            return False
        jobs = np.arange(problem.size)
        costs = self._pricer.machine_costs(self._guide, flat, jobs, homes.interval)
        self._home_interval, self._home_machine = homes.interval, costs.argmin(axis=1)
        self._home_time = problem.times[jobs, self._home_machine]
        loads = self._no_prices()
        np.add.at(loads.machines, (homes.interval, self._home_machine), self._home_time)
        np.add.at(
            loads.resources, homes.interval, problem.kind_uses[problem.kinds] * self._home_time[:, None]
        )
        for rows, load, units in [
            (self._machine_rows, loads.machines, intervals.up),
            (self._resource_rows, loads.resources, intervals.units),
        ]:
            for interval, item in np.argwhere(load).tolist():
                self._budget.check()
                rows[interval, item] = self._master.add_row(
                    interval, units[interval, item], load[interval, item]
                )

        # The jobs that are nearly as cheap on a second machine are the ones that will balance the load.
        costs[jobs, self._home_machine] = inf
        regret = costs.min(axis=1) / homes.cost
        close = np.argsort(regret, kind="stable")[: self._batch()]
        close = close[regret[close] < inf]
        self._add_moves(close, homes.interval[close], costs[close].argmin(axis=1))
        return True

    def _batch(self) -> int:
        return 4 * len(self._problem.machines) + self._problem.size // 12 + 2 * len(self._intervals.lengths)

    def _speedup(self, job: int, machine: int) -> float:
        """The time saved at home by one unit of time on the machine."""
        return float(self._home_time.item(job) / self._problem.times.item(job, machine))

    def _rows_used(self, job: int, interval: int, machine: int) -> list[int]:
        if (interval, machine) not in self._machine_rows:
            self._machine_rows[interval, machine] = self._master.add_row(interval, 1.0)
        used = [self._machine_rows[interval, machine]]
        for resource in self._problem.needs[job]:
            if (interval, resource) not in self._resource_rows:
                units = self._intervals.units.item(interval, resource)
                self._resource_rows[interval, resource] = self._master.add_row(interval, units)
            used.append(self._resource_rows[interval, resource])
        if (job, interval) in self._job_rows:
            used.append(self._job_rows[job, interval])
        return used

    def _add_moves(self, jobs: Ints, intervals: Ints, machines: Ints) -> int:
        glop, before = self._master.glop, len(self._moves)
        for job, interval, machine in zip(jobs.tolist(), intervals.tolist(), machines.tolist(), strict=True):
            home = (self._home_interval.item(job), self._home_machine.item(job))
            if (interval, machine) == home or (interval, machine) in self._moves_of[job]:
                continue
            if job not in self._share_rows:
                self._share_rows[job] = glop.add_row(self._home_time.item(job) / self._problem.unit)
            speedup = self._speedup(job, machine)
            entries = dict.fromkeys(self._rows_used(job, interval, machine), 1.0)
            for row in self._rows_used(job, *home):
                entries[row] = entries.get(row, 0.0) - speedup
            entries[self._share_rows[job]] = speedup
            self._moves_of[job][interval, machine] = glop.add_column(
                entries.items(), self._time_cost * (1 - speedup)
            )
            self._moves.append((job, interval, machine))
        return len(self._moves) - before

    def _add_job_row(self, job: int, interval: int) -> None:
        at_home = float(interval == self._home_interval[job])
        entries = [
            (column, (own == interval) - at_home * self._speedup(job, machine))
            for (own, machine), column in self._moves_of[job].items()
        ]
        self._job_rows[job, interval] = self._master.add_row(
            interval, 1.0, at_home * self._home_time[job], entries
        )

    def _entries(self) -> tuple[Ints, Ints, Ints, Floats]:
        """The job, interval, machine and time of every home, then of every move that has been solved for."""
        job, interval, machine = np.array(self._moves[: len(self._values)], dtype=np.intp).reshape(-1, 3).T
        time = np.maximum(self._values, 0) * self._problem.unit
        moved = sums(job, time / self._problem.times[job, machine], self._problem.size)
        return (
            np.concatenate([np.arange(self._problem.size), job]),
            np.concatenate([self._home_interval, interval]),
            np.concatenate([self._home_machine, machine]),
            np.concatenate([self._home_time * np.maximum(0, 1 - moved), time]),
        )

    def _converge(self, cutoff: float) -> None:
        while self._bound < cutoff and (solution := self._master.solve(self._budget)):
            self._values, duals = solution
            self._prices = prices = self._no_prices()
            for rows, table in [
                (self._machine_rows, prices.machines),
                (self._resource_rows, prices.resources),
            ]:
                if rows:
                    table[tuple(zip(*rows, strict=True))] = duals[list(rows.values())]
            prices.jobs.update((key, duals.item(row)) for key, row in self._job_rows.items() if duals[row])
            job, interval, machine, time = self._entries()
            if not self._enforce_job_rows(job, interval, time) + self._price_in(job, interval, machine):
                return

    def _enforce_job_rows(self, job: Ints, interval: Ints, time: Floats) -> int:
        lengths = self._master.lengths()
        keys, group = np.unique(job * len(lengths) + interval, return_inverse=True)
        over = sums(group, time) > lengths[keys % len(lengths)] + 1e-10 * self._problem.unit
        broken = [
            pair for key in keys[over].tolist() if (pair := divmod(key, len(lengths))) not in self._job_rows
        ]
        for pair in broken:
            self._add_job_row(*pair)
        return len(broken)

    def _price_in(self, job: Ints, interval: Ints, machine: Ints) -> int:
        times = self._problem.times
        prices = self._prices._replace(machines=self._prices.machines + self._time_cost)
        offers = self._pricer.offers(times, prices, lambda cost, noise: cost * (1 + 1e-12 * noise))
        paid = np.full(len(times), inf)
        np.minimum.at(
            paid, job, self._pricer.machine_costs(times, prices, job, interval)[np.arange(len(job)), machine]
        )
        too_dear = paid * (1 - _WORTHWHILE) - 1e-14 * self._problem.unit
        if not self._time_cost:
            self._note_bound(offers, prices)
            self.held_back = np.maximum(0, too_dear - offers.relaxed_cost)
        gainers = np.flatnonzero(offers.cost < too_dear)
        machines = self._pricer.machine_costs(times, prices, gainers, offers.interval[gainers]).argmin(axis=1)
        gain = (paid - offers.cost)[gainers] / times[gainers, machines]
        best = np.argsort(-gain, kind="stable")[: self._batch()]
        return self._add_moves(gainers[best], offers.interval[gainers[best]], machines[best])

    def _bound_with_least_prices(self) -> None:
        """A machine that takes a billion times too long has a price that GLOP rounds to 0."""
        for least in (1e-12, 1e-11, 1e-10):
            prices = self._prices._replace(machines=np.maximum(self._prices.machines, least))
            self._note_bound(self._pricer.offers(self._problem.times, prices, lambda cost, _: cost), prices)

    def _note_bound(self, offers: Offers, prices: Prices) -> None:
        # Every job pays at least its cheapest cost, and no interval collects more than its rate.
        work = float(offers.relaxed_cost.sum())
        self._bound = max(self._bound, self._intervals.bound(work, prices.rates(self._intervals)))

    def _allocation(self, prices: Prices) -> Allocation:
        problem = self._problem
        job, interval, machine, time = self._entries()
        share = time / problem.times[job, machine]
        used = share > 1e-12
        # Weighted by length, the prices say what each machine and resource was worth over the whole run.
        weights = np.maximum(self._master.lengths(), 0)
        rates = (
            weights @ prices.machines
            + (problem.kind_uses @ (weights @ prices.resources))[problem.kinds, None]
        )
        guide = problem.times * (rates + 0.05 * rates.mean() + 1e-9 * problem.unit)
        main = share > 0.5
        guide[job[main], machine[main]] = guide[job[main]].min(axis=1) * (1 - 1e-6)
        return Allocation(
            self._intervals,
            self._master.makespan,
            self._master.fits,
            self._bound,
            interval[used],
            job[used],
            machine[used],
            time[used],
            prices,
            guide,
        )
