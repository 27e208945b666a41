"""From the solver's results to the models that are sent back."""

from collections.abc import Iterator

import solver
from app.contract.clock import Clock
from app.contract.result import Bottleneck, PaperBounds, ScheduleResult, Segment, Utilization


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
        segments=list(_segments(schedule, clock)),
        jobs=[
            {"id": name, "stage1_end": stage1_end, "end": end, "interruptions": interruptions}
            for name, stage1_end, end, interruptions in schedule.jobs
        ],
        utilization=[Utilization.model_validate(entry) for entry in schedule.utilization],
    )


def _segments(schedule: solver.Schedule, clock: Clock | None) -> Iterator[Segment]:
    needs = {job.id: list(job.resources) for job in schedule.instance.jobs}
    for job, stage, machine, start, end in schedule.segments:
        segment: Segment = {
            "job": job,
            "stage": stage,
            "machine": machine,
            "start": start,
            "end": end,
            "resources": needs[job] if stage == 1 else [],
        }
        if clock:
            segment["start_at"], segment["end_at"] = clock.instant(start), clock.instant(end)
        yield segment
