"""`flowshop backup`: a consistent copy of the embedded database, also while runs are written."""

import argparse
import os
import shutil
import sqlite3
import sys
import tempfile
from contextlib import closing
from pathlib import Path

from app.cli.environment import command_settings
from app.cli.terminal import CommandError
from app.runs.database import embedded_file


def run(args: argparse.Namespace) -> int:
    settings = command_settings()
    if settings.database_url:
        raise CommandError("FLOWSHOP_DATABASE_URL is set, so the runs are in PostgreSQL; use pg_dump.")
    if not os.path.isfile(source := embedded_file(settings)):
        raise CommandError(f"There is no database at {source}; set FLOWSHOP_DATA_DIR as the service has it.")
    target = None if args.file == "-" else Path(args.file).absolute()
    if target and os.path.lexists(target):
        raise CommandError(f"{args.file} exists already; choose a new name.")
    try:
        # Under another name until it is whole, so that a copy that broke off never passes for a backup.
        with tempfile.TemporaryDirectory(prefix=".backup-", dir=(target or source).parent) as folder:
            _snapshot(source, copy := Path(folder, source.name))
            with copy.open("r+b") as content:
                if target:
                    os.fsync(content.fileno())
                else:
                    shutil.copyfileobj(content, sys.stdout.buffer)
            if target:
                copy.rename(target)
    except (OSError, sqlite3.Error) as error:
        cause = getattr(error, "strerror", None) or error
        raise CommandError(f"The database could not be copied to {args.file}: {cause}.") from None
    return 0


def _snapshot(source: Path, copy: Path) -> None:
    """`VACUUM INTO` reads one snapshot, where the `sqlite3` shell's `.backup` starts again at every write."""
    copy.touch(mode=0o600)
    with closing(sqlite3.connect(source, timeout=30)) as connection:
        connection.execute("VACUUM INTO ?", [str(copy)])
