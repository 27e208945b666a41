"""Faults of what is reported from the floor."""

from collections.abc import Iterator, Sequence

from solver.model.errors import Fault
from solver.model.faults.values import is_count, quoted
from solver.model.instance import Instance
from solver.model.limits import MAX_TIME, MAX_WINDOWS
from solver.model.line import Lost, Progress


def lost_faults(instance: Instance, lost: Sequence[Lost], now: float) -> Iterator[Fault]:
    machines = {machine.id for machine in instance.all_machines}
    if len(lost) > MAX_WINDOWS:
        yield Fault(("lost",), f"There are {len(lost):,} entries in lost; send at most {MAX_WINDOWS:,}.")
    for index, entry in enumerate(lost):
        subject = f"The time lost on {quoted(entry.machine)} from {entry.start:.10g} to {entry.end:.10g}"
        if entry.machine not in machines:
            way_out = "give each of the group's machines an entry" * (entry.machine in instance.groups)
            yield Fault(
                ("lost", index, "machine"), f"{subject} is on no machine; {way_out or 'correct the id'}."
            )
        if not 0 <= entry.start <= MAX_TIME:
            yield Fault(("lost", index, "start"), f"{subject} must start between 0 and {MAX_TIME:g}.")
        elif not entry.start <= entry.end <= MAX_TIME:
            fault = f"must end after it starts, and by {MAX_TIME:g}; swap or correct the two"
            yield Fault(("lost", index, "end"), f"{subject} {fault}.")
        elif entry.start > now:
            fault = f"has not begun at time {now:.10g}; correct it, or give it as the machine's downtime"
            yield Fault(("lost", index, "start"), f"{subject} {fault}.")


def progress_faults(instance: Instance, progress: Sequence[Progress]) -> Iterator[Fault]:
    seen, occupants = set[str](), dict[str, str]()
    for index, entry in enumerate(progress):
        faults = list(_own_faults(instance, entry))
        if entry.job in seen:
            faults.append(
                Fault(("job",), "is given twice; keep the entry for the operation that it has reached")
            )
        elif not faults and entry.running_on is not None:
            other = occupants.setdefault(entry.running_on, entry.job)
            if other != entry.job:
                fault = f"has it running on {quoted(entry.running_on)}, as job {quoted(other)} is; keep one"
                faults.append(Fault(("running_on",), fault))
        seen.add(entry.job)
        for path, fault in faults:
            yield Fault(("progress", index, *path), f"The progress of job {quoted(entry.job)} {fault}.")


def _own_faults(instance: Instance, entry: Progress) -> Iterator[Fault]:
    if not 0 <= entry.done <= 1:
        yield Fault(("done",), f"has done {entry.done}; use a share from 0 to 1")
    if (routing := instance.routings.get(entry.job)) is None:
        yield Fault(("job",), "is for none of the jobs; correct the id")
    elif not is_count(entry.stage, 1, len(routing)):
        yield Fault(("stage",), f"is at stage {entry.stage}; use 1 to {len(routing)}")
    elif (machine := entry.running_on) is not None:
        times, running = routing[entry.stage - 1].times, f"has it running on {quoted(machine)}"
        if machine in instance.groups:
            yield Fault(("running_on",), f"{running}, which is a group; name the machine")
        elif machine not in times:
            yield Fault(("running_on",), f"{running}, which cannot run stage {entry.stage}; correct one")
        elif entry.done == 1 or 0 in times.values():
            yield Fault(("running_on",), f"{running} with no work left at that stage; drop running_on")
