"""Which optional fields an instance uses, so that a method can be kept from those that it does not know."""

from collections.abc import Sequence
from dataclasses import MISSING, fields
from operator import attrgetter
from typing import Any

from solver.model.instance import Instance

# Labels and units, and what the arrays take in without a trace.
_HARMLESS = frozenset({"start", "zone", "time_unit", "family", "weight", "stage1_done", "stage2_done"})
# Nothing here makes work wait for anything but other work and its release.
PLAIN = _HARMLESS | {"stage2_time", "resources", "stage2_machines", "release"}
# What the LP's view of a problem describes exactly, or, for `preemptive`, knows that it relaxes.
FLOW = PLAIN | {"downtime", "calendar", "calendars", "preemptive", "running_on"}
# These rank the valid plans, and forbid none.
AIMS = frozenset({"due", "previous"})
# What the timing of a list knows. The LP's view relaxes each of them.
LIST = FLOW | AIMS | {"setup_rules", "demands", "stage2_times", "wait", "running_test"}
LIST |= {"may_pause", "min_piece", "time_step"}


def fields_in_use(instance: Instance) -> frozenset[str]:
    """Taken from the dataclasses, so a field that is added later shows up here unasked."""
    machines = (*instance.machines, *instance.stage2_machines)
    used = {
        name for items in ([instance], instance.jobs, machines, instance.resources) for name in _set(items)
    }
    testers = {tester.id for tester in instance.stage2_machines}
    if "running_on" in used and any(job.running_on in testers for job in instance.jobs):
        used.add("running_test")
    return frozenset(used)


def _set(items: Sequence[Any]) -> list[str]:
    names = []
    for field in fields(items[0]) if items else ():
        values = map(attrgetter(field.name), items)
        if field.default_factory is not MISSING or field.default == ():
            names += [field.name] * any(values)
        elif field.default is not MISSING:
            names += [field.name] * (list(values).count(field.default) < len(items))
    return names
