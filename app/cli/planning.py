"""The commands that solve, judge or generate in this process, with no service."""

import argparse
import json
import signal
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from pydantic_core import to_jsonable_python

import solver
from app.cli import files, reports
from app.cli.terminal import CommandError
from app.contract.advancing import AdvanceRequest, advanced_request
from app.contract.fields import Output
from app.contract.promising import PromiseRequest
from app.contract.reading import read
from app.contract.refusals import ProblemError, pointer
from app.contract.request import LONGEST_RUN_SECONDS, PlanRequest, ScheduleRequest
from app.contract.writing import result_model
from app.solving import byte_calls, operations
from app.solving.worker import supervisor


def run(args: argparse.Namespace) -> int:
    commands = {
        "solve": _solve,
        "compare": _compare,
        "what-if": _what_if,
        "promise": _promise,
        "validate": _validate,
        "advance": _advance,
        "generate": _generate,
    }
    try:
        return commands[args.command](args)
    except ProblemError as error:
        raise CommandError(
            *(f"{pointer(path)}: {text}" if path else text for path, text in error.faults)
        ) from None


def _solve(args: argparse.Namespace) -> int:
    outputs = {form: path for form, path in [(byte_calls.SVG, args.svg), (byte_calls.CSV, args.csv)] if path}
    for source in filter(None, [args.file, *args.more_files, args.previous]):
        files.check_outputs(source, list(outputs.values()))
    document, zone = files.read_source(args)
    _add_previous(document, args)
    reading = read(document, ScheduleRequest, LONGEST_RUN_SECONDS)
    with _ctrl_c_keeps_the_best():
        result = operations.solve(reading)
    model = result_model(result, reading.clock)
    # Neither a file that cannot be written nor a pipe that closes may cost the other its result.
    try:
        for form, path in outputs.items():
            drawn = byte_calls.draw(
                result.schedule, result.lower_bound, reading.request, form, zone, args.decimal or "point"
            )
            files.write(path, drawn)
    finally:
        print(_json(model) if args.json else reports.result_report(model, reading.instance, zone))
    return 0


def _add_previous(document: object, args: argparse.Namespace) -> None:
    if (
        args.previous
        and isinstance(document, dict)
        and isinstance(own := document.get("previous") or {}, dict)
    ):
        if own.get("segments") or own.get("setups"):
            raise CommandError(
                f"{args.file} has a previous plan of its own; remove it or leave out --previous."
            )
        document["previous"] = own | files.plan_pieces(args.previous)


def _promise(args: argparse.Namespace) -> int:
    document, zone = files.read_source(args)
    _add_previous(document, args)
    if isinstance(document, dict):
        if args.job is not None:
            document["job"] = args.job
        elif document.get("job") is None:
            raise CommandError("Say with --job which of the jobs is the new one.")
    reading = read(document, PromiseRequest, LONGEST_RUN_SECONDS)
    with _ctrl_c_keeps_the_best():
        offers = operations.promise(reading)
    print(_json(offers) if args.json else reports.promise_report(offers, reading.instance, zone))
    return 0


def _compare(args: argparse.Namespace) -> int:
    reading = read(files.read_source(args).document, ScheduleRequest, LONGEST_RUN_SECONDS)
    comparison = operations.compare(reading)
    print(_json(comparison) if args.json else reports.comparison_report(comparison, reading.instance))
    return 0


def _what_if(args: argparse.Namespace) -> int:
    reading = read(files.read_source(args).document, ScheduleRequest, LONGEST_RUN_SECONDS)
    with _ctrl_c_keeps_the_best():
        study = operations.what_if(reading)
    print(_json(study) if args.json else reports.what_if_report(study, reading.instance))
    return 0


def _request_with_plan(args: argparse.Namespace) -> Any:
    plan = args.more_files.pop() if args.more_files else None
    document = files.read_source(args).document
    if plan and isinstance(document, dict):
        if "segments" in document or "setups" in document:
            raise CommandError(f"{args.file} has segments of its own; remove them or leave out {plan}.")
        document |= files.plan_pieces(plan)
    return document


def _advance(args: argparse.Namespace) -> int:
    document = _request_with_plan(args)
    if isinstance(document, dict):
        if args.actuals and (document.get("lost") or document.get("progress")):
            raise CommandError(
                f"{args.file} has lost or progress of its own; remove that or leave out --actuals."
            )
        document |= files.actuals(args.actuals) if args.actuals else {}
        document |= {} if args.elapsed is None else {"elapsed": args.elapsed}
    reading = read(document, AdvanceRequest, LONGEST_RUN_SECONDS)
    print(
        json.dumps(
            advanced_request(document, reading, operations.advance(reading)), default=to_jsonable_python
        )
    )
    return 0


def _validate(args: argparse.Namespace) -> int:
    reading = read(_request_with_plan(args), PlanRequest, LONGEST_RUN_SECONDS)
    verdict, objective = operations.validate(reading), reading.request.options.objective
    print(_json(verdict) if args.json else reports.verdict_report(verdict, reading.instance, objective))
    return 0 if verdict.valid else 1


def _generate(args: argparse.Namespace) -> int:
    try:
        instance = solver.generate(args.jobs, args.machines, low=args.low, high=args.high, seed=args.seed)
    except solver.InvalidInputError as error:
        raise CommandError(*(f"--{fault.message}" for fault in error.faults)) from None
    print(json.dumps(generated_request(instance)))
    return 0


def generated_request(instance: solver.Instance) -> dict[str, object]:
    """For what `solver.generate` makes, which has no shop-floor fields."""
    return {
        "machines": [{"id": machine.id} for machine in instance.machines],
        "resources": [{"id": resource.id, "capacity": resource.capacity} for resource in instance.resources],
        "jobs": [
            {
                "id": job.id,
                "stage1_times": dict(job.stage1_times),
                "stage2_time": job.stage2_time,
                "resources": list(job.resources),
            }
            for job in instance.jobs
        ],
    }


def _json(model: Output) -> str:
    """In ASCII, which is the same JSON whatever the encoding of the terminal or the pipe."""
    return json.dumps(json.loads(model.to_json()))


@contextmanager
def _ctrl_c_keeps_the_best() -> Iterator[None]:
    def stop(*_: object) -> None:
        supervisor.stop.value = True
        signal.signal(signal.SIGINT, previous)

    previous = signal.signal(signal.SIGINT, stop)
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, previous)
        supervisor.stop.value = False
