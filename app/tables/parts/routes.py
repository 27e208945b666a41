"""Sorts the rows of an order or an item into steps that follow each other, and their alternatives."""

import re
from collections.abc import Iterable, Iterator, Mapping
from itertools import groupby
from typing import NamedTuple

from app.tables.cells.names import Names, as_text
from app.tables.columns.mapping import IGNORE, shown
from app.tables.columns.table import Table
from app.tables.columns.work_tables import WORK_CENTRES
from app.tables.faults import TableError, TableFault, quoted, some
from app.tables.files.sheet import Cell, Row
from app.tables.parts.context import Context
from app.tables.parts.drafts import DEFAULT_TESTER, LEFT_OUT, WAIT
from app.tables.parts.machine_list import MachineList
from app.tables.parts.totals import is_total_of_operations
from app.tables.preview import question

NUMBER = re.compile(r"(?:op|ag|stage|step|stufe)?[ .-]*(\d{1,15}(?:\.\d+)?)", re.IGNORECASE)

_MOST_CENTRES = 1_000
_IDS = ("job_part", "item_part", "item", "routing")
_WORDS = {"job": "order", "item": "item", "routing": "routing"}


class Step(NamedTuple):
    """A work centre that can do an operation. `key` is the column of its time."""

    centre: str
    row: Row
    key: str = "time"


# The operations of an order, in their sequence, each with its alternatives.
Route = list[list[Step]]


class Centres:
    """The work centres that the work names, in the spelling of the list of machines."""

    def __init__(self, listed: MachineList, context: Context) -> None:
        self.listed = listed
        self.used = Names((), context.report)

    def name(self, cell: Cell) -> str:
        return self.add(as_text(cell))

    def add(self, name: str) -> str:
        if len(self.used.all) > _MOST_CENTRES:
            raise TableError(TableFault(f"The table names more than {_MOST_CENTRES:,} work centres."))
        if (name := self.spelling(name)) in self.used:
            return name
        return (name not in self.listed.names and self.used.find(name)) or self.used.add(name)

    def spelling(self, name: str) -> str:
        if self.listed.is_complete and name != DEFAULT_TESTER:
            return self.listed.names.choose(name, "a machine or a group of the plant")
        return self.listed.names.find(name) or name


def rows_by_owner(table: Table, key: str, context: Context) -> dict[str, list[Row]]:
    """By the id in `key`. Many systems write an order's id, item and quantity in its first row only."""
    owners: dict[str, list[Row]] = {}
    above: list[Row] = []
    ids = [column.position for column in table.of_role(*_IDS)]
    quantities = [
        column.position for column in table.of_role("quantity" if key == "job" else "base_quantity")
    ]
    position = table.columns[key].position
    for row in table.rows:
        if is_total_of_operations(table, row, key, above, context):
            table.leave_out(row, "Totals, and rows with neither an operation nor a work centre,")
            continue
        if position not in row.cells and above:
            context.report.warn(f"Rows with no {_WORDS[key]} belong to the {_WORDS[key]} above them")
            row.cells[position] = above[-1].cells[position]
        if above and row.cells.get(position) == above[-1].cells[position]:
            _carry(above[-1], row, ids)
        owner = table.id_in(row, key, if_empty=f"give the {_WORDS[key]}'s id, or delete the row")
        if owner is not None:
            above = owners.setdefault(owner, [])
            _carry(above[-1] if above else row, row, ids + quantities)
            above.append(row)
    return owners


def _carry(source: Row, row: Row, positions: list[int]) -> None:
    for position in positions:
        if position in source.cells:
            row.cells.setdefault(position, source.cells[position])


class StepRow(NamedTuple):
    """`place` orders the operations, and `label` tells them apart."""

    step: Step
    place: str
    label: str


class RouteReader:
    def __init__(self, table: Table, centres: Centres, context: Context) -> None:
        self._table, self._centres, self._context = table, centres, context
        self._answer, self._report = context.options.work_centres, context.report
        self._keys: list[str] = [key for key in ("sequence", "operation") if key in table.columns]
        if not self._keys and "stage" in table.columns:
            self._keys = ["stage"]
        self._has_asked = False

    @property
    def has_steps(self) -> bool:
        """Whether anything tells one operation from the next."""
        return bool(self._keys) or self._answer == "steps"

    def steps(self, rows: list[Row], centre: str | None = None) -> list[StepRow]:
        """`centre` is for routings that name none."""
        table, read = self._table, []
        for row in rows:
            if all(table.cell(row, own) is None for own in ("machine", "time", *self._keys)):
                continue
            words = self._words(row)
            own = centre or table.read(row, "machine", self._centres.name, if_empty="name the work centre")
            if own is not None and words is not None:
                read.append(StepRow(Step(own, row), words[0], words[-1]))
        return read

    def _words(self, row: Row) -> list[str] | None:
        """A sequence may be empty beside an operation."""
        table, keys = self._table, self._keys
        last = table.read(row, keys[-1], as_text, if_empty="name or number the operation") if keys else ""
        first = table.read(row, keys[0], as_text) if len(keys) > 1 else last
        return None if last is None else [_same(first or ""), _same(last)]

    def route(self, owner: str, rows: list[StepRow], stages: Mapping[str, str]) -> Route:
        """`stages` has what the caller has said of the work centres."""
        if not self._keys:
            return self._unnumbered(owner, [row.step for row in rows], stages)
        if len(self._keys) > 1:
            rows = self._by_both(owner, rows)
        if all(NUMBER.fullmatch(row.place) for row in rows):
            rows = sorted(rows, key=lambda row: float(row.place))
            parts = [list(part) for _, part in groupby(rows, lambda row: row.place)]
        else:
            parts = [rows]
        return [steps for part in parts for steps in self._by_label(owner, part)]

    def _by_both(self, owner: str, rows: list[StepRow]) -> list[StepRow]:
        """A sequence orders named operations. Beside numbered ones it may be one of SAP's parallel ones."""
        if not all(NUMBER.fullmatch(row.label) for row in rows):
            return rows
        pairs = sorted({(float(row.label), row.place) for row in rows})
        places = [place for _, place in pairs]
        if len(set(places)) == 1 or not all(map(NUMBER.fullmatch, places)):
            return [row._replace(place=row.label) for row in rows]
        is_a_count = len(set(places)) == len(pairs) == len({label for label, _ in pairs})
        if not is_a_count or places != sorted(places, key=float):
            self._refuse_sequences(owner, rows[-1].step.row)
        return rows

    def _refuse_sequences(self, owner: str, row: Row) -> None:
        table = self._table
        sequence, operation = table.columns["sequence"], table.columns["operation"]
        if sequence.mapped:
            return
        both = f"{quoted(sequence.header)} and {quoted(operation.header)}"
        roles = {
            "sequence": f"By {quoted(sequence.header)} first",
            IGNORE: f"By {quoted(operation.header)} alone",
        }
        table.ask(sequence.position, f"{both} disagree. In which order are the operations done?", roles)
        message = (
            f"For {quoted(owner)}, {both} do not give one order of operations. Keep the rows of one "
            "sequence, leave that column out, or give it the role 'sequence' to do them one after the other."
        )
        table.fault(row, "sequence", message, "column")
        self._report.raise_faults()

    def _by_label(self, owner: str, rows: list[StepRow]) -> Iterator[list[Step]]:
        """Groups into operations the rows that have the same place, or no numbered one."""
        runs = [(label, [row.step for row in run]) for label, run in groupby(rows, lambda row: row.label)]
        by_label: dict[str, list[Step]] = {}
        for label, steps in runs:
            by_label.setdefault(label, []).extend(steps)
        if all(map(NUMBER.fullmatch, by_label)):
            runs = sorted(by_label.items(), key=lambda pair: float(pair[0]))
        elif len(by_label) > 1:
            self._report.warn("Operations with no number are taken in the order of their rows")
            comes_back = any(len({step.centre for step in steps}) < len(steps) for steps in by_label.values())
            if len(by_label) < len(runs) and not comes_back:
                again = max(by_label.values(), key=len)
                runs = runs if self._are_steps(owner, again, "lie apart") else list(by_label.items())
        for _, steps in runs:
            cause = self._doubt(steps)
            yield from (
                ([step] for step in steps) if cause and self._are_steps(owner, steps, cause) else [steps]
            )

    def _doubt(self, steps: list[Step]) -> str | None:
        """Why the rows of what seems one operation may be several."""
        table = self._table
        if len(steps) == 1:
            return None
        if len({shown(table.cell(step.row, "operation_name") or "") for step in steps} - {""}) > 1:
            return "have different names"
        return "have only a sequence in common" if self._keys == ["sequence"] else None

    def _unnumbered(self, owner: str, steps: list[Step], stages: Mapping[str, str]) -> Route:
        cause = "have no column 'operation'"
        is_told = "stage2_time" in self._table.columns or all(step.centre in stages for step in steps)
        if len(steps) > 1 and not is_told and not self._answer:
            self._ask(owner, steps, None)
            message = (
                f"{quoted(owner)} has rows for {_listed(steps)}, and no column 'operation' says whether they "
                "are alternatives or follow each other. Add one, or say which (work_centres=steps)."
            )
            self._table.fault(steps[1].row, "machine", message, "work_centres")
            self._report.raise_faults()
        first, second, waits = (
            [s for s in steps if stages.get(s.centre, "1") == at] for at in ("1", "2", WAIT)
        )
        several = [part for part in (first, second) if len(part) > 1]
        if self._answer == "steps" and len(steps) > 1:
            several = [steps]
        if any(self._are_steps(owner, part, cause) for part in several):
            return [[step] for step in steps]
        left_out = [step for step in steps if stages.get(step.centre) == LEFT_OUT]
        return [part for part in (first, *([step] for step in waits), second, left_out) if part]

    def _are_steps(self, owner: str, steps: list[Step], cause: str) -> bool:
        self._ask(owner, steps, self._answer or "alternatives")
        if not self._answer:
            self._report.warn(
                f"Rows that {cause} are read as alternatives, of which only one is planned. "
                "If they follow each other, say so (work_centres=steps)",
                f"{_listed(steps)} of {quoted(owner)}",
            )
        return self._answer == "steps"

    def _ask(self, owner: str, steps: list[Step], answer: str | None) -> None:
        if not self._has_asked:
            message = f"How does {quoted(owner)} pass {_listed(steps)}?"
            self._report.questions.append(question("work_centres", message, WORK_CENTRES, answer))
        self._has_asked = True

    def stages_in_column(self, rows: Iterable[StepRow]) -> dict[str, str]:
        """A column `stage` gives the two stages if it has only 1 and 2, and one of them for each centre."""
        stages: dict[str, str] = {}
        for centre, row, _ in (each.step for each in rows) if "stage" in self._table.columns else ():
            number = NUMBER.fullmatch(self._table.read(row, "stage", as_text) or "")
            if not number or number[1] not in ("1", "2") or stages.setdefault(centre, number[1]) != number[1]:
                return {}
        return stages


def _same(word: str) -> str:
    """One spelling for a number, so that `020` and `Op 20` are one operation."""
    number = NUMBER.fullmatch(word)
    return f"{float(number[1]):f}" if number else word


def _listed(steps: list[Step]) -> str:
    return some([quoted(step.centre) for step in steps], most=4)
