"""Compiles every kernel, or loads it from the disk, by using it on a line of one job."""

from functools import cache

import numpy as np

from solver.model.instance import Instance
from solver.model.line import Job, Machine
from solver.problem.indexing import problem_of
from solver.search.random_state import random_state_for
from solver.timing.compiling import one_compiler
from solver.timing.dispatch import dispatch
from solver.timing.kernel_data import shop_of
from solver.timing.list_walk import ListWalk
from solver.timing.operation_list import arrivals_in_one_stay
from solver.timing.queue_walk import QueueWalk
from solver.timing.steering import Aim, Guide


@cache
def warm_up() -> None:
    """Makes the compiled search ready, so that the first solve need not. A solve calls it when it must."""
    problem = problem_of(Instance([Machine("M")], [Job("J", {"M": 1}, 0)]))
    guide = Guide(np.zeros((1, 1)), np.zeros((1, 1), np.intp), np.ones(1, np.intp))
    with one_compiler():
        arrivals_in_one_stay(problem)
        listing = dispatch(problem, problem.times, np.zeros(1))
        for walk in (ListWalk, QueueWalk):
            walk(listing, shop_of(problem), guide, Aim(), random_state_for(0)).step(0, 0)
