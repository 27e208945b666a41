"""Results as a person reads them."""

from contextlib import suppress
from datetime import datetime, tzinfo

from app.cli.terminal import Cell, number, printable, table
from app.contract.result import Comparison, ScheduleResult, Verdict

_STOPS = {"time_limit": ", stopped by the time limit", "cancelled": ", stopped early"}


def result_report(result: ScheduleResult, zone: tzinfo | None) -> str:
    """The summary comes last, where a long table leaves it on the screen."""
    rows: list[list[Cell]] = [
        [
            s["job"],
            s["stage"],
            s["machine"],
            _when(s["start"], s.get("start_at"), zone),
            _when(s["end"], s.get("end_at"), zone),
            ", ".join(s["resources"]),
        ]
        for s in result.segments
    ]
    stop = _STOPS.get(result.stopped_by, "")
    lines = [
        table(["job", "stage", "machine", "start", "end", "resources"], rows),
        "",
        f"Makespan       {number(result.makespan)} ({_quality(result.gap_percent, result.lower_bound)})",
        f"Interruptions  {result.interruptions}",
        f"Bottleneck     {printable(result.bottleneck.message)}",
        f"Solved         by {result.algorithm} in {result.solve_seconds:.2f} s{stop}",
    ]
    return "\n".join(lines)


def comparison_report(comparison: Comparison) -> str:
    header = ["rule", "makespan", "lower bound", "gap %", "interruptions", "seconds", ""]
    rows: list[list[Cell]] = [
        [r.algorithm, r.makespan, r.lower_bound, r.gap_percent, r.interruptions, r.solve_seconds]
        for r in comparison.results
    ]
    return table(header, [[*row, "best" if row[0] == comparison.best else ""] for row in rows])


def verdict_report(verdict: Verdict) -> str:
    if verdict.gap_percent is not None:
        quality = _quality(verdict.gap_percent, verdict.lower_bound)
        return f"The plan is valid. Its makespan is {number(verdict.makespan)} ({quality})."
    rows = [[violation.kind, violation.message] for violation in verdict.violations]
    return f"{table(['kind', 'violation'], rows)}\n\nThe plan is not valid."


def _quality(gap_percent: float, lower_bound: float) -> str:
    return f"{gap_percent:.3g}% above the lower bound of {number(lower_bound)}" if gap_percent else "optimal"


def _when(time: float, instant: datetime | None, zone: tzinfo | None) -> Cell:
    if instant is None:
        return time
    with suppress(OverflowError):  # within a day of either end of the calendar
        instant = instant.astimezone(zone or instant.tzinfo)
    return instant.isoformat(" ", "seconds")
