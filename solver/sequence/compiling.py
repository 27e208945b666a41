"""Hands the inner loops to numba, which is imported only when one of them is first needed."""

import hashlib
import os
import sys
import tempfile
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from functools import cache, wraps
from pathlib import Path
from typing import Any, ParamSpec, TypeVar

from solver.model import limits

P = ParamSpec("P")
T = TypeVar("T")

# Without numba's reference counts the loops run several times faster, but they cannot allocate.
_OPTIONS: dict[str, Any] = {"_nrt": False, "error_model": "numpy"}
_HELPERS: dict[Callable[..., Any], bool] = {
    limits.slack: True,
    limits.no_later: True,
}  # and whether to inline each
_KERNELS: dict[Callable[..., Any], Callable[[], Any]] = {}  # and what gives each one's compiled form


def inline(function: Callable[P, T]) -> Callable[P, T]:
    """Compiled into each of its callers."""
    _HELPERS[function] = True
    return function


def subroutine(function: Callable[P, T]) -> Callable[P, T]:
    """Compiled once, for compiled callers."""
    _HELPERS[function] = False
    return function


def kernel(function: Callable[P, T]) -> Callable[P, T]:
    """Compiled for Python to call. It releases the GIL, and sees neither signals nor the clock."""

    @cache
    def compiled() -> Callable[P, T]:
        import numba

        _register_helpers()
        config: Any = numba.config
        usual, config.CACHE_DIR = config.CACHE_DIR, str(cache_folder())
        try:
            result: Callable[P, T] = numba.njit(cache=True, nogil=True, **_OPTIONS)(function)
            return result
        finally:
            config.CACHE_DIR = usual

    _KERNELS[function] = compiled

    @wraps(function)
    def call(*args: P.args, **kwargs: P.kwargs) -> T:
        return compiled()(*args, **kwargs)

    return call


@cache
def _register_helpers() -> None:
    from numba.extending import register_jitable

    for helper, inlined in _HELPERS.items():
        register_jitable(forceinline=inlined, **_OPTIONS)(helper)


@cache
def cache_folder() -> Path:
    """Named after all the compiled sources, since numba notices only changes in a kernel's own file.

    And after all else for which numba compiles anew, so that the folder's mark `compiled` is true.
    """
    import numba

    here = Path(__file__).parent
    files = {Path(__file__), *(Path(function.__code__.co_filename) for function in (*_KERNELS, *_HELPERS))}
    sources = b"".join(path.read_bytes() for path in sorted(files))
    install = os.fsencode(f"{here} {sys.version} {numba.__version__}")
    name = f"flowshop-{hashlib.sha256(sources + install).hexdigest()[:16]}"
    users = (
        os.environ.get("XDG_CACHE_HOME") or os.environ.get("LOCALAPPDATA") or os.path.expanduser("~/.cache")
    )
    for parent in filter(None, [os.environ.get("NUMBA_CACHE_DIR"), here / "__pycache__", users]):
        with suppress(OSError):
            (folder := Path(parent, name)).mkdir(parents=True, exist_ok=True)
            tempfile.TemporaryFile(dir=folder).close()
            return folder
    # A shared folder would let another user plant code, so this one is private and serves one process.
    return Path(tempfile.mkdtemp(prefix=name))


@contextmanager
def one_compiler() -> Iterator[None]:
    """Other processes wait here for the one that compiles, and then load its work."""
    done = cache_folder() / "compiled"
    if not done.exists() and sys.stderr is not None and sys.stderr.isatty():
        print("Compiling the search. This is done once and takes about half a minute.", file=sys.stderr)
    with (cache_folder() / "lock").open("w") as lock:
        if sys.platform != "win32" and not done.exists():
            import fcntl

            fcntl.flock(lock, fcntl.LOCK_EX)
        yield
        done.touch()
