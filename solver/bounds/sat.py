"""Runs CP-SAT so that its answer repeats and it stops when the budget says so."""

import threading

from ortools.sat.python import cp_model

from solver.model.budget import Budget

_POLL_SECONDS = 0.05
_WORK_PER_SAT_SECOND = 6e6


def work_of(solver: cp_model.CpSolver) -> float:
    return 5000 + solver.deterministic_time * _WORK_PER_SAT_SECOND


def run(
    model: cp_model.CpModel, budget: Budget, **parameters: float
) -> tuple[cp_model.CpSolver, cp_model.CpSolverStatus]:
    budget.check()
    solver = cp_model.CpSolver()
    solver.parameters.num_workers = 1
    solver.parameters.catch_sigint_signal = False
    solver.parameters.max_time_in_seconds = budget.left
    solver.parameters.max_deterministic_time = budget.work_left / _WORK_PER_SAT_SECOND
    for name, value in parameters.items():
        setattr(solver.parameters, name, value)
    done = threading.Event()

    def watch() -> None:
        while not done.wait(_POLL_SECONDS):
            if budget.is_cancelled():
                solver.stop_search()

    watcher = threading.Thread(target=watch)
    watcher.start()
    try:
        return solver, solver.solve(model)
    finally:
        done.set()
        watcher.join()
