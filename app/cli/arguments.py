"""The commands and their flags."""

import argparse
from importlib.metadata import version
from pathlib import Path

from app.cli.table_flags import TABLE_FLAGS


def build_parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(prog="flowshop", description="Schedules jobs with any routing.")
    parser.add_argument("--version", action="version", version=f"flowshop {version('flowshop')}")
    commands = parser.add_subparsers(dest="command", required=True, metavar="COMMAND")

    def command(name: str, summary: str) -> argparse.ArgumentParser:
        # An abbreviation that works today would break when a flag is added.
        return commands.add_parser(name, help=summary, description=summary, allow_abbrev=False)

    serve = command("serve", "run the REST service and the planner's page")
    serve.add_argument("--host", default="127.0.0.1", help="the address to listen on (default: %(default)s)")
    serve.add_argument("--port", type=_port, default=8000, help="(default: %(default)s)")
    worker = command("worker", "solve runs from the service's database")
    worker.add_argument("--port", type=_port, help="offer /health, /ready and /metrics on this port")
    worker.add_argument("--host", default="127.0.0.1", help="the address of that port (default: %(default)s)")
    backup = command("backup", "copy the embedded database, also while the service runs")
    backup.add_argument("file", metavar="FILE", help="a new file; - for standard output")

    solve = _reading_a_request(command("solve", "schedule a request or a table of orders"))
    solve.add_argument("--algorithm", metavar="NAME", help="auto, or a rule from A1 to A6")
    solve.add_argument("--previous", metavar="RESULT", help="the plan in force, as solve --json printed it")
    solve.add_argument("--svg", type=Path, metavar="FILE", help="also write a Gantt chart")
    solve.add_argument("--csv", type=Path, metavar="FILE", help="also write the segments as a table")
    compare = _reading_a_request(command("compare", "run the paper's six rules side by side"))
    what_if = _reading_a_request(command("what-if", "say what overtime, an operator or a machine would gain"))
    promise = _reading_a_request(command("promise", "say when a new job can be delivered"))
    promise.add_argument("--job", metavar="ID", help="the new job, unless FILE names it")
    promise.add_argument("--previous", metavar="RESULT", help="the plan in force, as solve --json printed it")
    for search in (solve, compare, what_if, promise):
        search.add_argument("--seed", type=int, help="seeds every random choice")
        search.add_argument(
            "--objective",
            choices=["makespan", "tardiness"],
            help="the first aim (default: tardiness if a job has a due date)",
        )
    then_a_plan = (
        "further tables, then the plan as a result or a list of segments in JSON, unless FILE has them"
    )
    _reading_a_request(command("validate", "judge a plan made elsewhere"), more=then_a_plan)
    advance = command("advance", "print the request for what is left of a plan at a later time")
    advance.add_argument(
        "file", metavar="FILE", help="a JSON request, a CSV file or a workbook; - for standard input"
    )
    advance.add_argument("more_files", nargs="*", default=[], metavar="FILE", help=then_a_plan)
    advance.add_argument(
        "--elapsed", type=_moment, metavar="TIME", help="now: a time of the plan, or an instant"
    )
    advance.add_argument("--actuals", metavar="FILE", help="a JSON object with lost and progress")
    _with_table_flags(advance)

    generate = command("generate", "print a random request by the paper's recipe")
    generate.add_argument("--jobs", type=int, default=50, help="(default: %(default)s)")
    generate.add_argument("--machines", type=int, default=4, help="(default: %(default)s)")
    generate.add_argument(
        "--low", type=int, help="the shortest stage-1 time (default: 30 times the machines)"
    )
    generate.add_argument(
        "--high", type=int, help="the longest stage-1 time (default: 120 times the machines)"
    )
    generate.add_argument("--seed", type=int, default=0, help="(default: %(default)s)")
    return parser


def _reading_a_request(
    command: argparse.ArgumentParser, more: str = "further tables, and a JSON request that gives the plant"
) -> argparse.ArgumentParser:
    command.add_argument(
        "file", metavar="FILE", help="a JSON request, a CSV file or a workbook; - for standard input"
    )
    command.add_argument("more_files", nargs="*", default=[], metavar="FILE", help=more)
    command.add_argument("--json", action="store_true", help="print what the service would answer")
    command.add_argument("--time-limit", type=float, metavar="SECONDS", help="of wall time, up to 3600")
    return _with_table_flags(command)


def _with_table_flags(command: argparse.ArgumentParser) -> argparse.ArgumentParser:
    tables = command.add_argument_group("for CSV files and workbooks")
    for flag, settings in TABLE_FLAGS.items():
        tables.add_argument(flag, **settings)
    return command


def _moment(text: str) -> float | str:
    """Whatever is no number is judged as an instant, with the request."""
    try:
        return float(text)
    except ValueError:
        return text


def _port(text: str) -> int:
    if not text.isdecimal() or int(text) > 65535:
        raise argparse.ArgumentTypeError("use a number from 0 to 65535")
    return int(text)
