"""What is wrong with a table, and where; what was assumed; and what only its owner can say."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import NamedTuple

from app.contract.refusals import MOST_FAULTS
from app.tables.preview import Preview, Question

_LONGEST_MESSAGE = 700
_MOST_EXAMPLES = 10_000


class TableFault(NamedTuple):
    """`row` counts as a spreadsheet does. `option` names the parameter of `/import` that settles it."""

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
        self.faults = tuple(
            fault._replace(
                message=cut(fault.message, _LONGEST_MESSAGE),
                sheet=fault.sheet and cut(fault.sheet),
                column=fault.column and cut(fault.column),
            )
            for fault in faults
        )
        self.preview: Preview | None = None
        self.questions: list[Question] = []

    def __str__(self) -> str:
        return "\n".join(map(str, self.faults))


class CellError(ValueError):
    """One value cannot be read. Whoever knows its place turns this into a fault."""

    def __init__(self, message: str, option: str | None = None) -> None:
        super().__init__(message)
        self.option = option


class Report:
    """Collects what the reply says beside the request, so that one reply has it all."""

    def __init__(self) -> None:
        self.preview: Preview | None = None
        self.questions: list[Question] = []
        self._faults: list[TableFault] = []
        self._warnings: dict[str, dict[str, None]] = {}

    def fault(self, fault: TableFault) -> None:
        # One value of an option settles every cell that asks for it, so the first cell speaks for them all.
        alone = fault.option in (None, "column") or all(fault.option != f.option for f in self._faults)
        if alone and fault not in self._faults:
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

    def adopt(self, trial: "Report") -> None:
        """The warnings of a reading that has turned out to be the right one."""
        for sentence, examples in trial._warnings.items():
            self._warnings.setdefault(sentence, {}).update(examples)

    def warn(self, sentence: str, example: str = "") -> None:
        """The same sentence comes once, followed by the first few of its examples."""
        examples = self._warnings.setdefault(sentence, {})
        if example and len(examples) < _MOST_EXAMPLES:
            examples[example] = None

    @property
    def warnings(self) -> list[str]:
        return [
            f"{sentence}: {some(list(examples))}." if examples else f"{sentence}."
            for sentence, examples in self._warnings.items()
        ]


def some(items: Sequence[str], most: int = 8) -> str:
    distinct = list(dict.fromkeys(items))
    rest = len(distinct) - most
    more = " and many more" if len(distinct) == _MOST_EXAMPLES else f" and {rest:,} more"
    return ", ".join(distinct[:most]) + (more if rest > 0 else "")


def cut(text: str, most: int = 60) -> str:
    return text if len(text) <= most else f"{text[: most - 3]}..."


def quoted(value: object) -> str:
    return f"'{cut(str(value))}'"
