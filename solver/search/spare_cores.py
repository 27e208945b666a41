"""Threads that run only on cores which nothing else wants."""

import os
import sys
import threading
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path

_MOST = 3
_ROOT = Path("/")


def spare_cores() -> int:
    """Only Linux gives a thread a priority of its own. A quota counts as its cores."""
    if sys.platform != "linux":
        return 0
    cores = min([len(os.sched_getaffinity(0)), *_quotas()])
    return max(0, min(_MOST, cores - 1))


def _quotas() -> Iterator[int]:
    """In whole cores, of this process's control groups and of all above them."""
    groups = ["0::/"]
    with suppress(OSError):
        groups += (_ROOT / "proc/self/cgroup").read_text(errors="replace").splitlines()
    for _, controllers, group in (line.split(":", 2) for line in groups):
        if controllers and "cpu" not in controllers.split(","):
            continue
        # Only version 1 names controllers. A container may see its own group at the top, so go all the way.
        top = _ROOT / "sys/fs/cgroup" / ("cpu" if controllers else "")
        files = ("cpu.cfs_quota_us", "cpu.cfs_period_us") if controllers else ("cpu.max",)
        own = Path(group.lstrip("/"))
        for folder in (own, *own.parents):
            with suppress(OSError, ValueError):  # no quota is "max" in version 2, and -1 in version 1
                quota, period = map(
                    int, " ".join((top / folder / file).read_text() for file in files).split()
                )
                if quota > 0:
                    yield quota // period


@contextmanager
def repeating(steps: Sequence[Callable[[], None]]) -> Iterator[None]:
    """Calls each step again and again, in a thread of the lowest priority, until the block is left."""
    leaving = threading.Event()

    def repeat(step: Callable[[], None]) -> None:
        with suppress(PermissionError):
            os.setpriority(os.PRIO_PROCESS, threading.get_native_id(), 19)
            while not leaving.is_set():
                step()

    threads = [threading.Thread(target=repeat, args=(step,)) for step in steps]
    for thread in threads:
        thread.start()
    try:
        yield
    finally:
        leaving.set()
        for thread in threads:
            thread.join()
