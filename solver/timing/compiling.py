"""Hands the inner loops to numba, which is imported only when one of them is first needed."""

from collections.abc import Callable
from contextlib import AbstractContextManager
from functools import cache, wraps
from typing import Any, ParamSpec, TypeVar, cast

from solver.model import limits
from solver.timing.code_cache import cache_for, code_folder
from solver.timing.helper_pipeline import helper_pipeline
from solver.timing.references import teach_numba

P = ParamSpec("P")
T = TypeVar("T")

# Without numba's reference counts the loops run several times faster, but they cannot allocate.
_OPTIONS: dict[str, Any] = {"_nrt": False, "error_model": "numpy", "no_cfunc_wrapper": True}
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

        teach_numba()
        for helper in list(_HELPERS):
            _register(helper)
        dispatcher: Any = numba.njit(nogil=True, **_OPTIONS)(function)
        dispatcher._cache = cache_for(function)
        return cast(Callable[P, T], dispatcher)

    _KERNELS[function] = compiled

    @wraps(function)
    def call(*args: P.args, **kwargs: P.kwargs) -> T:
        return compiled()(*args, **kwargs)

    return call


@cache
def _register(helper: Callable[..., Any]) -> None:
    from numba.extending import register_jitable

    options = {"forceinline": _HELPERS[helper], "pipeline_class": helper_pipeline()}
    register_jitable(**options, **_OPTIONS)(helper)


def one_compiler() -> AbstractContextManager[None]:
    """For the block that calls every kernel, so that only one process compiles them."""
    return code_folder().filling()
