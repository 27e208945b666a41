"""From the solver's results to the models that are sent back."""

import solver
from app.clock import Clock
from app.models.result import Bottleneck, JobSummary, PaperBounds, ScheduleResult, Segment, Utilization


def result_model(result: solver.Result, clock: Clock | None) -> ScheduleResult:
    schedule = result.schedule
    return ScheduleResult(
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
        segments=_segments(schedule, clock),
        jobs=[JobSummary.model_validate(job) for job in schedule.jobs],
        utilization=[Utilization.model_validate(entry) for entry in schedule.utilization],
    )


def _segments(schedule: solver.Schedule, clock: Clock | None) -> list[Segment]:
    needs = {job.id: list(job.resources) for job in schedule.instance.jobs}
    return [
        Segment(
            job=job,
            stage=stage,
            machine=machine,
            start=start,
            end=end,
            resources=needs[job] if stage == 1 else [],
            **({"start_at": clock.instant(start), "end_at": clock.instant(end)} if clock else {}),
        )
        for job, stage, machine, start, end in schedule.segments
    ]
