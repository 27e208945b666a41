"""From the solver's results to the models that are sent back."""

from collections.abc import Iterable, Iterator

import solver
from app.contract.clock import Clock
from app.contract.result import (
    Bottleneck,
    Changes,
    JobSummary,
    PaperBounds,
    PlanWarning,
    ScheduleResult,
    Segment,
    Tardiness,
    Utilization,
)


def result_model(result: solver.Result, clock: Clock | None) -> ScheduleResult:
    schedule = result.schedule
    # The solver has checked its schedule, and validating each entry again would double the time taken here.
    return ScheduleResult.model_construct(
        algorithm=result.algorithm,
        status=result.status,
        stopped_by=result.stopped_by,
        makespan=result.makespan,
        lower_bound=result.lower_bound,
        gap_percent=result.gap_percent,
        stage1_makespan=schedule.stage1_makespan,
        interruptions=schedule.interruptions,
        solve_seconds=round(result.solve_seconds, 6),
        bounds=PaperBounds.model_validate(result.bounds),
        bottleneck=Bottleneck.model_validate(result.bottleneck),
        segments=list(written_segments(schedule.instance, schedule.segments, clock)),
        jobs=list(_written_jobs(result)),
        utilization=[Utilization.model_validate(entry) for entry in schedule.utilization],
        objective=result.objective,
        tardiness=Tardiness.model_validate(result.tardiness) if result.tardiness else None,
        setups=list(written_segments(schedule.instance, schedule.setups, clock, are_setups=True)),
        pauses=schedule.pauses,
        warnings=[PlanWarning.model_validate(warning) for warning in result.warnings],
        changes=Changes.model_validate(result.changes) if result.changes else None,
    )


def _written_jobs(result: solver.Result) -> Iterator[JobSummary]:
    late_by, explanations = result.schedule.late_by, solver.explain(result)
    for name, stage1_end, end, breaks in result.schedule.jobs:
        why = explanations.get(name)
        yield {
            "id": name,
            "stage1_end": stage1_end,
            "end": end,
            "interruptions": breaks,
            "late_by": late_by.get(name),
            "delays": why and [{"kind": kind, "id": owner, "time": time} for kind, owner, time in why.delays],
            "earliest_end": why and why.earliest_end,
            "why_late": why and why.why_late,
        }


def written_segments(
    instance: solver.Instance,
    pieces: Iterable[solver.Segment],
    clock: Clock | None,
    *,
    are_setups: bool = False,
) -> Iterator[Segment]:
    for job, stage, machine, start, end in pieces:
        held = (
            instance.setup_resources(machine)
            if are_setups
            else instance.operation(job, stage).units_on(machine)
        )
        segment: Segment = {
            "job": job,
            "stage": stage,
            "machine": machine,
            "start": start,
            "end": end,
            "resources": list(held),
        }
        if clock:
            segment["start_at"], segment["end_at"] = clock.instant(start), clock.instant(end)
        yield segment
