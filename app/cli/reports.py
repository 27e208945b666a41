"""Results as a person reads them."""

from collections.abc import Iterator
from contextlib import suppress
from datetime import datetime, tzinfo

from app.cli.terminal import Cell, number, printable, table
from app.contract.fields import Objective
from app.contract.promising import Promise
from app.contract.result import Changes, Comparison, ScheduleResult, Segment, Tardiness, Verdict
from app.contract.what_if import Base, Scenario, WhatIf
from app.export.wording import SYMBOLS, puts_dues_first
from solver import Instance

_STOPS = {"time_limit": ", stopped by the time limit", "cancelled": ", stopped early"}
_MOST_NAMED = 20


def result_report(result: ScheduleResult, instance: Instance, zone: tzinfo | None) -> str:
    """The summary comes last, where a long table leaves it on the screen."""
    summary = (f"{label:<15}{printable(text)}" for label, text in _summary(result, instance))
    return "\n\n".join(
        [_plan(result, instance, zone), *_late_jobs(result, instance, zone), "\n".join(summary)]
    )


def _plan(result: ScheduleResult, instance: Instance, zone: tzinfo | None) -> str:
    has_names = any(operation.name for job in instance.jobs for operation in job.operations)

    def row(piece: Segment, kind: str) -> list[Cell]:
        start, end = (
            _when(piece["start"], piece.get("start_at"), zone),
            _when(piece["end"], piece.get("end_at"), zone),
        )
        return [
            piece["job"],
            piece["stage"],
            *[instance.operation(piece["job"], piece["stage"]).name or ""] * has_names,
            piece["machine"],
            start,
            end,
            ", ".join(piece["resources"]),
            kind,
        ]

    pieces = [(setup, "set-up") for setup in result.setups] + [(segment, "") for segment in result.segments]
    rows = [row(*entry) for entry in sorted(pieces, key=lambda entry: entry[0]["start"])]
    edges = _moments("start", instance), _moments("end", instance)
    return table(["job", "stage", *["operation"] * has_names, "machine", *edges, "resources", ""], rows)


def _late_jobs(result: ScheduleResult, instance: Instance, zone: tzinfo | None) -> Iterator[str]:
    if result.tardiness and result.tardiness.late_jobs:
        instants = {segment["end"]: segment.get("end_at") for segment in result.segments}
        late = sorted(result.jobs, key=lambda job: -(job.get("late_by") or 0))[: result.tardiness.late_jobs]
        rows: list[list[Cell]] = [
            [job["id"], _when(job["end"], instants.get(job["end"]), zone), job.get("late_by") or 0]
            for job in late
        ]
        yield table(["late job", _moments("end", instance), _lengths("late by", instance)], rows)
        yield "\n".join(printable(job.get("why_late") or "") for job in late)


def _summary(result: ScheduleResult, instance: Instance) -> Iterator[tuple[str, str]]:
    if result.tardiness:
        yield "Tardiness", _lateness(result.tardiness, instance)
    yield "Makespan", _makespan(result, instance, result.objective)
    if result.setups:
        yield "Set-up time", _length(sum(each["end"] - each["start"] for each in result.setups), instance)
    pauses = f", of which {_count(result.pauses, 'pause')}" if result.pauses else ""
    yield "Interruptions", f"{result.interruptions}{pauses}"
    if result.changes:
        yield "Changes", _moves(result.changes)
    yield "Bottleneck", result.bottleneck.message
    yield (
        "Solved",
        f"by {result.algorithm} in {result.solve_seconds:.2f} s{_STOPS.get(result.stopped_by, '')}",
    )
    for warning in result.warnings:
        yield "Warning", warning.message


def _moves(changes: Changes) -> str:
    names = _some(changes.jobs)
    operations = f"{changes.count} operations of " if changes.count > len(changes.jobs) else ""
    return f"{operations}{_count(len(changes.jobs), 'job')} moved{': ' if names else ''}{names}"


def _some(names: list[str]) -> str:
    return ", ".join(names[:_MOST_NAMED]) + (", ..." if names[_MOST_NAMED:] else "")


def promise_report(promise: Promise, instance: Instance, zone: tzinfo | None) -> str:
    offers = {"safe": promise.safe, "rush": promise.rush}
    columns: dict[str, list[Cell]] = {
        "offer": list(offers),
        _moments("end", instance): [_when(offer.end, offer.end_at, zone) for offer in offers.values()],
        "changes": [offer.result.changes.count for offer in offers.values() if offer.result.changes],
        "made late": [_some(offer.made_late) or "none" for offer in offers.values()],
    }
    warnings = (f"Warning ({name}): {w.message}" for name, own in offers.items() for w in own.result.warnings)
    return "\n".join([_columns(columns), *map(printable, warnings)])


def comparison_report(comparison: Comparison, instance: Instance) -> str:
    results = comparison.results
    bounded = [] if puts_dues_first(instance, results[0].objective) else results
    columns: dict[str, list[Cell]] = {
        "rule": [r.algorithm for r in results],
        _lengths("makespan", instance): [r.makespan for r in results],
        _lengths("lower bound", instance): [r.lower_bound for r in bounded],
        "gap %": [r.gap_percent for r in bounded],
        _lengths("tardiness", instance): [r.tardiness.total for r in results if r.tardiness],
        "late jobs": [r.tardiness.late_jobs for r in results if r.tardiness],
        "changes": [r.changes.count for r in results if r.changes],
        "interruptions": [r.interruptions for r in results],
        "seconds": [r.solve_seconds for r in results],
        "": ["best" if r.algorithm == comparison.best else "" for r in results],
    }
    best = next(result for result in results if result.algorithm == comparison.best)
    return "\n".join([_columns(columns), *(f"Warning: {printable(each.message)}" for each in best.warnings)])


def what_if_report(study: WhatIf, instance: Instance) -> str:
    plans: list[Base | Scenario] = [study.base, *study.scenarios]
    columns: dict[str, list[Cell]] = {
        "scenario": ["(as it is)", *(f"{each.kind} {each.id or '(all)'}" for each in study.scenarios)],
        _lengths("makespan", instance): [plan.makespan for plan in plans],
        _lengths("tardiness", instance): [plan.tardiness.total for plan in plans if plan.tardiness],
        "late jobs": [plan.tardiness.late_jobs for plan in plans if plan.tardiness],
        "gain %": [0, *(round(scenario.gain_percent, 1) for scenario in study.scenarios)],
        "at most %": [0, *(round(scenario.gain_at_most_percent, 1) for scenario in study.scenarios)],
    }
    return "\n".join([_columns(columns), "", *(printable(scenario.message) for scenario in study.scenarios)])


def verdict_report(verdict: Verdict, instance: Instance, objective: Objective | None) -> str:
    if verdict.gap_percent is not None:
        late = f" Its tardiness is {_lateness(verdict.tardiness, instance)}." if verdict.tardiness else ""
        return f"The plan is valid. Its makespan is {_makespan(verdict, instance, objective)}.{late}"
    rows = [[violation.kind, violation.message] for violation in verdict.violations]
    return f"{table(['kind', 'violation'], rows)}\n\nThe plan is not valid."


def _columns(columns: dict[str, list[Cell]]) -> str:
    """A table of those that apply."""
    filled = {name: cells for name, cells in columns.items() if cells}
    return table(list(filled), list(zip(*filled.values(), strict=True)))


def _lateness(tardiness: Tardiness, instance: Instance) -> str:
    total, bound = (_length(each, instance) for each in (tardiness.total, tardiness.lower_bound))
    quality = "optimal" if tardiness.status == "optimal" else f"the lower bound is {bound}"
    return f"{total} with {_count(tardiness.late_jobs, 'late job')} ({quality})"


def _count(count: int, thing: str) -> str:
    return f"{count} {thing}{'' if count == 1 else 's'}"


def _makespan(plan: ScheduleResult | Verdict, instance: Instance, objective: Objective | None) -> str:
    length, gap = _length(plan.makespan, instance), plan.gap_percent
    if not gap:
        return f"{length} (optimal)"
    if puts_dues_first(instance, objective):
        return f"{length} (the due dates come first)"
    share = f"{gap:,.0f}%" if gap >= 100 else f"{gap:.3g}%" if gap >= 0.01 else "under 0.01%"
    return f"{length} ({share} above the lower bound of {_length(plan.lower_bound, instance)})"


def _length(time: float, instance: Instance) -> str:
    return f"{number(time)} {SYMBOLS[instance.time_unit]}"


def _lengths(heading: str, instance: Instance) -> str:
    return f"{heading} ({SYMBOLS[instance.time_unit]})"


def _moments(heading: str, instance: Instance) -> str:
    """With a start, the column holds instants."""
    return heading if instance.start else _lengths(heading, instance)


def _when(time: float, instant: datetime | None, zone: tzinfo | None) -> Cell:
    if instant is None:
        return time
    with suppress(OverflowError):  # within a day of either end of the calendar
        instant = instant.astimezone(zone or instant.tzinfo)
    return instant.isoformat(" ", "seconds")
