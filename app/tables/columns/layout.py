"""Tells from its header what a column is."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property, lru_cache
from itertools import islice
from typing import NamedTuple

from app.tables.cells.names import unescaped
from app.tables.columns.headings import LONGEST_HEADER, Heading, split_header, split_name
from app.tables.files.sheet import Row
from app.tables.units import Unit, plain, read_unit

MOST_COLUMNS = 2_000

# `Time unit` heads a column of units, not of times.
_HEADS_UNITS = re.compile(r"[\s_-](?:unit|einheit|unité|unidad)$", re.IGNORECASE)
# How ERPNext and Odoo mark the columns of an order's components, and those of its operations.
_OF_A_COMPONENT = re.compile(r"\((?:required )?items\)$|^(?:components|bom lines)/", re.IGNORECASE)
_OF_AN_OPERATION = re.compile(r"\(operations\)$|^(?:work orders|operations)/", re.IGNORECASE)


@dataclass(frozen=True)
class Role:
    """What a column can be. `spellings` has its other headers, best first, parted by commas.

    A named role comes once for each machine or resource, and its `patterns` find the name in a header.
    One that `repeats` may have several columns. An `incidental` one has headers that exports also use for
    other things, so a table is not refused for having two.
    """

    id: str
    spellings: str = ""
    label: str = ""
    timed: bool = False
    patterns: Sequence[str] = ()
    takes_aside: bool = False
    repeats: bool = False
    incidental: bool = False
    of_an_operation: bool = False


class Column(NamedTuple):
    role: Role
    position: int
    header: str
    unit: Unit | None = None
    name: str | None = None
    mapped: bool = False

    @property
    def key(self) -> str:
        name = self.position if self.role.repeats else self.name
        return self.role.id if name is None else f"{self.role.id}:{name}"


@dataclass(frozen=True)
class Layout:
    """The roles of one kind of table. Each entry of `required` lists roles of which one is needed."""

    roles: Sequence[Role]
    required: Sequence[Sequence[str]]
    example: str

    def has(self, role: Role) -> bool:
        return any(role.id == own.id for own in self.roles)

    def missing(self, columns: Sequence[Column]) -> list[str]:
        found = {column.role.id for column in columns}
        return [choices[0] for choices in self.required if found.isdisjoint(choices)]

    def columns(self, row: Row, mapped: Mapping[int, Column | None] | None = None) -> list[Column]:
        """A mapped column is what the mapping says, None for left out, and no other takes its role."""
        mapped = mapped or {}
        columns = [column for column in mapped.values() if column]
        headers = {position: text for position, text in header_texts(row).items() if position not in mapped}
        # Whatever follows `stage1:` is a name. Without the colon, `stage1_done` must not become one.
        for role in self._named:
            columns += _take_named(role, role.patterns[:1], headers)
        columns += self._take_known(headers, {column.role.id for column in columns})
        for role in self._named:
            if all(column.role is not role or column.mapped for column in columns):
                columns += _take_named(role, role.patterns[1:], headers)
        return sorted(columns, key=lambda column: column.position)

    def _take_known(self, headers: dict[int, str], taken: set[str]) -> list[Column]:
        """Each role gets the column with its best spelling, which is taken out of `headers`."""
        candidates: dict[str, list[tuple[int, Column]]] = {}
        for position, header in headers.items():
            for rank, role, unit in self._matches(header):
                candidates.setdefault(role.id, []).append((rank, Column(role, position, header, unit)))
        columns = []
        for role in (role for role in self.roles if role.id in candidates):
            free = [pair for pair in candidates[role.id] if pair[1].position in headers]
            best = min((rank for rank, _ in free), default=None)
            equals = [column for rank, column in free if rank == best and role.id not in taken]
            for column in equals[: 1 if role.incidental else None]:
                columns.append(column)
                del headers[column.position]
        return columns

    @cached_property
    def _named(self) -> list[Role]:
        return [role for role in self.roles if role.patterns]

    @cached_property
    def _spellings(self) -> dict[str, list[tuple[int, Role]]]:
        index: dict[str, list[tuple[int, Role]]] = {}
        for role in self.roles:
            spellings = [_squeezed(word) for word in role.spellings.split(",") if word]
            own = [] if role.patterns or _squeezed(role.id) in spellings else [_squeezed(role.id)]
            for rank, spelling in enumerate(dict.fromkeys(own + spellings)):
                index.setdefault(spelling, []).append((rank, role))
        return index

    def _matches(self, header: str) -> list[tuple[int, Role, Unit | None]]:
        """The roles that have this header, each with a rank: the less the header is bent, the lower."""
        for bent, (spelling, heading, aside) in enumerate(_readings(header)):
            if found := [
                pair for pair in self._spellings.get(spelling, ()) if _fits(pair[1], heading, aside)
            ]:
                penalty = 1000 * bent if bent > 1 else 0
                return [
                    (-1 if _is_its_own(role, header) else rank + penalty, role, unit_of(role, heading))
                    for rank, role in found
                    if not (role.incidental and _OF_A_COMPONENT.search(header))
                ]
        return []


def header_texts(row: Row) -> dict[int, str]:
    return {
        position: cell
        for position, cell in islice(row.cells.items(), MOST_COLUMNS + 1)
        if isinstance(cell, str) and len(cell) <= LONGEST_HEADER and not cell[0].isdecimal()
    }


def unit_of(role: Role, heading: Heading) -> Unit | None:
    """Where a time must have a unit that is understood, other text in brackets is refused by name."""
    if role.timed and heading.aside:
        return Unit(heading.aside, form="unknown")
    return heading.unit


def _is_its_own(role: Role, header: str) -> bool:
    """`Status (Operations)` comes before the order's `Status`."""
    return role.of_an_operation and bool(_OF_AN_OPERATION.search(header))


def _fits(role: Role, heading: Heading, aside: bool) -> bool:
    if aside:
        return role.takes_aside
    # A weight in kg is not what lateness costs, and `Operation (min)` is not an operation's number.
    unit = heading.unit
    return not unit or role.timed or unit.form == "%" or (role.takes_aside and unit.form == "amount")


@lru_cache(maxsize=4096)
def _readings(header: str) -> list[tuple[str, Heading, bool]]:
    heading = split_header(header)
    if heading.unit and heading.unit.form == "amount" and _HEADS_UNITS.search(header):
        return [(_squeezed(header), Heading(header), False)]
    # A header that is nothing but a unit, such as `Min per unit`, heads a time.
    only_unit = not heading.name and heading.unit and heading.unit.base
    name = "time" if only_unit else heading.name
    readings = [(header, Heading(header), False), (name, heading, False)]
    if heading.aside:
        readings.append((heading.bare_name, heading, True))
    if not only_unit and (lead := re.match(r"(\w+) (.+)", header)) and (unit := read_unit(lead[1])):
        readings.append((lead[2], Heading(lead[2], unit), False))
    if "/" in name:  # the field of a related record, as Odoo names it
        readings.append((name.rpartition("/")[2], heading, False))
    return [(_squeezed(text), heading, aside) for text, heading, aside in readings]


def _squeezed(text: str) -> str:
    return re.sub(r"[\s_.:'’*/-]+", "", plain(text.replace("#", "no").replace("°", "o")))


def _take_named(role: Role, patterns: Sequence[str], headers: dict[int, str]) -> list[Column]:
    forms = [re.compile(pattern, re.IGNORECASE | re.DOTALL) for pattern in patterns]
    matches = {at: found for form in forms for at, text in headers.items() if (found := form.fullmatch(text))}
    return [named_column(role, at, headers.pop(at), found[1]) for at, found in matches.items()]


def named_column(role: Role, position: int, header: str, text: str) -> Column:
    name, unit, _ = split_name(text) if role.timed else Heading(text)
    return Column(role, position, header, unit, unescaped(name))
