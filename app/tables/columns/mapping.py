"""The option `column`: what the caller says a column is, as in `Laufzeit=time (h/pc)` or `Plan!Los=job`."""

import re
from collections import Counter
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from app.tables.cells.names import fold
from app.tables.columns.headings import LONGEST_HEADER, split_header
from app.tables.columns.job_roles import ITEM_PART, JOB_PART, ROLES
from app.tables.columns.layout import MOST_COLUMNS, Column, Layout, Role, named_column, unit_of
from app.tables.columns.sheets import LAYOUTS
from app.tables.faults import Report, TableError, TableFault, quoted, some
from app.tables.files.sheet import Cell, Padded, Row, Sheet, clean
from app.tables.preview import Question, question
from app.tables.units import Unit, read_unit

IGNORE = "ignore"

_ROLES = {role.id: role for layout in LAYOUTS.values() for role in layout.roles} | {r.id: r for r in ROLES}
# Several columns with one of these roles form one id.
_FURTHER_PART = {"job": JOB_PART, "item": ITEM_PART}
# Tables are joined by these, so a header that has one in the table of jobs has it in the others too.
_SHARED = ("job", "job_part", "item", "item_part", "routing")
_PAIR = re.compile(rf"(.*?)\s*=\s*({'|'.join([*_ROLES, IGNORE])})\s*(?::\s*(.*)|\((.+)\))?", re.DOTALL)
_LONGEST_KEY = 80


class _Entry(NamedTuple):
    role: Role | None
    name: str | None
    unit: Unit | None


class ColumnMapping:
    def __init__(self, entries: Mapping[str, _Entry]) -> None:
        self._entries = entries

    @classmethod
    def parse(cls, pairs: Sequence[str]) -> "ColumnMapping":
        if len(pairs) > MOST_COLUMNS:
            raise _fault(f"Map at most {MOST_COLUMNS:,} columns.")
        entries: dict[str, _Entry] = {}
        for key, entry in map(_parsed, pairs):
            if entries.setdefault(key, entry) != entry:
                raise _fault(f"The column {quoted(key)} is mapped twice; keep one.")
        return cls(entries)

    def split(self, sheets: Sequence[Sheet]) -> tuple["ColumnMapping", dict[Sheet, "ColumnMapping"]]:
        """The entries that name no sheet, and those of each sheet."""
        free, own = dict(self._entries), {}
        for sheet in sorted(sheets, key=lambda sheet: -len(sheet.name or "")):
            keys = [key for key in free if sheet.name and key.startswith(prefix_of(sheet))]
            own[sheet] = ColumnMapping({key.removeprefix(prefix_of(sheet)): free.pop(key) for key in keys})
        return ColumnMapping(free), own

    def __or__(self, other: "ColumnMapping") -> "ColumnMapping":
        return ColumnMapping({**self._entries, **other._entries})

    def of_row(self, row: Row) -> "ColumnMapping":
        return ColumnMapping({key: self._entries[key] for key in self._positions(row)})

    def beyond(self, row: Row, other: Layout) -> "ColumnMapping":
        """The entries for another table: those that the jobs' header `row` does not use, and shared ids."""
        taken = self._positions(row)
        return ColumnMapping(
            {
                key: entry
                for key, entry in self._entries.items()
                if key not in taken or (entry.role and entry.role.id in _SHARED and other.has(entry.role))
            }
        )

    def without(self, others: "ColumnMapping", row: Row) -> "ColumnMapping":
        """Without what other tables have taken, unless this row has it too."""
        gone = others._entries.keys() - self._positions(row).keys()
        return ColumnMapping({key: entry for key, entry in self._entries.items() if key not in gone})

    def __bool__(self) -> bool:
        return bool(self._entries)

    def by_header(self, row: Row) -> dict[int, Column | None]:
        """Those that name a cell of the row. Any row has a `#3`, so that cannot show the header."""
        return {position: self._column(key, position, row) for key, position in self._positions(row).items()}

    def apply(self, header: Row, sheet: str | None, report: Report) -> dict[int, Column | None]:
        positions = self._positions(header)
        for key in self._entries.keys() - positions.keys():
            if re.fullmatch(r"#[1-9]\d{0,4}", key):
                positions[key] = int(key[1:]) - 1
                continue
            keys = some([quoted(known) for known in column_keys(header).values()])
            message = f"The mapping names {quoted(key)}, which heads no column or several; use one of {keys}."
            report.fault(TableFault(message, sheet, header.number, option="column"))
        for position, count in Counter(positions.values()).items():
            if count > 1:
                report.fault(TableFault(f"The column #{position + 1} is mapped twice.", option="column"))
        columns = {position: self._column(key, position, header) for key, position in positions.items()}
        for role, part in _FURTHER_PART.items():
            same = [column for _, column in sorted(columns.items()) if column and column.role.id == role]
            columns |= {column.position: column._replace(role=part) for column in same[1:]}
        return columns

    def _positions(self, row: Row) -> dict[str, int]:
        if not self._entries:
            return {}
        exact: dict[str, list[int]] = {}
        loose: dict[str, list[int]] = {}
        for position, cell in list(row.cells.items())[:MOST_COLUMNS]:
            exact.setdefault(shown(cell), []).append(position)
            loose.setdefault(fold(shown(cell)), []).append(position)
        found = {key: exact.get(key) or loose.get(fold(key), []) for key in self._entries}
        return {key: positions[0] for key, positions in found.items() if len(positions) == 1}

    def _column(self, key: str, position: int, row: Row) -> Column | None:
        role, name, unit = self._entries[key]
        header = shown(row.cells.get(position, f"#{position + 1}"))[:LONGEST_HEADER]
        if role is None:
            return None
        if not role.patterns:
            unit = _completed(unit, unit_of(role, split_header(header)))
            return Column(role, position, header, unit, mapped=True)
        own = named_column(role, position, header, _after_prefix(role, header))
        if name is None:
            return own._replace(unit=_completed(unit, own.unit), mapped=True)
        given = named_column(role, position, header, name)
        return given._replace(unit=_completed(given.unit, own.unit or split_header(header).unit), mapped=True)


def prefix_of(sheet: Sheet) -> str:
    return f"{sheet.name}!"


def shown(cell: Cell) -> str:
    if isinstance(cell, float):
        return f"{cell:.15g}"
    return cell.shown if isinstance(cell, Padded) else "#ERROR" if isinstance(cell, tuple) else str(cell)


def column_keys(header: Row) -> dict[int, str]:
    texts = {position: shown(cell) for position, cell in header.cells.items()}
    counts = Counter(texts.values())
    return {
        position: text if _is_good_key(text) and counts[text] == 1 else f"#{position + 1}"
        for position, text in texts.items()
    }


def column_question(
    header: Row, prefix: str, position: int, message: str, roles: Mapping[str, str], assumed: str | None
) -> Question:
    """What a column is. `roles` has a label for each."""
    key = prefix + column_keys(header).get(position, f"#{position + 1}")
    choices = {f"{key}={role}": label for role, label in roles.items()}
    return question("column", message, choices, assumed and f"{key}={assumed}", key)


def _is_good_key(text: str) -> bool:
    return len(text) <= _LONGEST_KEY and "=" not in text and not re.fullmatch(r"#\d+", text)


def _after_prefix(role: Role, header: str) -> str:
    found = re.fullmatch(role.patterns[0], header, re.IGNORECASE | re.DOTALL)
    return found[1] if found else header


def _completed(given: Unit | None, own: Unit | None) -> Unit | None:
    """`/pc` alone keeps the header's hours."""
    if given and own and not (given.base or given.form or own.form):
        return Unit(own.text, own.base, given.pieces)
    return given or own


def _parsed(pair: str) -> tuple[str, _Entry]:
    if len(pair) > 2 * LONGEST_HEADER or not (parts := _PAIR.fullmatch(pair.strip())):
        roles = ", ".join([*(role.id for role in ROLES), IGNORE])
        raise _fault(f"{quoted(pair)} must be a header, '=' and a role, such as Los=job. Roles: {roles}.")
    key, role, name, unit_text = clean(parts[1]), _ROLES.get(parts[2]), parts[3], parts[4]
    if name is not None and not (role and role.patterns):
        raise _fault(f"In {quoted(pair)}, '{parts[2]}' takes no name.")
    unit = read_unit(unit_text) if unit_text else None
    if unit_text and not (unit and role and (role.timed or unit.form == "%")):
        raise _fault(
            f"In {quoted(pair)}, {quoted(unit_text)} is not a unit for '{parts[2]}', such as min or h/pc."
        )
    return key, _Entry(role, name and clean(name), unit)


def _fault(message: str) -> TableError:
    return TableError(TableFault(message, option="column"))
