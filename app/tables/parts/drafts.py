"""A job as the tables give it, before it is written in one of the request's two forms."""

from dataclasses import dataclass, field

from app.tables.columns.table import Table
from app.tables.files.sheet import Row
from app.tables.parts.context import Json

# What the option `stage` makes of a work centre, beside "1" and "2".
LEFT_OUT, WAIT = "none", "wait"
DEFAULT_TESTER = "stage2"


@dataclass
class Operation:
    """`fields` has only what a cell says, so a flag may be there at its default."""

    times: dict[str, float]
    table: Table
    row: Row
    fields: Json = field(default_factory=dict)
    has_setup: bool = False
    stage: str | None = None


@dataclass
class Draft:
    """`terms` are the fields that both forms share. `of_stages` has `stage2_time` and the like."""

    terms: Json
    operations: list[Operation]
    table: Table
    row: Row
    of_stages: Json = field(default_factory=dict)
    is_from_routing: bool = False

    @property
    def has_stages(self) -> bool:
        """Whether the headers have said which times are those of which stage."""
        return self.operations[0].stage == "1"


@dataclass(frozen=True)
class Line:
    """The jobs of a request, with the machines and groups that they name."""

    jobs: list[Json]
    machines: list[str]
    testers: list[str]
