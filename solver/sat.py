"""Runs CP-SAT so that its answer repeats and it stops when the budget says so."""

import threading

from ortools.sat.python import cp_model

from solver.budget import Budget

_POLL_SECONDS = 0.05


def run(
    model: cp_model.CpModel, budget: Budget, **parameters: float
) -> tuple[cp_model.CpSolver, cp_model.CpSolverStatus]:
    budget.check()
    solver = cp_model.CpSolver()
    solver.parameters.num_workers = 1
    solver.parameters.catch_sigint_signal = False
    solver.parameters.max_time_in_seconds = budget.left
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
