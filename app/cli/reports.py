"""Results as a person reads them."""

from collections.abc import Iterator
from contextlib import suppress
from datetime import datetime, tzinfo

from app.cli.terminal import Cell, number, printable, table
from app.contract.result import Changes, Comparison, ScheduleResult, Segment, Tardiness, Verdict
from app.contract.what_if import Base, Scenario, WhatIf
from solver import Instance

_STOPS = {"time_limit": ", stopped by the time limit", "cancelled": ", stopped early"}
_MOST_NAMED = 20


def result_report(result: ScheduleResult, instance: Instance, zone: tzinfo | None) -> str:
    """The summary comes last, where a long table leaves it on the screen."""
    summary = (f"{label:<15}{printable(text)}" for label, text in _summary(result))
    return "\n\n".join([_plan(result, instance, zone), *_late_jobs(result, zone), "\n".join(summary)])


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
    return table(
        ["job", "stage", *["operation"] * has_names, "machine", "start", "end", "resources", ""], rows
    )


def _late_jobs(result: ScheduleResult, zone: tzinfo | None) -> Iterator[str]:
    if result.tardiness and result.tardiness.late_jobs:
        instants = {segment["end"]: segment.get("end_at") for segment in result.segments}
        late = sorted(result.jobs, key=lambda job: -(job.get("late_by") or 0))[: result.tardiness.late_jobs]
        rows: list[list[Cell]] = [
            [job["id"], _when(job["end"], instants.get(job["end"]), zone), job.get("late_by") or 0]
            for job in late
        ]
        yield table(["late job", "end", "late by"], rows)


def _summary(result: ScheduleResult) -> Iterator[tuple[str, str]]:
    if result.tardiness:
        yield "Tardiness", _lateness(result.tardiness)
    yield "Makespan", f"{number(result.makespan)} ({_quality(result.gap_percent, result.lower_bound)})"
    if result.setups:
        yield "Set-up time", number(sum(setup["end"] - setup["start"] for setup in result.setups))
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
    names = ", ".join(changes.jobs[:_MOST_NAMED]) + (", ..." if changes.jobs[_MOST_NAMED:] else "")
    operations = f"{changes.count} operations of " if changes.count > len(changes.jobs) else ""
    return f"{operations}{_count(len(changes.jobs), 'job')} moved{': ' if names else ''}{names}"


def comparison_report(comparison: Comparison) -> str:
    results = comparison.results
    columns: dict[str, list[Cell]] = {
        "rule": [r.algorithm for r in results],
        "makespan": [r.makespan for r in results],
        "lower bound": [r.lower_bound for r in results],
        "gap %": [r.gap_percent for r in results],
        "tardiness": [r.tardiness.total for r in results if r.tardiness],
        "late jobs": [r.tardiness.late_jobs for r in results if r.tardiness],
        "changes": [r.changes.count for r in results if r.changes],
        "interruptions": [r.interruptions for r in results],
        "seconds": [r.solve_seconds for r in results],
        "": ["best" if r.algorithm == comparison.best else "" for r in results],
    }
    best = next(result for result in results if result.algorithm == comparison.best)
    return "\n".join([_columns(columns), *(f"Warning: {printable(each.message)}" for each in best.warnings)])


def what_if_report(study: WhatIf) -> str:
    plans: list[Base | Scenario] = [study.base, *study.scenarios]
    columns: dict[str, list[Cell]] = {
        "one more": ["(as it is)", *(f"{scenario.kind} {scenario.id}" for scenario in study.scenarios)],
        "makespan": [plan.makespan for plan in plans],
        "tardiness": [plan.tardiness.total for plan in plans if plan.tardiness],
        "late jobs": [plan.tardiness.late_jobs for plan in plans if plan.tardiness],
        "gain %": [0, *(round(scenario.gain_percent, 1) for scenario in study.scenarios)],
        "at most %": [0, *(round(scenario.gain_at_most_percent, 1) for scenario in study.scenarios)],
    }
    return "\n".join([_columns(columns), "", *(printable(scenario.message) for scenario in study.scenarios)])


def verdict_report(verdict: Verdict) -> str:
    if verdict.gap_percent is not None:
        quality = _quality(verdict.gap_percent, verdict.lower_bound)
        late = f" Its tardiness is {_lateness(verdict.tardiness)}." if verdict.tardiness else ""
        return f"The plan is valid. Its makespan is {number(verdict.makespan)} ({quality}).{late}"
    rows = [[violation.kind, violation.message] for violation in verdict.violations]
    return f"{table(['kind', 'violation'], rows)}\n\nThe plan is not valid."


def _columns(columns: dict[str, list[Cell]]) -> str:
    """A table of those that apply."""
    filled = {name: cells for name, cells in columns.items() if cells}
    return table(list(filled), list(zip(*filled.values(), strict=True)))


def _lateness(tardiness: Tardiness) -> str:
    quality = (
        "optimal" if tardiness.status == "optimal" else f"the lower bound is {number(tardiness.lower_bound)}"
    )
    return f"{number(tardiness.total)} with {_count(tardiness.late_jobs, 'late job')} ({quality})"


def _count(count: int, thing: str) -> str:
    return f"{count} {thing}{'' if count == 1 else 's'}"


def _quality(gap_percent: float, lower_bound: float) -> str:
    return f"{gap_percent:.3g}% above the lower bound of {number(lower_bound)}" if gap_percent else "optimal"


def _when(time: float, instant: datetime | None, zone: tzinfo | None) -> Cell:
    if instant is None:
        return time
    with suppress(OverflowError):  # within a day of either end of the calendar
        instant = instant.astimezone(zone or instant.tzinfo)
    return instant.isoformat(" ", "seconds")
