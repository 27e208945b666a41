"""The `flowshop` command. It exits with 0, with 1 for an invalid plan, or with 2 for bad input."""

import io
import os
import sys
from collections.abc import Sequence

from app.cli.arguments import build_parser
from app.cli.loading import without_collecting
from app.cli.terminal import CommandError, printable


def main(arguments: Sequence[str] | None = None) -> int:
    parser = build_parser()
    args = parser.parse_args(arguments)
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")
    # A solve is meant to take one core. numpy reads this as it loads, and worker processes inherit it.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    try:
        # Imported late: every worker process loads this module, and `--help` should answer at once.
        with without_collecting():
            if args.command in ("serve", "worker"):
                from app.cli.serving import run
            elif args.command == "backup":
                from app.cli.backup import run
            else:
                from app.cli.planning import run
        status = run(args)
        sys.stdout.flush()
    except CommandError as error:
        for message in error.args:
            print(f"flowshop: {printable(message)}", file=sys.stderr)
        return 2
    except KeyboardInterrupt:
        return 130
    except BrokenPipeError:
        # The reader, such as `head`, has had enough. Python would complain again as it flushes at exit.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 141
    return status
