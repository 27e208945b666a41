"""Switches off one part of the search at a time. No other test module needs to know how it is built."""

from contextlib import contextmanager
from dataclasses import replace
from unittest.mock import patch

from solver import solve
from solver.bounds import lagrangian
from solver.search import annealing, auto, cooling, starting
from solver.search.landscape import Landscape
from solver.search.simplifying import Simplified
from solver.search.tuning import TUNINGS
from tests.solver.instances import after_polls


def solved(line, work, **options):
    """`work` takes the place of each second of a usual round, which is a million."""
    with patch.object(auto, "_SECOND", work):
        return solve(line, **options)


def with_and_without(switched_off, line, work, **options):
    result = solved(line, work, **options)
    with switched_off:
        return result, solved(line, work, **options)


def gain(switched_off, lines, work):
    """The share by which the first aim is better with the part than without, over all the lines."""

    def total():
        results = [solved(line, work) for line in lines]
        return sum(each.tardiness.total if each.tardiness else each.makespan for each in results)

    ours = total()
    with switched_off:
        return 1 - ours / total()


def without(name):
    """A method of the table."""
    others = [method for method in auto.METHODS if method.name != name]
    assert len(others) < len(auto.METHODS)
    return patch.object(auto, "METHODS", others)


def without_move(name):
    """The other moves get its work."""
    tunings = {key: replace(each, moves=each.moves._replace(**{name: 0.0})) for key, each in TUNINGS.items()}
    return patch.dict(TUNINGS, tunings)


def without_dispatching():
    return patch.object(starting, "offer_constructions", lambda *_: None)


def without_smoothing():
    return patch.object(auto, "smooth", lambda *_: None)


def without_job_order():
    return patch.object(Landscape, "levels", None)


def without_tolls():
    return patch.object(lagrangian, "MOST_WAYS", 0)


def without_guard():
    return patch.object(cooling.Chain, "guard_first_aim", lambda *_: None)


def without_simplifying():
    return patch.object(Simplified, "of", lambda problem, **_: Simplified.as_it_is(problem))


def solved_on_spare_cores(line, cores, steps, seed):
    """No threads and no clock: each spare core takes a step whenever the annealing has taken one."""
    blocks, is_over = [], after_polls(steps)

    @contextmanager
    def in_step(spare_steps):
        blocks.append(spare_steps)
        try:
            yield
        finally:
            blocks.pop()

    def look():
        for step in blocks[-1] if blocks else ():
            step()
        return bool(blocks) and is_over()

    with patch.object(annealing, "spare_cores", lambda: cores), patch.object(cooling, "repeating", in_step):
        return solved(line, 1e5, seed=seed, time_limit=1e6, should_stop=look)
