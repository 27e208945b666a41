"""The Prometheus metrics of one process."""

from prometheus_client import Counter, Gauge, Histogram

_SECONDS = (0.005, 0.01, 0.025, 0.05, 0.1, 0.25, 0.5, 1, 2.5, 5, 10, 30, 60, 120, 600, 3600)
_PERCENT = (0, 0.001, 0.01, 0.1, 0.5, 1, 2, 5, 10, 25)

REQUESTS = Counter("flowshop_requests", "HTTP requests answered.", ["method", "route", "status"])
REQUEST_SECONDS = Histogram(
    "flowshop_request_seconds", "Time to answer a request.", ["route"], buckets=_SECONDS
)
QUEUE_DEPTH = Gauge("flowshop_queue_depth", "Requests that wait for a solver process.")
BUSY_WORKERS = Gauge("flowshop_busy_workers", "Solver processes that work on a request.")
RUNS = Gauge("flowshop_runs", "Unfinished runs of all clients and processes.", ["state"])
_SOLVE_SECONDS = Histogram("flowshop_solve_seconds", "Time in the solver.", ["algorithm"], buckets=_SECONDS)
_GAP = Histogram("flowshop_gap_percent", "Proved gap of a makespan.", ["algorithm"], buckets=_PERCENT)
_TARDINESS_GAP = Histogram(
    "flowshop_tardiness_gap_percent",
    "Share of a total tardiness that is not proved unavoidable.",
    ["algorithm"],
    buckets=(*_PERCENT, 50, 75),
)


def observe_solve(figures: tuple[str, float, float, float | None]) -> None:
    """Takes the contract's `Figures`, and counts the gap of the first aim only."""
    algorithm, seconds, gap, tardiness_gap = figures
    _SOLVE_SECONDS.labels(algorithm).observe(seconds)
    if tardiness_gap is None:
        _GAP.labels(algorithm).observe(gap)
    else:
        _TARDINESS_GAP.labels(algorithm).observe(tardiness_gap)
