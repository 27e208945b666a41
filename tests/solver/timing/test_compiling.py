from pathlib import Path

import numpy as np
import pytest

import solver
from solver import Instance, Job, Machine, Previous, SetupRule, solve
from solver.timing import compiling
from solver.timing.compiled_sources import compiled_sources
from solver.timing.kernel_data import kernel_data_of


def test_numba_still_obeys_its_private_switch_for_reference_counts():
    import numba

    with pytest.raises(Exception, match="NRT required but not enabled"):
        numba.njit(**compiling._OPTIONS)(lambda: np.empty(3))()


def test_whole_numbers_from_a_caller_do_not_start_the_compiler_again():
    jobs = [Job(f"J{n}", {"M": 2 + n}, 0, due=n, weight=2, release=n, preemptive=False) for n in range(14)]
    line = {"setup_rules": [SetupRule(["M"], 1)], "time_step": 1, "min_piece": 1}
    first = solve(Instance([Machine("M")], jobs, **line), time_limit=0.1)
    previous = Previous(first.schedule.segments, elapsed=0, freeze=1, move_cost=3)
    solve(Instance([Machine("M")], jobs, **line, previous=previous), time_limit=0.1, objective="makespan")
    assert {len(compiled().signatures) for compiled in compiling._KERNELS.values()} == {1}


def test_every_compiled_function_is_in_a_file_that_names_the_cache():
    sources = compiled_sources(Path(solver.__file__).parent)
    functions = (*compiling._KERNELS, *compiling._HELPERS, kernel_data_of)
    assert {Path(function.__code__.co_filename) for function in functions} <= sources.keys()
    assert not {Path(solver.api.__file__), Path(solver.model.instance.__file__)} & sources.keys()
