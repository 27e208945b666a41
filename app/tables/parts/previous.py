"""Reads the plan in force, from the sheets `previous` and `previous_setups` and the settings."""

from app.tables.cells.names import as_names, as_text
from app.tables.columns.table import Table
from app.tables.parts.context import Context, Json, given
from app.tables.parts.settings import Settings


def read_previous(
    segments: Table | None, setups: Table | None, settings: Settings, context: Context
) -> Json | None:
    fields = given(
        setups=setups and _pieces(setups, "setups", context),
        elapsed=settings.get("elapsed", context.numbers.duration),
        freeze=settings.get("freeze", context.moments.read),
        move_cost=settings.get("move_cost", context.numbers.duration),
    )
    if not (fields or (segments and segments.rows)):
        return None
    return {"segments": _pieces(segments, "segments", context) if segments else [], **fields}


def _pieces(table: Table, field: str, context: Context) -> list[Json]:
    context = context.of(table)
    edges = (
        context.moments.column(table, key, if_empty="write a time or a date") for key in ("start", "end")
    )
    pieces = []
    for index, (row, start, end) in enumerate(zip(table.rows, *edges, strict=True)):
        context.origins.add(("previous", field, index), table, row)
        pieces.append(
            given(
                job=table.read(row, "job", as_text, if_empty="name the job"),
                stage=table.read(
                    row, "stage", context.numbers.count, if_empty="write the operation's place, from 1"
                ),
                machine=table.read(row, "machine", as_text, if_empty="name the machine"),
                start=start,
                end=end,
                resources=table.read(row, "resources", as_names),
                start_at=table.read(row, "start_at", context.moments.instant),
                end_at=table.read(row, "end_at", context.moments.instant),
            )
        )
    return pieces
