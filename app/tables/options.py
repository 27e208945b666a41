"""What a caller may say about a table that the table cannot say itself."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Literal

from app.models.fields import TimeUnit

DecimalMark = Literal["point", "comma"]
DateOrder = Literal["dmy", "mdy", "ymd"]


@dataclass(frozen=True)
class TableOptions:
    """Each option wins over what the file says. `read_table` reports a bad value as a fault."""

    capacities: Mapping[str, int] = field(default_factory=dict)
    """Units of each resource."""
    stage2_machines: Sequence[str] = ()
    """Ids of the identical stage-2 machines."""
    start: str | None = None
    """The date and time of time 0, with an offset unless `time_zone` is given."""
    time_zone: str | None = None
    """IANA name of the zone that the table's clock times are in."""
    time_unit: TimeUnit | None = None
    """The unit of plain numbers, and of the request."""
    decimal: DecimalMark | None = None
    """Settles 1,234."""
    date_order: DateOrder | None = None
    """Settles 03/04/2027."""
    encoding: str | None = None
    """The code page of a CSV file, such as cp1250."""
    sheet: str | None = None
    """The sheet of a workbook that holds the jobs."""
