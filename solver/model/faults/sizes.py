"""Lists that are too long, and ids that are malformed or used twice."""

from collections.abc import Iterator

from solver.model import limits
from solver.model.errors import Fault
from solver.model.faults.equipment import equipment
from solver.model.faults.values import NAMES, is_name, quoted
from solver.model.line import Line
from solver.model.routings import by_machine

_ID_SPACES = {
    "job": ["jobs"],
    "machine": ["machines", "stage2_machines"],
    "resource": ["resources"],
    "calendar": ["calendars"],
}


def size_faults(line: Line) -> Iterator[Fault]:
    for path, what, count, most in _sizes(line):
        if count > most:
            yield Fault(path, f"There are {count:,} {what}; send at most {most:,}.")


def _sizes(line: Line) -> Iterator[tuple[tuple[str | int, ...], str, int, int]]:
    yield ("jobs",), "jobs", len(line.jobs), limits.MAX_JOBS
    yield ("machines",), "machines", len(line.all_machines), limits.MAX_MACHINES
    yield ("stage2_machines",), "stage-2 machines", len(line.stage2_machines), limits.MAX_STAGE2_MACHINES
    yield ("resources",), "resources", len(line.resources), limits.MAX_RESOURCES
    yield ("jobs",), "operations", sum(len(job.operations) or 2 for job in line.jobs), limits.MAX_OPERATIONS
    yield ("jobs",), "pairs of an operation and a machine", _pairs(line), limits.MAX_PAIRS
    yield ("jobs",), "ids in after", sum(len(job.after) for job in line.jobs), limits.MAX_LINKS
    for index, job in enumerate(line.jobs):
        if job.operations or job.attributes:
            for field, most in [("operations", limits.MAX_ROUTING), ("attributes", limits.MAX_ATTRIBUTES)]:
                yield (
                    ("jobs", index, field),
                    f"{field} in job {quoted(job.id)}",
                    len(getattr(job, field)),
                    most,
                )
    windows = sum(len(item.downtime) for items in equipment(line).values() for item in items)
    yield (), "downtime windows", windows, limits.MAX_WINDOWS
    pairs = sum(len(row) for rule in line.setup_rules for row in rule.from_to.values())
    yield ("setup_rules",), "from_to entries", pairs, limits.MAX_SETUP_TIMES
    yield ("calendars",), "calendars", len(line.calendars), limits.MAX_CALENDARS
    for index, calendar in enumerate(line.calendars):
        for field, most in [("shifts", limits.MAX_SHIFTS), ("holidays", limits.MAX_HOLIDAYS)]:
            what = f"{field} in calendar {quoted(calendar.id)}"
            yield ("calendars", index, field), what, len(getattr(calendar, field)), most
    for field in ("segments", "setups") if line.previous else ():
        count = len(getattr(line.previous, field))
        yield ("previous", field), f"previous {field}", count, limits.MAX_PREVIOUS_SEGMENTS


def _pairs(line: Line) -> int:
    """The tests of the short form do not count, as their own limits keep them few enough."""
    tables = [operation.times for job in line.jobs for operation in job.operations]
    tables += [job.stage1_times for job in line.jobs]
    if not line.groups:
        return sum(map(len, tables))
    sizes = {names: len(by_machine(line, dict.fromkeys(names))) for names in set(map(tuple, tables))}
    return sum(sizes[tuple(times)] for times in tables)


def id_faults(line: Line) -> Iterator[Fault]:
    for kind, fields in _ID_SPACES.items():
        seen = set()
        for field in fields:
            for index, item in enumerate(getattr(line, field)):
                path = (field, index, "id")
                if not is_name(item.id):
                    yield Fault(path, f"The {kind} id {quoted(item.id)} must be {NAMES}.")
                elif item.id in seen:
                    yield Fault(path, f"The {kind} id '{item.id}' is used twice; give each {kind} its own.")
                seen.add(item.id)
