"""What the largest and most wasteful JSON bodies cost, each in a process under a memory cap."""

import argparse
import gc
import json
import multiprocessing
import resource
import sys
import time
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from datetime import date, timedelta
from pathlib import Path
from typing import Any

import solver
from app.contract.refusals import ProblemError
from app.http.routes import chart, tables
from app.runs import submission
from app.solving import byte_calls
from benchmarks.grid import show

Json = dict[str, Any]

_JOB = {"id": "J", "stage1_times": {"M": 6}, "stage2_time": 2}
_LINE = {"machines": [{"id": "M"}], "jobs": [_JOB], "options": {"time_limit": 1}}
_PIECE = {"job": "J", "stage": 1, "machine": "M", "start": 0, "end": 1}
_START = "2027-03-01T06:00:00Z"
# What each route hands to its worker.
_CALLS: dict[str, Callable[[bytes], bytes]] = {
    "schedule": lambda body: byte_calls.schedule(body, byte_calls.JSON)[0],
    "compare": lambda body: byte_calls.compare(body)[0],
    "validate": byte_calls.validate,
    "advance": byte_calls.advance,
    "what-if": byte_calls.what_if,
    "runs": lambda body: submission.check(body).fingerprint.encode(),
    "chart": lambda body: chart._draw(body, byte_calls.SVG, chart.ChartQuery()),
    "workbook": tables._workbook,
}


def _names(count: int) -> list[str]:
    return [f"{number:x}" for number in range(count)]


def _jobs(**fields: Any) -> list[Json]:
    return [_JOB | {"id": name} | fields for name in _names(10_000)]


def _families(time: object) -> Json:
    row = dict.fromkeys(_names(1000), time)
    rule = {"machines": ["M"], "from_to": dict.fromkeys(row, row)}
    return {"jobs": _jobs()[:1000], "setup_rules": [rule]}


def _calendars(release: float) -> Json:
    clock = [f"{minute // 60:02}:{minute % 60:02}" for minute in range(0, 1400, 7)]
    shifts = [{"start": start, "end": end} for start, end in zip(clock[::2], clock[1::2], strict=True)]
    holidays = [str(date(2040, 1, 1) + timedelta(days)) for days in range(1000)]
    return {
        "start": _START,
        "zone": "Europe/Berlin",
        "calendars": [{"id": name, "shifts": shifts, "holidays": holidays} for name in _names(100)],
        "machines": [{"id": name, "calendar": name} for name in _names(100)],
        "jobs": [_JOB | {"id": name, "stage1_times": {name: 6}, "release": release} for name in _names(100)],
        "segments": [
            _PIECE | {"job": n, "machine": n, "start": release, "end": release + 6} for n in _names(100)
        ],
    }


def _shared_calendar() -> Json:
    body = _calendars(2_600_000)
    machines = [machine | {"calendar": "0"} for machine in body["machines"]]
    return body | {"calendars": [body["calendars"][0] | {"holidays": []}], "machines": machines}


def _without_plan(body: Json) -> Json:
    return {name: value for name, value in body.items() if name != "segments"}


def _slivers(count: int) -> Json:
    pieces = [_PIECE | {"start": start, "end": start + 1} for start in range(count)]
    return {"jobs": [_JOB | {"stage1_times": {"M": count}, "stage2_time": 0}], "segments": pieces}


def _needs() -> Json:
    return {
        "resources": [{"id": n, "capacity": 1} for n in _names(500)],
        "jobs": _jobs(resources=_names(500)),
    }


def _testers() -> Json:
    testers = [{"id": name, "downtime": [{"start": k, "end": k + 1}]} for k, name in enumerate(_names(100))]
    times = dict.fromkeys(_names(100), 3)
    return {"stage2_machines": testers, "jobs": _jobs(stage2_time=None, stage2_times=times, due=5)}


BODIES: dict[str, tuple[str, Callable[[], Json]]] = {
    "a million empty segments": ("validate", lambda: {"segments": [{}] * 10**6}),
    "ten million empty lists": ("validate", lambda: {"segments": [[]] * 10**7}),
    "six million short texts": ("validate", lambda: {"segments": ["ab"] * 6 * 10**6}),
    "three million unknown fields": ("schedule", lambda: dict.fromkeys(_names(3 * 10**6), 0)),
    "three million unknown machines": (
        "schedule",
        lambda: {"jobs": [_JOB | {"stage1_times": dict.fromkeys(_names(3 * 10**6), 1)}]},
    ),
    "an id of 30 MB": (
        "schedule",
        lambda: {"jobs": [_JOB | {"id": "x" * 30 * 10**6, "resources": _names(99)}]},
    ),
    "a million set-up times in quotes": ("schedule", lambda: _families("5")),
    "a million set-up times": ("schedule", lambda: _families(5)),
    "a million set-up times, stored": ("runs", lambda: _families(5)),
    "a million set-up times, exported": ("workbook", lambda: _families(5)),
    "a million rows of set-up times": (
        "schedule",
        lambda: {"setup_rules": [{"machines": ["M"], "from_to": {name: {"J": 1} for name in _names(10**6)}}]},
    ),
    "a million windows": (
        "schedule",
        lambda: {
            "resources": [
                {"id": n, "capacity": 1, "downtime": [{"start": 0, "end": 1}] * 5000} for n in _names(200)
            ]
        },
    ),
    "600,000 segments at once": ("validate", lambda: {"segments": [_PIECE] * 600_000}),
    "500,000 valid segments": ("validate", lambda: _slivers(500_000)),
    "500,000 segments to draw": ("chart", lambda: _slivers(500_000)),
    "500,000 segments to advance": ("advance", lambda: _slivers(500_000) | {"start": _START, "elapsed": 5}),
    "500,000 previous segments": ("schedule", lambda: {"previous": {"segments": [_PIECE] * 500_000}}),
    "10,000 jobs with 500 resources": ("schedule", _needs),
    "10,000 jobs on 100 testers": ("schedule", _testers),
    "10,000 jobs on 100 testers, compared": ("compare", _testers),
    "10,000 jobs on 100 testers, what if": ("what-if", _testers),
    "10,000 shifts": ("schedule", lambda: _without_plan(_calendars(0))),
    "10,000 shifts for two months": ("schedule", lambda: _without_plan(_calendars(86_400))),
    "10,000 shifts for five years": ("schedule", lambda: _without_plan(_calendars(2_600_000))),
    "10,000 shifts for five years, judged": ("validate", lambda: _calendars(2_600_000)),
    "10,000 shifts for five years, drawn": ("chart", lambda: _calendars(2_600_000)),
    "100 machines on one calendar for five years, drawn": ("chart", _shared_calendar),
}


def _body(name: str) -> bytes:
    return json.dumps(_LINE | BODIES[name][1](), separators=(",", ":")).encode()


def _measure(route: str, body: bytes, cap: int) -> list[str]:
    solver.warm_up()
    gc.freeze()  # as in a worker
    gc.set_threshold(20_000)
    resource.setrlimit(resource.RLIMIT_DATA, (cap, cap))
    began = time.process_time()
    try:
        outcome, reply = "taken", _CALLS[route](body)
    except ProblemError as error:
        outcome, reply = str(error.status), error.problem().to_json()
    except MemoryError:
        outcome, reply = "out of memory", b""
    # Not `ru_maxrss`, which starts from the peak of the parent.
    peak = int(Path("/proc/self/status").read_text().partition("VmHWM:")[2].split()[0]) / 1024
    return [outcome, f"{len(reply) / 1000:,.0f}", f"{time.process_time() - began:.1f}", f"{peak:,.0f}"]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "words", nargs="*", default=[""], help="only the bodies with one of these in the name"
    )
    parser.add_argument("--cap", type=int, default=2048, help="megabytes (default: %(default)s)")
    args, rows = parser.parse_args(), []
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn"), max_tasks_per_child=1) as pool:
        for name, (route, _) in BODIES.items():
            if any(word in name for word in args.words):
                body = _body(name)
                figures = pool.submit(_measure, route, body, args.cap * 2**20).result()
                rows.append([name, route, f"{len(body) / 2**20:.1f}", *figures])
                print(*rows[-1], sep="; ", file=sys.stderr)
    show(["body", "call", "MB", "answer", "reply kB", "CPU s", "peak MB"], rows)


if __name__ == "__main__":
    main()
