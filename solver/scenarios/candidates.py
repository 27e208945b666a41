"""What is worth trying on a line, the likeliest first."""

from collections.abc import Iterator
from itertools import chain, zip_longest
from typing import NamedTuple

from solver.model.instance import Instance
from solver.model.result import Bottleneck
from solver.model.schedule import Schedule, Utilization
from solver.scenarios.additions import Kind, with_one_more
from solver.scenarios.hours import AddedShifts, Hours, with_shifts
from solver.scenarios.identical import without_identical_machines

_KINDS: dict[str, Kind] = {"resource": "resource", "machine": "machine", "stage2_machine": "tester"}


class Candidate(NamedTuple):
    kind: Kind
    id: str | None
    shifts: AddedShifts | None = None

    def added_to(self, line: Instance) -> Instance:
        """Raises `InvalidInputError` where that takes the line beyond a limit."""
        return (
            with_shifts(line, self.shifts) if self.shifts else with_one_more(line, self.kind, self.id or "")
        )


def candidates_for(plan: Schedule, bottleneck: Bottleneck) -> list[Candidate]:
    """Longer hours and more equipment alternate, each with the bottleneck first and then the busiest."""
    busiest = sorted(plan.utilization, key=lambda entry: (-entry.share, entry.kind != "resource"))
    # Resources are few, and one that is often away holds the line up without ever looking busy.
    busiest.sort(key=lambda entry: not (entry.kind == "resource" and entry.share))
    busiest.sort(key=lambda entry: not _is_part_of(bottleneck, entry, plan.instance))
    distinct = without_identical_machines(plan.instance, busiest)
    equipment = (Candidate(_KINDS[entry.kind], entry.id) for entry in distinct)
    return [each for each in chain(*zip_longest(_longer_hours(plan, busiest), equipment)) if each]


def _is_part_of(bottleneck: Bottleneck, entry: Utilization, line: Instance) -> bool:
    if entry.kind == "resource":
        return (bottleneck.kind, bottleneck.id) == ("resource", entry.id)
    if bottleneck.kind == "stage2":
        return entry.kind == "stage2_machine"
    return bottleneck.kind == "machines" and bottleneck.id in (
        entry.id,
        line.group_of.get(entry.id, entry.id),
    )


def _longer_hours(plan: Schedule, busiest: list[Utilization]) -> Iterator[Candidate]:
    """All calendars at once, as a machine gains nothing without its operator, and then each by itself."""
    line = plan.instance
    owners = {(False, each.id): each.calendar for each in line.all_machines}
    owners |= {(True, each.id): each.calendar for each in line.resources}
    used = dict.fromkeys(filter(None, (owners[entry.kind == "resource", entry.id] for entry in busiest)))
    calendars = {calendar.id: calendar for calendar in line.calendars}
    try:
        hours = {name: Hours(line, calendars[name], plan.makespan) for name in used}
    except OverflowError:  # within weeks of the year 1 or 9999
        return
    added: dict[Kind, AddedShifts] = {
        "overtime": {name: shifts for name, own in hours.items() if (shifts := own.overtime())},
        "extra_day": {name: shifts for name, own in hours.items() if (shifts := own.extra_day())},
    }
    yield from (Candidate(kind, None, shifts) for kind, shifts in added.items() if len(shifts) > 1)
    for name in used:
        yield from (Candidate(kind, name, {name: own[name]}) for kind, own in added.items() if name in own)
