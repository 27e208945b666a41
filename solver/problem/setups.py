"""The set-up rules by indices. Machines are numbered through both stages, the testers last."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from solver.model.instance import Instance
from solver.model.line import Job, SetupRule
from solver.model.numeric import Floats, Ints
from solver.problem.steps import up_to_step


@dataclass(frozen=True, eq=False)
class Setups:
    """Times are rounded to the step. One that needs a resource with no units is inf."""

    rule_of: Ints  # [machine]; -1 if it needs no set-ups
    first_family: Ints  # [machine] at time 0, or after its running job; -1 if its first job needs no set-up
    needs: tuple[tuple[int, ...], ...]  # [machine], the resources of which a set-up holds one unit
    same: Floats  # [rule]
    to: Floats  # [rule, family]
    listed_keys: Ints  # ascending: (rule × families + from) × families + to
    listed_times: Floats

    @classmethod
    def of(
        cls, instance: Instance, jobs: Sequence[Job], resources: Mapping[str, int]
    ) -> tuple["Setups", Ints]:
        """Also each job's family."""
        machines, rules = (*instance.machines, *instance.stage2_machines), instance.setup_rules
        running = {job.running_on: job for job in jobs if job.running_on and _occupies(instance, job)}
        number: dict[str, int] = {}

        def family(name: str | None) -> int:
            return number.setdefault(name, len(number)) if rules and name is not None else -1

        families = np.array([family(job.setup_family) for job in jobs], dtype=np.intp)
        first = [
            family(job.setup_family if (job := running.get(machine.id)) else machine.family)
            for machine in machines
        ]
        rule_of = {name: index for index, rule in enumerate(rules) for name in rule.machines}
        empty = {resource.id for resource in instance.resources if not resource.capacity}
        same, to = np.zeros(len(rules)), np.zeros((len(rules), len(number)))
        keys, times = [np.zeros(0, dtype=np.intp)], [np.zeros(0)]
        for index, rule in enumerate(rules):
            own_keys, *own_times = _by_number(rule, number)
            own_times = [up_to_step(each, instance.time_step or 0.0) for each in own_times]
            if empty.intersection(rule.resources):
                own_times = [np.where(each > 0, np.inf, 0.0) for each in own_times]
            keys.append(own_keys + index * len(number) ** 2)
            times.append(own_times[0])
            same[index], to[index] = own_times[1][0], own_times[2]
        held = [tuple(resources[name] for name in rule.resources if name in resources) for rule in rules]
        order = np.concatenate(keys).argsort()
        return cls(
            rule_of=np.array([rule_of.get(machine.id, -1) for machine in machines], dtype=np.intp),
            first_family=np.array(first, dtype=np.intp),
            needs=tuple(held[rule_of[m.id]] if m.id in rule_of else () for m in instance.machines),
            same=same,
            to=to,
            listed_keys=np.concatenate(keys)[order],
            listed_times=np.concatenate(times)[order],
        ), families

    def times(self, machine: int, before: Ints, after: Ints) -> Floats:
        """Between two different jobs, of the families `before` and `after`; the arrays broadcast."""
        rule, count = self.rule_of.item(machine), self.to.shape[1]
        if rule < 0:
            return np.zeros(np.broadcast_shapes(before.shape, after.shape))
        times = np.where(before == after, self.same[rule], self.to[rule, after])
        if len(self.listed_keys):
            keys = (rule * count + before) * count + after
            at = self.listed_keys.searchsorted(keys).clip(max=len(self.listed_keys) - 1)
            times = np.where(self.listed_keys[at] == keys, self.listed_times[at], times)
        return np.where(before < 0, 0.0, times)


def _occupies(instance: Instance, job: Job) -> bool:
    """Whether it still has work to do where it is running."""
    return bool(job.stage1_left if job.running_on in job.stage1_times else instance.test_left(job))


def _by_number(rule: SetupRule, number: Mapping[str, int]) -> tuple[Ints, Floats, Floats, Floats]:
    """The keys and times of the listed pairs, the time within a family, and the time to each family."""
    listed = {
        number[before] * len(number) + number[after]: time
        for before, row in rule.from_to.items()
        if before in number
        for after, time in row.items()
        if after in number
    }
    to = np.full(len(number), float(rule.default))
    for name in rule.to.keys() & number.keys():
        to[number[name]] = rule.to[name]
    return (
        np.fromiter(listed, np.intp),
        np.fromiter(listed.values(), float),
        np.array([rule.same_family], float),
        to,
    )
