"""What a plan is waiting for.

Where the due dates come first and are missed, that is what the late jobs wait for. Otherwise it is the cause
of the makespan's bound if the plan bears that out, or else what its last job waits for.
"""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from operator import attrgetter

import numpy as np

from solver.bounds.bound import Bound
from solver.explaining.delays import Spent, time_spent
from solver.explaining.shares import MOST_FOLLOWED, OWN_TIME, lateness_shares
from solver.model.line import Machine, Resource
from solver.model.presence import Presences
from solver.model.result import Bottleneck, BottleneckKind
from solver.model.schedule import Schedule
from solver.problem.arrays import Problem
from solver.problem.availability import MOST_UNITS

_FAR_ABOVE = 1.25  # times the bound; its cause says little about such a plan
_BUSY = 0.5  # of the time in which something is there; more of what works less is never advised
_MINOR = 0.25  # of the largest share of the lateness; what has less is not worth naming
_AWAY = ("down", "closed")

_MORE: dict[BottleneckKind, str] = {
    "stage2": "shorter tests or another stage-2 machine",
    "machines": "more machine time or shorter operations",
    "resource": "another unit of it",
}
_REPAIR = "work waits for the downtime to end, so shortening that"
# What a bottleneck does, for one and for several.
_LIMITS_MAKESPAN = "limits the makespan", "limit the makespan"
_DELAYS_JOBS = "holds up the late jobs", "hold up the late jobs"

Owners = Sequence[Machine | Resource]  # all of one kind
Centres = list[tuple[Owners, dict[str, float]]]  # each with the time spent on it, by the kind of delay


def bottleneck_of(schedule: Schedule, problem: Problem, bound: Bound) -> Bottleneck:
    kind, numbers = bound.cause
    if not schedule.segments:
        return Bottleneck("none", None, "There is no work to schedule, so nothing limits the makespan.")
    if problem.objective == "tardiness" and (found := behind_late_jobs(schedule)):
        return found
    plan, instance = _Plan(schedule, _LIMITS_MAKESPAN), schedule.instance
    if kind == "none" or schedule.makespan > _FAR_ABOVE * bound.value:
        return plan.behind_last_job()
    if kind == "setups":
        return plan.setups()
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


def behind_late_jobs(schedule: Schedule) -> Bottleneck | None:
    """None if no lateness costs anything."""
    waits, own = lateness_shares(schedule)
    if not own:
        return None
    job, plan = max(own, key=own.__getitem__), _Plan(schedule, _DELAYS_JOBS)
    centres = plan.by_centre(waits)
    largest = sum(centres[0][1].values()) if centres else 0.0
    if found := plan.first_relief(centres, max(own[job], _MINOR * largest)):
        return found
    if own[job] > _MINOR * largest:
        advice = "an earlier start, less work or a later due date would help most"
        return Bottleneck("job", job, f"Job '{job}' would be late even if it never queued: {advice}.")
    job = next(iter(own))
    idle = "nothing that holds up the late jobs is busy most of the time"
    return Bottleneck("job", job, f"Job '{job}' adds most to the lateness, and {idle}.")


def behind_last_job(schedule: Schedule) -> Bottleneck:
    return _Plan(schedule, _LIMITS_MAKESPAN).behind_last_job()


def _own_time(job: str) -> Bottleneck:
    message = f"Job '{job}' limits the makespan: starting it sooner or shortening it would help most."
    return Bottleneck("job", job, message)


class _Plan:
    def __init__(self, schedule: Schedule, effect: tuple[str, str]) -> None:
        self._schedule, self._instance, self._effect = schedule, schedule.instance, effect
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
        own = [entry for entry in spent if entry[0].kind in (*OWN_TIME, *_AWAY)]
        return self._longest(job, own) or _own_time(job)

    def behind_last_job(self) -> Bottleneck:
        job = last = max(self._schedule.segments, key=attrgetter("end")).job
        spent = time_spent(self._schedule, [job])[job]
        for _ in range(MOST_FOLLOWED):
            if spent and spent[0][0].kind == "after":
                job = spent[0][0].id or job
                spent = time_spent(self._schedule, [job])[job]
        message = f"Job '{last}' ends last, and nothing that it waits for is busy most of the time."
        return self._longest(job, spent) or Bottleneck("job", last, message)

    def _longest(self, job: str, spent: Spent) -> Bottleneck | None:
        """The first of what the job spends most time on that is worth relieving."""
        own = sum(time for reason, time in spent if reason.kind in OWN_TIME)
        if found := self.first_relief(self.by_centre(spent), own):
            return found
        return _own_time(job) if 2 * own >= sum(time for _, time in spent) else None

    def by_centre(self, spent: Spent) -> Centres:
        """The waits for each work centre and resource, the longest first."""
        by_owner: dict[tuple[str, bool], dict[str, float]] = defaultdict(lambda: defaultdict(float))
        for (kind, name, is_resource), time in spent:
            if name is not None and kind not in ("work", "after"):
                centre = name if is_resource else self._instance.group_of.get(name, name)
                by_owner[centre, is_resource][kind] += time
        centres = [(self._owners(*key), times) for key, times in by_owner.items()]
        return sorted(centres, key=lambda centre: -sum(centre[1].values()))

    def first_relief(self, centres: Centres, above: float) -> Bottleneck | None:
        """For the first that is worth relieving, of those whose waits add up to more than `above`."""
        reliefs = (self._relief(owners, times) for owners, times in centres if sum(times.values()) > above)
        return next(filter(None, reliefs), None)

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
            return self.setups()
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

    def setups(self) -> Bottleneck:
        advice = "quicker changeovers or fewer families"
        return Bottleneck("setups", None, f"Set-ups {self._effect[1]}: {advice} would help most.")

    def named(self, owners: Owners, advice: str | None = None) -> Bottleneck:
        kind, name, does = self._subject(owners)
        return Bottleneck(kind, name, f"{does}: {advice or _MORE[kind]} would help most.")

    def _subject(self, owners: Owners) -> tuple[BottleneckKind, str | None, str]:
        """Their kind, their id if they have one, and the start of a sentence."""
        instance, (first, *others), (does, do) = self._instance, (each.id for each in owners), self._effect
        if isinstance(owners[0], Resource):
            return "resource", first, f"Resource '{first}' {does}"
        if instance.uncounted_machines.issuperset([first, *others]):
            return "stage2", None, f"Stage 2 {does}"
        if not others:
            return "machines", first, f"Machine '{first}' {does}"
        if (group := instance.group_of.get(first)) and all(instance.group_of.get(o) == group for o in others):
            return "machines", group, f"Work centre '{group}' {does}"
        if len(owners) >= len(instance.machines):
            return "machines", None, f"The {'stage-1 ' * bool(instance.stage2_machines)}machines {do}"
        more = f" and {len(others) - 1} more" if others[1:] else ""
        return "machines", None, f"The machines '{first}', '{others[0]}'{more} {do}"
