from pathlib import Path

import numpy as np
import pytest

from solver import Instance, Job, Machine, Previous, SetupRule, solve
from solver.sequence import compiling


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


def test_a_read_only_install_keeps_its_code_in_the_users_cache(tmp_path, monkeypatch):
    make_folder = Path.mkdir

    def only_at_home(folder, **options):
        if not folder.is_relative_to(tmp_path):
            raise PermissionError
        make_folder(folder, **options)

    monkeypatch.setattr(Path, "mkdir", only_at_home)
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path))
    assert compiling.cache_folder.__wrapped__().parent == tmp_path
