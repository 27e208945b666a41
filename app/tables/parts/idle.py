"""Warns of what the request has but cannot use, or of what is likely to have been forgotten."""

from collections.abc import Iterator

from app.tables.faults import Report, quoted
from app.tables.parts.context import Json
from app.tables.parts.drafts import DEFAULT_TESTER


def check_machines(request: Json, report: Report) -> None:
    testers = request.get("stage2_machines") or [{"id": DEFAULT_TESTER}]
    named = {name for job in request["jobs"] for name in _machines_of(job, testers)}
    machines = request["machines"] + testers
    used = [machine for machine in machines if machine["id"] in named or machine.get("group") in named]
    for machine in machines if request["jobs"] else ():
        if machine not in used and machine["id"] != DEFAULT_TESTER:
            report.warn(
                "No job can use these machines. Check that the orders spell them alike", quoted(machine["id"])
            )
    bare = [machine for machine in used if "calendar" not in machine]
    if len(bare) < len(used) and (2 * len(bare) <= len(used) or all(machine in testers for machine in bare)):
        for machine in bare:
            report.warn(
                "Unlike the others, these machines are on no calendar, and work day and night",
                quoted(machine["id"]),
            )


def _machines_of(job: Json, testers: list[Json]) -> Iterator[str]:
    for times in (
        job.get("stage1_times"),
        job.get("stage2_times"),
        *(o["times"] for o in job.get("operations", ())),
    ):
        yield from times or ()
    if job.get("stage2_time"):
        yield from (tester["id"] for tester in testers)


def calendars_in_use(
    calendars: list[Json], lists: dict[str, list[Json]], has_start: bool, report: Report
) -> list[Json]:
    used = {item.get("calendar") for items in lists.values() for item in items}
    for name in (calendar["id"] for calendar in calendars if calendar["id"] not in used):
        report.warn(
            "Nothing works to these calendars. Name them in the sheet 'machines' or 'resources'", quoted(name)
        )
    return calendars if has_start or used - {None} else []


def check_families(rules: list[Json], jobs: list[Json], report: Report) -> None:
    """A rule may name families that no job has, but one that differs only in case is likely a typo."""
    stated = [
        each["family"] for job in jobs for each in (job, *job.get("operations", ())) if "family" in each
    ]
    used = {*stated, *(job["id"] for job in jobs if "family" not in job)}
    of_rules = {
        family
        for rule in rules
        for families in (rule.get("to", ()), rule.get("from_to", ()), *rule.get("from_to", {}).values())
        for family in families
    }
    warning = "Families that differ only in letter case are different"
    spellings: dict[str, str] = {}
    for family in stated:
        if (first := spellings.setdefault(family.casefold(), family)) != family:
            report.warn(warning, f"{quoted(first)} and {quoted(family)}")
    loose = {family.casefold(): family for family in used}
    for family in sorted(of_rules - used):
        if near := loose.get(family.casefold()):
            report.warn(warning, f"{quoted(near)} and {quoted(family)}")
