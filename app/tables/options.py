"""What a caller may say about a table that the table cannot say itself."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Literal

from app.contract.fields import TimeUnit

DecimalMark = Literal["point", "comma"]
DateOrder = Literal["dmy", "mdy", "ymd"]
TimesPer = Literal["piece", "job"]
PriorityOrder = Literal["low_first", "high_first"]
Form = Literal["operations", "short"]
WorkCentres = Literal["steps", "alternatives"]
SetupTimes = Literal["added", "included"]


@dataclass(frozen=True)
class TableOptions:
    """The parameters of `/import`. Each wins over the file; `read_tables` reports a bad value as a fault."""

    capacities: Mapping[str, int] = field(default_factory=dict)
    stage2_machines: Sequence[str] = ()
    start: str | None = None
    time_zone: str | None = None
    time_unit: TimeUnit | None = None
    decimal: DecimalMark | None = None
    date_order: DateOrder | None = None
    encoding: str | None = None
    sheet: str | None = None
    columns: Sequence[str] = ()
    header_row: int | None = None
    times_per: TimesPer | None = None
    priority: PriorityOrder | None = None
    stages: Sequence[str] = ()
    form: Form | None = None
    work_centres: WorkCentres | None = None
    setup: SetupTimes | None = None
    tables: Sequence[str] = ()
