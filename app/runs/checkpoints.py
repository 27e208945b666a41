"""Solves a run in a solver process, and reports the best schedule so far."""

import dataclasses
import json
import threading
import time
from typing import NamedTuple

import solver
from app.contract.clock import Clock
from app.contract.figures import Figures
from app.contract.reading import read
from app.contract.refusals import ProblemError
from app.contract.request import LONGEST_RUN_SECONDS, ScheduleRequest
from app.contract.writing import result_model
from app.runs.standing import Standing
from app.solving import operations
from app.solving.worker import supervisor

_REPORT_SECONDS = 0.25


class Checkpoint(NamedTuple):
    """A result, and what a poll shows of it."""

    json: str
    makespan: float
    lower_bound: float
    stopped_by: str
    figures: Figures
    standing: Standing

    @classmethod
    def of(cls, result: solver.Result, clock: Clock | None) -> "Checkpoint":
        text = result_model(result, clock).to_json().decode()
        figures, standing = Figures.of(result), Standing.model_validate(result)
        return cls(text, result.makespan, result.lower_bound, result.stopped_by, figures, standing)


def solve_run(request: str) -> Checkpoint:
    """Reports improvements on the way, each as the result that a cancel would leave."""
    reading = read(json.loads(request), ScheduleRequest, LONGEST_RUN_SECONDS)
    latest: solver.Result | None = None
    done = threading.Event()

    def improved(result: solver.Result) -> None:
        nonlocal latest
        latest = result

    def report() -> None:
        reported, pause = None, _REPORT_SECONDS
        while not done.wait(pause):
            if (result := latest) is None or result is reported:
                continue
            reported, began = result, time.thread_time()
            try:
                supervisor.report(
                    Checkpoint.of(dataclasses.replace(result, stopped_by="cancelled"), reading.clock)
                )
            except ProblemError:
                continue  # its instants are out of range; the final result says so if they still are
            # However large the result, writing it takes no more than a tenth of the solver's time.
            pause = max(_REPORT_SECONDS, 10 * (time.thread_time() - began))

    reporter = threading.Thread(target=report)
    reporter.start()
    try:
        result = operations.solve(reading, improved)
    finally:
        done.set()
        reporter.join()
    return Checkpoint.of(result, reading.clock)
