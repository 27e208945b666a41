"""A line whose input has been checked."""

from dataclasses import dataclass
from datetime import tzinfo
from functools import cached_property
from typing import get_args

from solver.model.errors import Fault, InvalidInputError
from solver.model.faults import find_faults
from solver.model.line import Job, Line, Machine, Objective, Operation, Resource, SetupRule, Window
from solver.model.presence import Presences
from solver.model.previous import Remains, remains_of
from solver.model.routings import Routing, by_machine, in_order_of_after, routing_of
from solver.model.shifts import zone_of

_DEFAULT_TESTER = Machine("stage2")


@dataclass(frozen=True)
class Instance(Line):
    """A line and its jobs. Building one raises `InvalidInputError` if they are malformed or contradict."""

    def __post_init__(self) -> None:
        for name in ("machines", "jobs", "resources", "setup_rules", "calendars"):
            object.__setattr__(self, name, tuple(getattr(self, name)))
        object.__setattr__(self, "stage2_machines", tuple(self.stage2_machines) or self._default_testers())
        if faults := find_faults(self):
            raise InvalidInputError(faults)

    def _default_testers(self) -> tuple[Machine, ...]:
        if self.jobs:
            is_wanted = not all(job.operations for job in self.jobs)
        else:  # a line of routings that has run out of jobs may have the name in use
            is_wanted = all(_DEFAULT_TESTER.id not in (each.id, each.group) for each in self.machines)
        return (_DEFAULT_TESTER,) * is_wanted

    @cached_property
    def routings(self) -> dict[str, Routing]:
        """Each job's operations by its id, in either form, with groups, families and progress spelt out."""
        return {job.id: routing_of(self, job) for job in self.jobs}

    def operation(self, job: str, stage: int) -> Operation:
        """The operation at that place of the job, from 1, as `routings` has it."""
        return self.routings[job][stage - 1]

    def has_place(self, job: str, stage: int, machine: str) -> bool:
        """Whether a known job has that stage and, in the short form, the machine is one of that stage."""
        if operations := self.job_by_id[job].operations:
            return 1 <= stage <= len(operations)
        return stage == (2 if machine in self.uncounted_machines else 1)

    @cached_property
    def jobs_in_turn(self) -> tuple[Job, ...]:
        """The jobs in topological order: each comes later than those of its `after`."""
        return in_order_of_after(self)

    @cached_property
    def job_by_id(self) -> dict[str, Job]:
        return {job.id: job for job in self.jobs}

    @cached_property
    def rule_by_machine(self) -> dict[str, SetupRule]:
        return dict(by_machine(self, {name: rule for rule in self.setup_rules for name in rule.machines}))

    @cached_property
    def has_due_dates(self) -> bool:
        return any(job.due is not None for job in self.jobs)

    @cached_property
    def remains(self) -> Remains | None:
        """What is left of `previous`."""
        return remains_of(self, self.routings, self.previous) if self.previous else None

    @property
    def time_zone(self) -> tzinfo | None:
        """`zone`, or else that of `start`."""
        return zone_of(self)

    def objective(self, asked: Objective | None = None) -> Objective:
        """The first aim: the one asked for, or else `tardiness` when any job has a due date."""
        if asked not in (None, *get_args(Objective)):
            message = f"There is no objective '{asked}'; use makespan or tardiness."
            raise InvalidInputError([Fault(("options", "objective"), message)])
        return asked or ("tardiness" if self.has_due_dates else "makespan")

    def setup_resources(self, machine: str) -> tuple[str, ...]:
        """A set-up on that machine holds one unit of each."""
        rule = self.rule_by_machine.get(machine)
        return tuple(rule.resources) if rule else ()

    def absences(self, owner: Machine | Resource, until: float) -> list[Window]:
        """When it is off its calendar or down, from 0 to `until`, in order. `units` None means all."""
        return Presences(self, until).of(owner).absences(until)
