"""What is wrong with a table, and where."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import NamedTuple

from app.contract.refusals import MOST_FAULTS


class TableFault(NamedTuple):
    """`row` counts as a spreadsheet does. `option` names the field of `TableOptions` that settles it."""

    message: str
    sheet: str | None = None
    row: int | None = None
    column: str | None = None
    option: str | None = None

    def __str__(self) -> str:
        parts = [
            f"sheet '{self.sheet}'" if self.sheet else "",
            f"row {self.row}" if self.row else "",
            f"column '{self.column}'" if self.column else "",
        ]
        place = ", ".join(filter(None, parts))
        return f"{place[0].upper()}{place[1:]}: {self.message}" if place else self.message


class TableError(ValueError):
    """The table cannot be read without guessing. `faults` lists the causes."""

    def __init__(self, *faults: TableFault) -> None:
        super().__init__(*faults)
        self.faults = faults

    def __str__(self) -> str:
        return "\n".join(map(str, self.faults))


class CellError(ValueError):
    """One value cannot be read. Whoever knows its place turns this into a fault."""

    def __init__(self, message: str, option: str | None = None) -> None:
        super().__init__(message)
        self.option = option


class Report:
    """Collects faults, so that one reply has them all, and warnings."""

    def __init__(self) -> None:
        self._faults: list[TableFault] = []
        self._warnings: dict[str, list[str]] = {}

    def fault(self, fault: TableFault) -> None:
        # One option settles every cell that asks for it, so the first cell speaks for them all.
        if fault.option is None or all(fault.option != known.option for known in self._faults):
            self._faults.append(fault)
        if len(self._faults) == MOST_FAULTS:
            self.raise_faults()

    @contextmanager
    def option(self, name: str) -> Iterator[None]:
        """Blames the option for a value that cannot be read."""
        try:
            yield
        except CellError as error:
            self.fault(TableFault(f"The option {name}: {error}", option=error.option or name))

    def raise_faults(self) -> None:
        if self._faults:
            raise TableError(*sorted(self._faults, key=lambda fault: (fault.sheet or "", fault.row or 0)))

    def warn(self, sentence: str, example: str = "") -> None:
        """The same sentence comes once, followed by the first few of its examples."""
        self._warnings.setdefault(sentence, []).append(example)

    @property
    def warnings(self) -> list[str]:
        return [
            f"{sentence}: {some(examples)}." if any(examples) else f"{sentence}."
            for sentence, examples in self._warnings.items()
        ]


def some(items: Sequence[str], most: int = 8) -> str:
    distinct = list(dict.fromkeys(items))
    rest = len(distinct) - most
    return ", ".join(distinct[:most]) + (f" and {rest:,} more" if rest > 0 else "")


def quoted(value: object) -> str:
    text = str(value)
    return f"'{text}'" if len(text) <= 60 else f"'{text[:57]}...'"
