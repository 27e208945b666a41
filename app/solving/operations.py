"""The solver's calls for a request that has been read: what routes, runs and commands share."""

import dataclasses
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from itertools import islice

import solver
from app.contract.advancing import AdvanceRequest, what_happened
from app.contract.promising import Offer, Promise, PromiseRequest
from app.contract.reading import Reading
from app.contract.refusals import bad_input
from app.contract.request import Options, PlanRequest, ScheduleRequest
from app.contract.result import Comparison, Verdict
from app.contract.what_if import WhatIf
from app.contract.writing import result_model
from app.solving.worker import supervisor

# Beyond the solver's own limit: enough to write the largest result on a busy machine.
_GRACE_SECONDS = 20
# Other programs often keep whole seconds only.
_STAMP_TOLERANCE_SECONDS = 1
_MOST_VIOLATIONS = 1000


def solve(
    reading: Reading[ScheduleRequest], on_improvement: Callable[[solver.Result], None] | None = None
) -> solver.Result:
    with _solving(reading.request.options) as options:
        return solver.solve(
            reading.instance,
            options.algorithm,
            seed=options.seed,
            time_limit=options.time_limit,
            on_improvement=on_improvement,
            should_stop=supervisor.wants_stop,
            objective=options.objective,
        )


def compare(reading: Reading[ScheduleRequest]) -> Comparison:
    with _solving(reading.request.options) as options:
        comparison = solver.compare(
            reading.instance, seed=options.seed, time_limit=options.time_limit, objective=options.objective
        )
    results = [result_model(result, reading.clock) for result in comparison.results]
    return Comparison(best=comparison.best.algorithm, results=results)


def validate(reading: Reading[PlanRequest]) -> Verdict:
    with _solving(reading.request.options) as options:
        verdict = solver.validate(
            reading.instance, reading.segments, time_limit=options.time_limit, setups=reading.setups
        )
    if stamps := tuple(islice(_contradicting_stamps(reading), _MOST_VIOLATIONS + 1)):
        violations = (*verdict.violations, *stamps)
        if len(violations) > _MOST_VIOLATIONS:
            message = f"There are more violations; only the first {_MOST_VIOLATIONS:,} are listed."
            violations = (*violations[:_MOST_VIOLATIONS], solver.Violation("more_violations", message))
        verdict = dataclasses.replace(verdict, violations=violations, tardiness=None)
    return Verdict.model_validate(verdict)


def what_if(reading: Reading[ScheduleRequest]) -> WhatIf:
    with _solving(reading.request.options) as options:
        _refuse_rules(options, "Scenarios")
        study = solver.what_if(
            reading.instance,
            seed=options.seed,
            time_limit=options.time_limit,
            should_stop=supervisor.wants_stop,
            objective=options.objective,
        )
    return WhatIf.model_validate(study)


def promise(reading: Reading[PromiseRequest]) -> Promise:
    with _solving(reading.request.options) as options:
        _refuse_rules(options, "Promises")
        offers = solver.promise(
            reading.instance,
            reading.request.job,
            seed=options.seed,
            time_limit=options.time_limit,
            should_stop=supervisor.wants_stop,
            objective=options.objective,
        )
    return Promise(safe=Offer.of(offers.safe, reading.clock), rush=Offer.of(offers.rush, reading.clock))


def _refuse_rules(options: Options, subject: str) -> None:
    if options.algorithm != "auto":
        message = f"{subject} are solved by auto, not by {options.algorithm}; leave the algorithm out."
        raise bad_input([solver.Fault(("options", "algorithm"), message)])


def advance(reading: Reading[AdvanceRequest]) -> solver.Instance:
    elapsed, lost, progress = what_happened(reading)
    for stamp in _contradicting_stamps(reading):
        raise bad_input([solver.Fault(("segments",), stamp.message)])
    with _solving(reading.request.options):
        return solver.advance(
            reading.instance, reading.segments, elapsed, setups=reading.setups, lost=lost, progress=progress
        )


@contextmanager
def _solving(options: Options) -> Iterator[Options]:
    supervisor.allow(1.1 * (options.time_limit or solver.SAFETY_CAP) + _GRACE_SECONDS)
    try:
        yield options
    except solver.OutOfTimeError as error:
        raise bad_input([solver.Fault(("options", "time_limit"), str(error))]) from None
    except solver.InvalidInputError as error:
        raise bad_input(error.faults) from None


def _contradicting_stamps(
    reading: Reading[PlanRequest] | Reading[AdvanceRequest],
) -> Iterator[solver.Violation]:
    if reading.clock is None:
        return
    pieces = [*reading.request.segments, *reading.request.setups]
    for given, segment in zip(pieces, reading.segments + reading.setups, strict=True):
        for edge, stamp, time in [
            ("start", given.start_at, segment.start),
            ("end", given.end_at, segment.end),
        ]:
            if (
                stamp
                and abs((stamp - reading.clock.instant(time)).total_seconds()) > _STAMP_TOLERANCE_SECONDS
            ):
                job, machine = segment.job[:200], segment.machine[:200]
                message = (
                    f"Job '{job}' has {edge} {time:.10g} on '{machine}', but its {edge}_at "
                    f"is time {reading.clock.time(stamp):.10g}; correct one or leave {edge}_at out."
                )
                yield solver.Violation("bad_times", message, (job,), machine, time=time)
