"""What is valid, but may not be what the planner meant."""

from collections import defaultdict
from collections.abc import Collection, Iterator, Sequence
from dataclasses import replace
from math import inf, isclose

import numpy as np

from solver.model.freezing import Freed, Reason
from solver.model.instance import Instance
from solver.model.limits import MAX_TIME
from solver.model.line import Machine, OperationKey, Resource
from solver.model.numeric import Floats, Ints
from solver.model.presence import Presences
from solver.model.result import PlanWarning
from solver.model.schedule import Schedule
from solver.model.shifts import day_length
from solver.model.words import Words

_MOST_NAMED = 5
_WHY_FREED: dict[Reason, str] = {
    "unable": "as {} can no longer run them",
    "released_later": "as they reach {} only after it",
    "machine_down": "as {} is down until after it",
    "waits": "as they cannot start on {} until other work is done, which is not frozen",
}
# Windows that end on the same tick of their period are one series. Of a week, a tick is a second.
_TICKS_A_PERIOD = 7 * 86_400


def find_warnings(schedule: Schedule, freed: Collection[OperationKey] = ()) -> tuple[PlanWarning, ...]:
    """`freed` as in `find_freeze_violations`."""
    return (
        *_past_listed_downtime(schedule),
        *_freed_jobs(schedule.instance, freed),
        *_missed_pins(schedule),
        *_contradicting_progress(schedule.instance),
    )


def _missed_pins(schedule: Schedule) -> Iterator[PlanWarning]:
    instance, words = schedule.instance, Words(schedule.instance)
    frozen_until = _ends_of_frozen_work(schedule) if schedule.missed_pins else {}
    for (job, stage), late in schedule.missed_pins.items():
        pin = instance.operation(job, stage).pin
        assert pin
        message = f"Job '{job}' starts stage {stage} on '{pin.machine}' {words.duration(late)} after its pin"
        until = frozen_until.get(pin.machine, 0.0)
        if (pin.start or 0.0) < until <= (pin.start or 0.0) + late + (instance.time_step or 0.0):
            message += (
                f", behind frozen work that ends {words.at(until)}. Move the pin, or shorten the freeze."
            )
        else:
            message += ". Move the pin, or what stands in its way."
        yield PlanWarning("pin_missed", message, (job,), (pin.machine,))


def _ends_of_frozen_work(schedule: Schedule) -> dict[str, float]:
    """By machine."""
    remains = schedule.instance.remains
    frozen = remains.frozen.keys() - remains.overruling if remains else set()
    pieces = (piece for piece in schedule.segments if piece[:2] in frozen)
    return {piece.machine: piece.end for piece in sorted(pieces, key=lambda piece: piece.end)}


def _contradicting_progress(instance: Instance) -> Iterator[PlanWarning]:
    jobs = [
        job.id
        for job in instance.jobs
        if 0 < job.stage1_done < 1 and (job.stage2_done or job.running_on in instance.uncounted_machines)
    ]
    if jobs:
        message = (
            f"Stage 1 is only partly done, but counts as done, as the test has begun: {_listed(jobs)}. "
            "To plan the rest of stage 1, remove stage2_done and running_on."
        )
        yield PlanWarning("contradicting_progress", message, tuple(jobs))


def _freed_jobs(instance: Instance, unfit: Collection[OperationKey]) -> Iterator[PlanWarning]:
    if not (remains := instance.remains):
        return
    by_cause: dict[Freed, dict[str, None]] = defaultdict(dict)
    for key, cause in (remains.freed | {key: Freed(remains.frozen[key], "unable") for key in unfit}).items():
        if cause.reason != "pinned":  # which is just what the planner has asked for
            by_cause[cause][key[0]] = None
    for (machine, reason), jobs in by_cause.items():
        message = (
            f"Freed from the freeze, {_WHY_FREED[reason].format(_listed([machine]))}: {_listed([*jobs])}."
        )
        yield PlanWarning("frozen_job_freed", message, tuple(jobs), (machine,))


def _past_listed_downtime(schedule: Schedule) -> Iterator[PlanWarning]:
    instance = schedule.instance
    owners: tuple[Machine | Resource, ...] = (
        *instance.machines,
        *instance.stage2_machines,
        *instance.resources,
    )
    listed = [replace(owner, calendar=None) for owner in owners if len(owner.downtime) > 1]
    presences, day = Presences(instance, MAX_TIME), day_length(instance)
    overrun = [
        (owner, missing)
        for owner in listed
        if (missing := _first_missing(*presences.of(owner).shortages, day)) < schedule.makespan
    ]
    last_uses = _last_uses(schedule) if overrun else {}
    overrun = [(o, missing) for o, missing in overrun if last_uses.get((type(o), o.id), 0) > missing + 1e-6]
    if overrun:
        message = (
            f"The downtime listed for {_listed([owner.id for owner, _ in overrun])} repeats and then ends: "
            f"the plan works on past time {min(missing for _, missing in overrun):.10g}, when it would have "
            "come round again. List more of it, or use a calendar."
        )
        machines, resources = (
            tuple(owner.id for owner, _ in overrun if isinstance(owner, kind)) for kind in (Machine, Resource)
        )
        yield PlanWarning("past_listed_downtime", message, (), machines, resources)


def _first_missing(starts: Floats, ends: Floats, day: float) -> float:
    """When a window that comes round every day, every week or at even gaps first fails to be listed."""
    periods = [day, 7 * day]
    if len(ends) > 2 and isclose(ends[-1] - ends[-2], ends[-2] - ends[-3]):
        periods.append(ends[-1] - ends[-2])
    missing = inf
    for period in periods if len(ends) > 1 else ():
        # A change of the clocks moves either edge by an hour.
        drifts = (0, -day / 24, day / 24) if period in (day, 7 * day) else (0,)
        repeats = np.zeros(len(ends), dtype=bool)
        for drift in drifts:
            earlier = ends.searchsorted(ends - period + drift - 1e-6).clip(max=len(ends) - 1)
            off = starts - period - starts[earlier]
            # The first window may have begun before time 0.
            starts_alike = (np.abs(off[:, None] + drifts).min(axis=1) < 1e-6) | (
                (starts[earlier] == 0) & (off < 0)
            )
            repeats |= starts_alike & (np.abs(ends - period + drift - ends[earlier]) < 1e-6)
        firsts, lasts = _series(ends, np.flatnonzero(repeats), period, drifts)
        turns, half = starts[lasts] + period, (ends[lasts] - starts[lasts]) / 2
        while len(turns):
            # Friday's night is not missing when the weekend covers it.
            skipped = np.ceil(_time_still_down(starts, ends, turns + half) / period)
            if period == day:
                # Nor is a break on a day of the week that went without it before.
                week_ago = turns + half - 7 * day
                was_left_out = (starts[firsts] - day < week_ago) & (week_ago < ends[lasts])
                skipped = np.maximum(skipped, was_left_out & (_time_still_down(starts, ends, week_ago) == 0))
            missing = min(missing, float(turns[skipped == 0].min(initial=inf)))
            turns += period * skipped
            kept = (skipped > 0) & (turns < missing)
            turns, half, firsts, lasts = turns[kept], half[kept], firsts[kept], lasts[kept]
    return missing


def _series(ends: Floats, repeats: Ints, period: float, drifts: Sequence[float]) -> tuple[Ints, Ints]:
    """The first and the last repeat of each series, such as the lunches and the nights."""

    def tick(time: float) -> int:
        return round(float(time) / period * _TICKS_A_PERIOD)

    ticks = [tick(end) if end < inf else -1 for end in ends]
    listed = set(ticks)
    first_at = {ticks[window] % _TICKS_A_PERIOD: window for window in repeats[::-1]}
    last_at = {ticks[window] % _TICKS_A_PERIOD: window for window in repeats}

    def goes_on(last: int) -> bool:
        """After a change of the clocks. A series that already ran beside it is another one."""
        moved = {ticks[last] + tick(drift) for drift in drifts} - listed
        return any(last_at.get(end % _TICKS_A_PERIOD, last) > last for end in moved)

    ended = [(first_at[phase], last) for phase, last in last_at.items() if not goes_on(last)]
    firsts, lasts = np.array(ended, dtype=np.intp).reshape(-1, 2).T
    return firsts, lasts


def _time_still_down(starts: Floats, ends: Floats, times: Floats) -> Floats:
    window = starts.searchsorted(times, "right") - 1
    return np.where(window < 0, 0, np.maximum(0, ends[window] - times))


def _last_uses(schedule: Schedule) -> dict[tuple[type, str], float]:
    instance, uses = schedule.instance, {}
    pieces = [(piece, True) for piece in schedule.setups] + [(piece, False) for piece in schedule.segments]
    for (job, stage, machine, _, end), is_setup in sorted(pieces, key=lambda pair: pair[0].end):
        held = (
            instance.setup_resources(machine)
            if is_setup
            else instance.operation(job, stage).units_on(machine)
        )
        keys: list[tuple[type, str]] = [(Resource, name) for name in held]
        uses.update(dict.fromkeys([(Machine, machine), *keys], end))
    return uses


def _listed(names: Sequence[str]) -> str:
    more = f" and {len(names) - _MOST_NAMED:,} more" if names[_MOST_NAMED:] else ""
    return ", ".join(f"'{name:.200}'" for name in names[:_MOST_NAMED]) + more
