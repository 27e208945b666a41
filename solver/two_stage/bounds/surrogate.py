"""Prices turn stage 1 into one machine.

Put a price on each machine and on each unit of a resource, so that all together cost 1 per unit of time.
A running job pays for its machine and its resources, so whatever it does it pays at least
c_j = min_i p_ij (price of i + prices of its resources). All running jobs together pay at most 1 per unit
of time. So any set of jobs takes at least the sum of their c_j, just as on a single machine.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from solver.bounds.bound import Bound, Cause
from solver.model.numeric import Floats, sums
from solver.problem.supply import Supply
from solver.two_stage.view import TwoStage

_BUSIEST_RESOURCES = 3


@dataclass(frozen=True, eq=False)
class Surrogate:
    problem: TwoStage
    machine_prices: Floats
    resource_prices: Floats

    @classmethod
    def of(cls, problem: TwoStage, machine_prices: Floats, resource_prices: Floats) -> "Surrogate":
        """From prices on any scale. If all are 0, the machines get equal ones."""
        total = machine_prices.sum() + resource_prices @ np.array(problem.capacities, dtype=float)
        if not total > 1e-100:
            return cls(problem, np.full(len(machine_prices), 1 / len(machine_prices)), resource_prices * 0)
        return cls(problem, machine_prices / total, resource_prices / total)

    @cached_property
    def costs(self) -> Floats:
        """c_j for every job, 0 for those that only wait for stage 2."""
        problem = self.problem
        rates = self.machine_prices + (problem.kind_uses @ self.resource_prices)[problem.kinds, None]
        paid = np.multiply(
            problem.times, rates, out=np.full(rates.shape, np.inf), where=problem.times < np.inf
        )
        return np.concatenate([paid.min(axis=1), np.zeros(len(problem.releases) - problem.size)])

    @cached_property
    def cause(self) -> Cause:
        """The dearest: all the machines together, or one resource."""
        shares = self.resource_prices * self.problem.capacities
        if shares.max(initial=0) > self.machine_prices.sum():
            return self.problem.by_resource(int(shares.argmax()))
        return self.problem.by_machines

    @cached_property
    def supply(self) -> Supply:
        """What the running jobs can pay. No more units of a resource are in use than machines are up."""
        state_of, up, units = self.problem.states
        usable = np.minimum(units, up.sum(axis=1, keepdims=True))
        rates = up @ self.machine_prices + usable @ self.resource_prices
        return Supply(np.append(0.0, self.problem.downtime_edges), rates[state_of])

    @cached_property
    def duration(self) -> float:
        """Stage 1 takes at least this long."""
        return float(self.supply.time_for(self.costs.sum(keepdims=True))[0])

    @cached_property
    def most_paid_by(self) -> Floats:
        """[k], the most that k running jobs pay per unit of time, up to one job a machine."""
        machines = np.concatenate([[0.0], np.sort(self.machine_prices)[::-1].cumsum()])
        each = (self.problem.kind_uses @ self.resource_prices).max()
        most: Floats = machines + np.minimum(each * np.arange(len(machines)), 1 - machines[-1])
        return most

    def bound(self) -> Bound:
        return self._tail_bound().or_better(self._flow_bound()).or_better(self._release_bound())

    def _tail_bound(self) -> Bound:
        """The last k jobs to leave stage 1 are all tested after the first of them leaves.

        That takes at least t_k = max(s_(k), (s_(1) + ... + s_(k)) / testers), over the k shortest tests.
        So from C - t_k on, fewer than k jobs run, and they pay little. The rest was paid by C - t_k.
        With k = 1 and the LP's prices this is the paper's LB1.
        """
        problem = self.problem
        tests = np.sort(problem.stage2_times[self.costs > 0])[: len(problem.machines)]
        if not len(tests):
            return Bound(0.0, self.cause)
        before_end = np.maximum(tests, tests.cumsum() / len(problem.testers))
        paid_late = (np.diff(before_end, prepend=0) * self.most_paid_by[: len(tests)]).cumsum()
        return Bound(
            float((before_end + self.supply.time_for(self.costs.sum() - paid_late)).max()), self.cause
        )

    def _release_bound(self) -> Bound:
        """The jobs released at t or later pay all their c_j after t, and the last is then tested."""
        problem = self.problem
        jobs = np.flatnonzero((self.costs > 0) & (problem.releases > 0))
        if not len(jobs):
            return Bound(0.0, self.cause)
        jobs = jobs[np.argsort(-problem.releases[jobs], kind="stable")]
        paid_by = self.supply.time_for(self.supply.until(problem.releases[jobs]) + self.costs[jobs].cumsum())
        return Bound(float((paid_by + np.minimum.accumulate(problem.stage2_times[jobs])).max()), self.cause)

    def _flow_bound(self) -> Bound:
        """Johnson's rule is optimal on two machines, here the surrogate and all the testers as one.

        With downtime, the jobs done by time t cost no more than the supply until t. At best they are those
        with the most test time for their cost, and all other tests need the testers' uptime after t.
        """
        problem, tests = self.problem, self.problem.stage2_times
        before, after = _johnson(self.costs, tests / len(problem.testers))
        turn = (before + after).argmax()
        value, mostly_testing = float(before[turn] + after[turn]), after[turn] > before[turn]

        testers = Supply.uptime(problem.testers)
        order = np.flatnonzero((self.costs > 0) & (tests > 0))
        if len(order) and len(testers.edges) + len(self.supply.edges) > 2:
            order = order[np.argsort(self.costs[order] / tests[order])]
            paid = np.concatenate([[0.0], self.costs[order].cumsum()])
            untested = np.concatenate([tests[order][::-1].cumsum()[::-1], [0.0]])
            times = np.concatenate([self.supply.time_for(paid), self.supply.edges, testers.edges])
            rest = np.interp(self.supply.until(times) * (1 + 1e-9), paid, untested)
            needed = np.where(rest > 1e-6 * untested[0], testers.until(times) + rest, 0)
            if (with_downtime := testers.time_for(needed.max(keepdims=True)).item()) > value:
                value, mostly_testing = with_downtime, 2 * times[needed.argmax()] < with_downtime
        return Bound(value, problem.by_testers if mostly_testing else self.cause)


def _johnson(first: Floats, second: Floats) -> tuple[Floats, Floats]:
    """For each job in Johnson's order, the first machine's time up to it and the second's from it on.

    Only the order of these very times is optimal. The makespan of another would be no bound.
    """
    early = first < second
    order = np.lexsort((np.where(early, first, -second), ~early))
    return first[order].cumsum(), second[order][::-1].cumsum()[::-1]


def simple_surrogates(problem: TwoStage) -> list[Surrogate]:
    """Those that need no LP: equal prices on the machines, and each of the busiest resources by itself."""
    machines, resources = len(problem.machines), len(problem.resources)
    loads = sums(problem.kinds, problem.fastest) @ problem.kind_uses / problem.capacities
    busiest = np.argsort(-loads, kind="stable")[:_BUSIEST_RESOURCES]
    return [
        Surrogate.of(problem, np.ones(machines), np.zeros(resources)),
        *(
            Surrogate.of(problem, np.zeros(machines), 1.0 * (np.arange(resources) == each))
            for each in busiest
        ),
    ]
