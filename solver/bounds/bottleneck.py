"""What a plan is waiting for: the cause of its bound if the plan bears that out, or else of its last job."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from operator import attrgetter

import numpy as np

from solver.bounds.bound import Bound
from solver.explaining.delays import Spent, time_spent
from solver.model.line import Machine, Resource
from solver.model.presence import Presences
from solver.model.result import Bottleneck, BottleneckKind
from solver.model.schedule import Schedule
from solver.problem.arrays import Problem
from solver.problem.availability import MOST_UNITS

_FAR_ABOVE = 1.25  # times the bound; its cause says little about such a plan
_BUSY = 0.5  # of the time in which something is there; more of what works less is never advised
_MOST_FOLLOWED = 3  # jobs along `after`; each costs a pass over the plan
_OWN_TIME = ("work", "release", "wait")
_AWAY = ("down", "closed")

_MORE: dict[BottleneckKind, str] = {
    "stage2": "shorter tests or another stage-2 machine",
    "machines": "more machine time or faster ones",
    "resource": "another unit of it",
}
_REPAIR = "work waits for the downtime to end, so shortening that"
_SETUPS = Bottleneck(
    "setups", None, "Set-ups limit the makespan: quicker changeovers or fewer families would help most."
)

Owners = Sequence[Machine | Resource]  # all of one kind


def bottleneck_of(schedule: Schedule, problem: Problem, bound: Bound) -> Bottleneck:
    kind, numbers = bound.cause
    if not schedule.segments:
        return Bottleneck("none", None, "There is no work to schedule, so nothing limits the makespan.")
    plan, instance = _Plan(schedule), schedule.instance
    if kind == "none" or schedule.makespan > _FAR_ABOVE * bound.value:
        return plan.behind_last_job()
    if kind == "setups":
        return _SETUPS
    if kind == "job":
        job = problem.job_ids[numbers[0]]
        return plan.behind_absences(job) if problem.has_downtime else _own_time(job)
    owners: Owners = (
        [instance.all_machines[each] for each in numbers]
        if kind == "machines"
        else [plan.resources[problem.resource_ids[numbers[0]]]]
    )
    if not plan.is_busy(owners):
        return plan.behind_last_job()
    return plan.named(owners, _REPAIR if plan.is_mostly_down(owners) else None)


def _own_time(job: str) -> Bottleneck:
    message = f"Job '{job}' limits the makespan: starting it sooner or shortening it would help most."
    return Bottleneck("job", job, message)


class _Plan:
    def __init__(self, schedule: Schedule) -> None:
        self._schedule, self._instance = schedule, schedule.instance
        self._machines = {machine.id: machine for machine in self._instance.all_machines}
        self.resources = {resource.id: resource for resource in self._instance.resources}

    def is_busy(self, owners: Owners) -> bool:
        is_resource, names = isinstance(owners[0], Resource), {owner.id for owner in owners}
        entries = (each for each in self._schedule.utilization if (each.kind == "resource") == is_resource)
        return sum(each.busy for each in entries if each.id in names) >= _BUSY * self._time_there(owners)

    def is_mostly_down(self, owners: Owners) -> bool:
        """Whether downtime takes more than half of their shifts."""
        if not any(owner.downtime for owner in owners):
            return False
        repaired = [replace(owner, downtime=()) for owner in owners]
        return 2 * self._time_there(owners) < self._time_there(repaired)

    def _time_there(self, owners: Owners) -> float:
        there, end = 0.0, self._schedule.makespan
        for presence in map(Presences(self._instance, end).of, owners):
            lengths = np.diff(np.append(presence.edges.clip(0, end), end))
            there += float(lengths @ np.minimum(presence.units, MOST_UNITS).astype(float))
        return there

    def behind_absences(self, job: str) -> Bottleneck:
        """For a job that would take about as long if it were alone."""
        spent = time_spent(self._schedule, [job])[job]
        own = [entry for entry in spent if entry[0].kind in (*_OWN_TIME, *_AWAY)]
        return self._longest(job, own) or _own_time(job)

    def behind_last_job(self) -> Bottleneck:
        job = last = max(self._schedule.segments, key=attrgetter("end")).job
        spent = time_spent(self._schedule, [job])[job]
        for _ in range(_MOST_FOLLOWED):
            if spent and spent[0][0].kind == "after":
                job = spent[0][0].id or job
                spent = time_spent(self._schedule, [job])[job]
        message = f"Job '{last}' ends last, and nothing that it waits for is busy most of the time."
        return self._longest(job, spent) or Bottleneck("job", last, message)

    def _longest(self, job: str, spent: Spent) -> Bottleneck | None:
        """The first of what the job spends most time on that is worth relieving."""
        by_owner: dict[tuple[bool, str], dict[str, float]] = defaultdict(lambda: defaultdict(float))
        for reason, time in spent:
            if reason.id is not None and reason.kind not in ("work", "after"):
                centre = (
                    reason.id if reason.is_resource else self._instance.group_of.get(reason.id, reason.id)
                )
                by_owner[reason.is_resource, centre][reason.kind] += time
        own = sum(time for reason, time in spent if reason.kind in _OWN_TIME)
        for (is_resource, name), times in sorted(by_owner.items(), key=lambda item: -sum(item[1].values())):
            if sum(times.values()) <= own:
                break
            if found := self._relief(self._owners(name, is_resource), times):
                return found
        return _own_time(job) if 2 * own >= sum(time for _, time in spent) else None

    def _owners(self, name: str, is_resource: bool) -> Owners:
        if is_resource:
            return [self.resources[name]]
        return [self._machines[each] for each in self._instance.groups.get(name, [name])]

    def _relief(self, owners: Owners, times: dict[str, float]) -> Bottleneck | None:
        queued = times["machine"] + times["resource"]
        if times["down"] > max(queued, times["closed"], times["setup"]):
            return self.named(owners, _REPAIR)
        if not self.is_busy(owners):
            return None
        if times["setup"] > max(queued, times["closed"]) or self._is_mostly_set_up(owners):
            return _SETUPS
        if times["closed"] and not queued:
            return self.named(owners, "work waits for the next shift, so longer hours")
        return self.named(owners)

    def _is_mostly_set_up(self, owners: Owners) -> bool:
        """As for a bound's cause: whether set-ups are a third of their time."""
        names = {owner.id for owner in owners if isinstance(owner, Machine)}
        setups, work = (
            sum(piece.end - piece.start for piece in pieces if piece.machine in names)
            for pieces in (self._schedule.setups, self._schedule.segments)
        )
        return 2 * setups >= work > 0

    def named(self, owners: Owners, advice: str | None = None) -> Bottleneck:
        kind, name, limits = self._subject(owners)
        return Bottleneck(kind, name, f"{limits} the makespan: {advice or _MORE[kind]} would help most.")

    def _subject(self, owners: Owners) -> tuple[BottleneckKind, str | None, str]:
        """Their kind, their id if they have one, and the start of a sentence."""
        instance, (first, *others) = self._instance, (owner.id for owner in owners)
        if isinstance(owners[0], Resource):
            return "resource", first, f"Resource '{first}' limits"
        if instance.uncounted_machines.issuperset([first, *others]):
            return "stage2", None, "Stage 2 limits"
        if not others:
            return "machines", first, f"Machine '{first}' limits"
        if (group := instance.group_of.get(first)) and all(instance.group_of.get(o) == group for o in others):
            return "machines", group, f"Work centre '{group}' limits"
        if len(owners) >= len(instance.machines):
            return "machines", None, f"The {'stage-1 ' * bool(instance.stage2_machines)}machines limit"
        more = f" and {len(others) - 1} more" if others[1:] else ""
        return "machines", None, f"The machines '{first}', '{others[0]}'{more} limit"
