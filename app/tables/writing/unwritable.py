"""The fields of a request that no sheet has room for."""

from collections.abc import Iterator

from app.contract.request import ScheduleRequest
from solver import Fault

JOB_FIELDS = ("operations", "after", "quantity", "attributes")
# Each takes a column of the sheet of jobs, and /import reads no more.
_MOST_MACHINES = 100
_WAY_OUT = "which a workbook cannot hold; keep the request as JSON."


def unwritable_fields(request: ScheduleRequest) -> Iterator[Fault]:
    if len(request.machines) > _MOST_MACHINES:
        yield Fault(("machines",), f"There are more than {_MOST_MACHINES} machines, {_WAY_OUT}")
    for index, job in enumerate(request.jobs):
        for field in JOB_FIELDS:
            if getattr(job, field) not in (None, [], {}):
                yield Fault(("jobs", index, field), f"Job '{job.id}' has the field {field}, {_WAY_OUT}")
    for field, machines in [("machines", request.machines), ("stage2_machines", request.stage2_machines)]:
        for index, machine in enumerate(machines):
            if machine.group is not None:
                yield Fault((field, index, "group"), f"Machine '{machine.id}' has a group, {_WAY_OUT}")
            if machine.setup_left is not None:
                yield Fault(
                    (field, index, "setup_left"), f"Machine '{machine.id}' has setup_left, {_WAY_OUT}"
                )
    for index, calendar in enumerate(request.calendars):
        if any(shift.dates for shift in calendar.shifts):
            yield Fault(("calendars", index), f"Calendar '{calendar.id}' has a shift on dates, {_WAY_OUT}")
    for field in ("segments", "setups") if request.previous else ():
        for index, piece in enumerate(getattr(request.previous, field)):
            if piece.stage > 2:
                message = f"The previous plan has job '{piece.job}' at stage {piece.stage}, {_WAY_OUT}"
                yield Fault(("previous", field, index, "stage"), message)
