"""From the solver's results to the models that are sent back."""

from collections.abc import Iterator

import solver
from app.clock import Clock
from app.models.result import ScheduleResult


def result_model(result: solver.Result, clock: Clock | None) -> ScheduleResult:
    schedule = result.schedule
    # One call on plain values is quicker than building each entry's model in Python.
    return ScheduleResult.model_validate(
        {
            "algorithm": result.algorithm,
            "status": result.status,
            "stopped_by": result.stopped_by,
            "makespan": result.makespan,
            "lower_bound": result.lower_bound,
            "gap_percent": result.gap_percent,
            "stage1_makespan": schedule.stage1_makespan,
            "interruptions": schedule.interruptions,
            "solve_seconds": round(result.solve_seconds, 6),
            "bounds": result.bounds,
            "bottleneck": result.bottleneck,
            "segments": list(_segments(schedule, clock)),
            "jobs": schedule.jobs,
            "utilization": schedule.utilization,
        }
    )


def _segments(schedule: solver.Schedule, clock: Clock | None) -> Iterator[dict[str, object]]:
    needs = {job.id: job.resources for job in schedule.instance.jobs}
    for job, stage, machine, start, end in schedule.segments:
        held = needs[job] if stage == 1 else ()
        segment = {
            "job": job,
            "stage": stage,
            "machine": machine,
            "start": start,
            "end": end,
            "resources": held,
        }
        if clock:
            segment |= {"start_at": clock.instant(start), "end_at": clock.instant(end)}
        yield segment
