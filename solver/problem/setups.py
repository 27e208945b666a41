"""The set-up rules by indices."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from solver.model.instance import Instance
from solver.model.line import SetupRule
from solver.model.numeric import Floats, Ints
from solver.problem.steps import up_to_step


@dataclass(frozen=True, eq=False)
class Setups:
    """Times are rounded to the step. One that needs a resource with no units is inf."""

    rule_of: Ints  # [machine]; -1 if it needs no set-ups
    first_family: Ints  # [machine] at time 0, or after what is running; -1 if its first needs no set-up
    prepared: Ints  # [machine]: the operation that it is being set up for at time 0, or -1
    left: Floats  # [machine]: what that set-up still takes, and the least that any first one does
    kind: Ints  # [machine]: the resources that a set-up holds, in `Problem.kinds`
    same: Floats  # [rule]
    to: Floats  # [rule, family]
    listed_keys: Ints  # ascending: (rule × families + from) × families + to
    listed_times: Floats

    @classmethod
    def of(
        cls,
        instance: Instance,
        names: Sequence[str],
        first: Sequence[str | None],
        under_way: Sequence[tuple[int, float]],
        kinds: Ints,
    ) -> tuple["Setups", Ints]:
        """`names` are the operations' families and `first` the machines'. Also numbers the former.

        `under_way` has each machine's `prepared` and `left`.
        """
        rules, number = instance.setup_rules, dict[str, int]()

        def numbered(families: Sequence[str | None]) -> Ints:
            if not rules:
                return np.full(len(families), -1)
            own = [-1 if name is None else number.setdefault(name, len(number)) for name in families]
            return np.array(own, dtype=np.intp)

        families, first_family = numbered(names), numbered(first)
        places = {id(rule): index for index, rule in enumerate(rules)}
        rule_of = np.full(len(first), -1)
        for index, machine in enumerate(instance.all_machines):
            rule_of[index] = places.get(id(instance.rule_by_machine.get(machine.id)), -1)
        empty = {resource.id for resource in instance.resources if not resource.capacity}
        same, to = np.zeros(len(rules)), np.zeros((len(rules), len(number)))
        left = up_to_step(np.array([time for _, time in under_way], float), instance.time_step or 0.0)
        left[rule_of < 0] = 0
        keys, times = [np.zeros(0, dtype=np.intp)], [np.zeros(0)]
        for index, rule in enumerate(rules):
            own_keys, *own_times = _by_number(rule, number)
            own_times = [up_to_step(each, instance.time_step or 0.0) for each in own_times]
            if empty.intersection(rule.resources):
                own_times = [np.where(each > 0, np.inf, 0.0) for each in own_times]
                left[(rule_of == index) & (left > 0)] = np.inf
            keys.append(own_keys + index * len(number) ** 2)
            times.append(own_times[0])
            same[index], to[index] = own_times[1][0], own_times[2]
        order = np.concatenate(keys).argsort()
        return cls(
            rule_of=rule_of,
            first_family=first_family,
            prepared=np.array([operation for operation, _ in under_way], np.intp),
            left=left,
            kind=kinds,
            same=same,
            to=to,
            listed_keys=np.concatenate(keys)[order],
            listed_times=np.concatenate(times)[order],
        ), families

    @property
    def all_times(self) -> Floats:
        """Every time that a set-up can take."""
        return np.concatenate([self.to.ravel(), self.same, self.listed_times, self.left])

    def first_times(self, machine: int, operations: Ints, families: Ints) -> Floats:
        """Before each of the operations, if it is the machine's first and is not running."""
        by_rule = self.times(machine, self.first_family[machine, None], families)
        own: Floats = np.where(operations == self.prepared[machine], 0.0, by_rule).clip(self.left[machine])
        return own

    def times(self, machine: int, before: Ints, after: Ints) -> Floats:
        """Between two different operations, of the families `before` and `after`; the arrays broadcast."""
        rule, count = self.rule_of.item(machine), self.to.shape[1]
        if rule < 0:
            return np.zeros(np.broadcast_shapes(before.shape, after.shape))
        times = np.where(before == after, self.same[rule], self.to[rule, after])
        if len(self.listed_keys):
            keys = (rule * count + before) * count + after
            at = self.listed_keys.searchsorted(keys).clip(max=len(self.listed_keys) - 1)
            times = np.where(self.listed_keys[at] == keys, self.listed_times[at], times)
        return np.where(before < 0, 0.0, times)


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
