"""Reads the files named on the command line, and writes the ones asked for."""

import argparse
import sys
from collections.abc import Iterable
from pathlib import Path
from typing import Any, NamedTuple
from zoneinfo import ZoneInfo

from app.cli.table_flags import TABLE_FLAGS
from app.cli.terminal import CommandError, printable
from app.contract.json_text import parse_json
from app.contract.refusals import ProblemError
from app.tables import File, TableError, TableOptions, find_zone, parse_capacities, read_tables
from app.tables.preview import Preview, SheetPreview

_ALSO_FOR = {"--time-zone": ", or to solve a request that has start", "--decimal": ", or goes with --csv"}
_SET_THE_FIELD = "; in a JSON request, set the field"


class Source(NamedTuple):
    """A request as JSON has it, and the zone in which its reader wants clock times, if one was named."""

    document: Any
    time_zone: ZoneInfo | None


def read_source(args: argparse.Namespace) -> Source:
    """The request in the files, with the options that the command line overrides."""
    files = [File(name, _read(name)) for name in (args.file, *args.more_files)]
    given = {
        flag: spec["dest"] for flag, spec in TABLE_FLAGS.items() if getattr(args, spec["dest"]) is not None
    }
    if len(files) == 1 and files[0].is_json:
        source = _json_request(files[0].data, args, given.keys())
    else:
        source = _tables(files, {name: getattr(args, name) for name in given.values()})
    document = source.document
    flags = {name: getattr(args, name, None) for name in ("algorithm", "seed", "time_limit", "objective")}
    if isinstance(document, dict) and isinstance(options := document.get("options") or {}, dict):
        document["options"] = options | {name: value for name, value in flags.items() if value is not None}
    return source


def plan_pieces(name: str) -> dict[str, Any]:
    """The segments of a plan, and its set-ups if it has any."""
    plan = _read_json(name)
    if isinstance(plan, dict) and "segments" not in plan:
        raise CommandError(f"{name} has no segments; give a result or a list of segments.")
    if not isinstance(plan, dict):
        return {"segments": plan}
    return {field: plan[field] for field in ("segments", "setups") if field in plan}


def actuals(name: str) -> dict[str, Any]:
    reported = _read_json(name)
    if not isinstance(reported, dict) or reported.keys() - {"lost", "progress"}:
        raise CommandError(f"{name} must be an object with no other fields than lost and progress.")
    return reported


def _read_json(name: str) -> Any:
    try:
        return parse_json(_read(name))
    except ProblemError as error:
        raise CommandError(f"{name}: {error}") from None


def check_outputs(source: str, outputs: list[Path]) -> None:
    """Before the solve, whose time would otherwise be wasted."""
    taken = [Path(source).resolve()]
    for path in outputs:
        if path.resolve() in taken:
            raise CommandError(f"{path} is named twice, and would be overwritten; choose another name.")
        if path.is_dir() or not path.parent.is_dir():
            raise CommandError(f"Cannot write {path}: name a file in a folder that exists.")
        taken.append(path.resolve())


def write(path: Path, content: bytes) -> None:
    try:
        path.write_bytes(content)
    except OSError as error:
        raise CommandError(f"Cannot write {path}: {error.strerror}.") from None


def _read(name: str) -> bytes:
    try:
        return sys.stdin.buffer.read() if name == "-" else Path(name).read_bytes()
    except OSError as error:
        raise CommandError(f"Cannot read {name}: {error.strerror}.") from None


def _json_request(data: bytes, args: argparse.Namespace, flags: Iterable[str]) -> Source:
    document = parse_json(data)
    has_clock_times = args.command == "solve" and isinstance(document, dict) and document.get("start")
    shapes_output = {"--time-zone": has_clock_times, "--decimal": getattr(args, "csv", None)}
    if idle := [flag for flag in flags if not shapes_output.get(flag)]:
        raise CommandError(*(f"{flag} is for tables{_ALSO_FOR.get(flag, _SET_THE_FIELD)}." for flag in idle))
    try:
        return Source(document, None if args.time_zone is None else find_zone(args.time_zone))
    except ValueError as error:
        raise CommandError(f"--time-zone: {error}") from None


def _tables(files: list[File], options: dict[str, Any]) -> Source:
    try:
        capacities = parse_capacities(options.pop("capacities", []))
        imported = read_tables(files, TableOptions(capacities=capacities, **options))
    except TableError as error:
        hints = [f"{f} (--{f.option.replace('_', '-')})" if f.option else str(f) for f in error.faults]
        if error.preview and any(fault.option == "column" for fault in error.faults):
            hints += _preview_lines(error.preview)
        raise CommandError(*hints) from None
    for warning in imported.warnings:
        print(f"flowshop: warning: {printable(warning)}", file=sys.stderr)
    return Source(imported.request, find_zone(imported.time_zone) if imported.time_zone else None)


def _preview_lines(preview: Preview) -> list[str]:
    shown: list[Preview | SheetPreview] = [
        preview,
        *(other for other in preview.others if other.kind != "ignore"),
    ]
    lines = []
    for table, index, column in ((t, index, column) for t in shown for index, column in enumerate(t.columns)):
        role = (
            column.role
            + (f":{column.name}" if column.name else "")
            + (f" ({column.unit})" if column.unit else "")
        )
        cells = ", ".join(row[index] for row in table.rows[:3] if row[index])
        lines.append(f"Column '{column.key}' ({cells}) is read as: {role}")
    return [
        *lines,
        f"The roles for --column HEADER=ROLE: {', '.join(choice.role for choice in preview.roles)}.",
    ]
