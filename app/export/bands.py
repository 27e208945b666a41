"""Sorts the machines into the chart's bands, in the order in which work mostly flows."""

from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import groupby, pairwise
from typing import NamedTuple

import numpy as np

from solver import Instance, Machine

# The numbers of the work centres that can run an operation.
Choice = frozenset[int]


class Band(NamedTuple):
    title: str
    machines: Sequence[Machine]


def bands(instance: Instance) -> list[Band]:
    """A machine without a group is a work centre by itself, and shares a band with such neighbours."""
    if not instance.groups and not any(job.operations for job in instance.jobs):
        return [Band("Stage 1", instance.machines), Band("Stage 2", instance.stage2_machines)]
    members: dict[str, list[Machine]] = {}
    for machine in instance.all_machines:
        members.setdefault(machine.group or machine.id, []).append(machine)
    machines = (
        machine for centre in _in_order_of_flow(instance, list(members.values())) for machine in centre
    )
    return [Band(group or "Machines", list(own)) for group, own in groupby(machines, lambda each: each.group)]


def _in_order_of_flow(instance: Instance, centres: list[list[Machine]]) -> Iterator[list[Machine]]:
    """A greedy order: next is the centre with the least inflow from those left, as a share of its traffic.

    It goes by the routings and not by the plan, so that two plans for a request have the same rows.
    """
    flow = np.zeros((len(centres), len(centres)))
    for (source, target), count in Counter(_transfers(instance, centres)).items():
        flow[np.ix_(list(source), list(target))] += count / (len(source) * len(target))
    np.fill_diagonal(flow, 0)
    left = list(range(len(centres)))
    while left:
        received, sent = flow.sum(axis=0)[left], flow.sum(axis=1)[left]
        shares = np.divide(received, received + sent, out=np.zeros(len(left)), where=received > 0)
        first = left.pop(int(shares.round(9).argmin()))
        flow[first, :] = flow[:, first] = 0
        yield centres[first]


def _transfers(instance: Instance, centres: list[list[Machine]]) -> Iterator[tuple[Choice, Choice]]:
    """From each operation to the next, and from a job's last to the first of those that wait for it."""
    number = {machine.id: index for index, centre in enumerate(centres) for machine in centre}
    routes = {
        job: [
            frozenset(map(number.__getitem__, each.times))
            for each in routing
            if each.times and 0 not in each.times.values()
        ]
        for job, routing in instance.routings.items()
    }
    for job in instance.jobs:
        route = routes[job.id]
        yield from pairwise(route)
        yield from ((routes[other][-1], route[0]) for other in job.after if route and routes[other])
