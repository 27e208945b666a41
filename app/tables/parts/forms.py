"""The last step: each job is written as operations, or in the short form where it fits two stages."""

from collections.abc import Sequence

from app.tables.cells.names import Names
from app.tables.faults import Report, quoted
from app.tables.options import Form
from app.tables.parts.context import Context
from app.tables.parts.drafts import DEFAULT_TESTER, Draft, Line
from app.tables.parts.long_form import long_job, long_operations
from app.tables.parts.machine_list import STAGES, MachineList
from app.tables.parts.orders import Orders
from app.tables.parts.short_form import OF_STAGE1, in_two_stages, short_job
from app.tables.parts.stages import MisfitError, ask_for_stages, settle_stages
from app.tables.preview import question

_FORMS = {"operations": "Each operation keeps its own", "short": "Only those of the first count"}


class FormWriter:
    """`named` are the testers that the options or the settings name."""

    def __init__(self, orders: Orders, listed: MachineList, named: Sequence[str], context: Context) -> None:
        self._orders, self._listed, self._named = orders, listed, list(named)
        self._context, self._report = context, context.report
        self._field = {machine.name: machine.field for machine in listed.machines}
        self._routed = [draft for draft in orders.drafts if not draft.has_stages]

    def line(self, form: Form | None) -> Line:
        orders = self._orders
        is_plain = not (orders.machines or self._listed.members) and all(
            "time" in draft.operations[0].table.columns and not draft.is_from_routing
            for draft in self._routed
        )
        if form == "short" or (form is None and is_plain):
            try:
                return self._in_two_stages(form)
            except MisfitError as misfit:
                self._tell_of(misfit, form)
        # A `form` from the sheet of settings means that flowshop wrote the file, so nothing is asked.
        if not orders.machines and (form is None or self._context.options.form):
            ask_for_stages(orders.centres, orders.stages, self._report, is_short=False)
            if is_plain and form and _of_later_operations(self._routed):
                self._ask_for_form(form)
        return self._as_written(form)

    def _tell_of(self, misfit: MisfitError, form: Form | None) -> None:
        if form:
            misfit.operation.table.fault(misfit.operation.row, "machine", str(misfit), "stage")
            self._report.raise_faults()
        if "2" in self._orders.stages.values():
            cause = str(misfit).partition(";")[0].partition(". ")[0].removesuffix(".")
            self._report.warn(f"The jobs are read as operations, since they do not fit two stages. {cause}")

    def _in_two_stages(self, form: Form | None) -> Line:
        orders, trial = self._orders, Report()
        stages = (
            dict(orders.stages) if orders.has_steps else dict.fromkeys(orders.centres, "1") | orders.stages
        )
        try:
            settle_stages(self._routed, stages, trial)
            machines, testers = ([name for name in orders.centres if stages.get(name) == at] for at in "12")
            self._check_against_the_list(machines, testers)
            first = next(iter(orders.machines + machines), "")
            drafts = [
                draft if draft.has_stages else in_two_stages(draft, stages, first, len(testers), trial)
                for draft in orders.drafts
            ]
        except MisfitError:
            if form:
                ask_for_stages(orders.centres, stages, self._report, is_short=True)
            raise
        self._report.adopt(trial)
        ask_for_stages(orders.centres, stages, self._report, is_short=True)
        if self._routed and not testers and "stage2_time" not in self._routed[0].operations[0].table.columns:
            self._report.warn("No work centre is at stage 2, so every order skips it")
        self._tell_of_losses(drafts)
        testers = self._with_named(orders.testers + testers, may_stand_in=bool(self._routed))
        return self._line(drafts, [True] * len(drafts), orders.machines + machines, testers)

    def _check_against_the_list(self, machines: list[str], testers: list[str]) -> None:
        if self._routed and not (machines or self._orders.machines):
            raise MisfitError(self._routed[0].operations[0], "No work centre is at stage 1; put one there.")
        for names, other in zip((machines, testers), reversed(STAGES), strict=True):
            for name in (name for name in names if self._field.get(name) == other):
                message = f"The list of machines has {quoted(name)} at the other stage."
                raise MisfitError(self._routed[0].operations[0], message)

    def _tell_of_losses(self, drafts: list[Draft]) -> None:
        lost = _of_later_operations(drafts)
        for field in sorted(lost):
            self._report.warn(
                "These are read for stage 1 only. With form=operations each operation keeps its own",
                field,
            )
        if lost:
            self._ask_for_form("short")

    def _ask_for_form(self, answer: Form) -> None:
        message = "What becomes of the resources and permissions of an order's later operations?"
        self._report.questions.append(question("form", message, _FORMS, answer))

    def _as_written(self, form: Form | None) -> Line:
        orders = self._orders
        testers = [name for name in orders.centres if orders.stages.get(name) == "2"]
        # A plant that has its testers among the other machines has no second stage.
        fits = all(self._field.get(name) != STAGES[0] for name in orders.testers)
        is_short = [form is None and fits and d.has_stages and not d.is_from_routing for d in orders.drafts]
        own = [name for name in orders.testers + testers if self._field.get(name) != STAGES[0]]
        testers = self._with_named(own, may_stand_in=False)
        planned = [name for name in orders.centres if orders.stages.get(name, "1") in ("1", "2")]
        others = [name for name in planned if name not in testers and self._field.get(name) != STAGES[1]]
        return self._line(orders.drafts, is_short, list(dict.fromkeys(orders.machines + others)), testers)

    def _with_named(self, testers: list[str], *, may_stand_in: bool) -> list[str]:
        named, known = self._named, Names(self._named, self._report)
        if named and may_stand_in and len(testers) == 1 and not known.find(testers[0]):
            self._report.warn(f"The stage-2 machines that are named stand in for {quoted(testers[0])}")
            return named
        # A tester that has times keeps the spelling that they use.
        own = Names((name for name in testers if name not in named), self._report)
        spelt = [name if name in testers else own.find(name) or name for name in named]
        return spelt + [name for name in dict.fromkeys(testers) if name not in spelt]

    def _line(
        self, drafts: list[Draft], is_short: list[bool], machines: list[str], testers: list[str]
    ) -> Line:
        members, origins = self._listed.members, self._context.origins
        known = Names(testers, self._report)
        testers = testers + [
            n for n, field in self._field.items() if field == STAGES[1] and not known.find(n)
        ]
        has_tests = any(is_short) or not drafts or any(map(_needs_testers, drafts))
        if has_tests and not testers:
            testers, machines = (
                [DEFAULT_TESTER],
                [n for n in machines if n != DEFAULT_TESTER or n in self._orders.machines],
            )
        at_stage2 = {machine for name in testers for machine in members.get(name, [name])}
        jobs = []
        for index, (draft, short) in enumerate(zip(drafts, is_short, strict=True)):
            origins.add(("jobs", index), draft.table, draft.row)
            if short:
                jobs.append(short_job(draft, at_stage2))
                continue
            operations = long_operations(draft, machines, testers, members)
            for place, operation in enumerate(operations):
                origins.add(("jobs", index, "operations", place), operation.table, operation.row)
            jobs.append(long_job(draft, operations))
        if any(
            each.has_setup and each.fields.get("preemptive") for draft in drafts for each in draft.operations
        ):
            self._report.warn("An operation that may be split pays its own set-up time only once")
        return Line(jobs, machines, testers)


def _of_later_operations(drafts: list[Draft]) -> set[str]:
    """The fields that the short form has for the first operation only."""
    later = (operation for draft in drafts for operation in draft.operations[1:])
    lost = {field for operation in later for field in OF_STAGE1 if field in operation.fields}
    waits = ([operation.fields.get("wait") for operation in draft.operations] for draft in drafts)
    return lost | {"wait" for first, *rest in waits if set(rest) - {first, None}}


def _needs_testers(draft: Draft) -> bool:
    return bool(draft.of_stages.get("stage2_time") or draft.of_stages.get("stage2_done"))
