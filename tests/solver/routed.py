"""Short ways to write jobs as operations."""

from solver import Instance, Job, Machine, Operation
from tests.solver.instances import M1, M2

MILLS = [Machine(name, group="Mill") for name in ("M1", "M2")]


def on(machine, time, **fields):
    return Operation({machine: time}, **fields)


def routed(name, *operations, **fields):
    return Job(name, operations=operations, **fields)


def routed_line(*jobs, machines=(M1, M2), **line):
    return Instance(machines, jobs, **line)
