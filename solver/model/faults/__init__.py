"""Finds what makes an instance malformed or contradictory, each in one sentence that names the way out."""

from itertools import chain, islice

from solver.model.errors import Fault
from solver.model.faults.calendars import calendar_faults
from solver.model.faults.equipment import equipment_faults
from solver.model.faults.jobs import job_faults
from solver.model.faults.links import link_faults
from solver.model.faults.planning import planning_faults
from solver.model.faults.running import running_faults
from solver.model.faults.setups import setup_faults
from solver.model.faults.sizes import id_faults, size_faults
from solver.model.limits import MOST_FAULTS
from solver.model.line import Line


def find_faults(line: Line) -> list[Fault]:
    if oversized := list(islice(size_faults(line), MOST_FAULTS)):
        return oversized
    finders = (
        id_faults,
        equipment_faults,
        calendar_faults,
        setup_faults,
        job_faults,
        link_faults,
        planning_faults,
    )
    faults = list(islice(chain.from_iterable(find(line) for find in finders), MOST_FAULTS))
    # Whether the running jobs can go on depends on the whole line, but on no other job.
    if len(faults) < MOST_FAULTS and all(fault.path[0] in ("jobs", "previous") for fault in faults):
        faulty = {fault.path[1] for fault in faults if fault.path[0] == "jobs"}
        faults += running_faults(line, [pair for pair in enumerate(line.jobs) if pair[0] not in faulty])
    return faults[:MOST_FAULTS]
