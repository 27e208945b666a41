"""What decides, beside their sources, which machine code the kernels become."""

import hashlib
import sys
from collections.abc import Iterable
from importlib.metadata import version
from typing import Any

# numba's settings that change the code. Its others differ between the machines that share one image.
_SETTINGS = (
    "BOUNDSCHECK",
    "DEBUGINFO_DEFAULT",
    "DISABLE_INTEL_SVML",
    "ENABLE_PROFILING",
    "EXTEND_VARIABLE_LIFETIMES",
    "JIT_COVERAGE",
    "LOOP_VECTORIZE",
    "OPT",
    "SLP_VECTORIZE",
)


def toolchain() -> str:
    """The versions, the processor that numba compiles for, and its settings."""
    import numba
    from numba.core.registry import cpu_target

    versions = sys.version, *map(version, ("numba", "llvmlite", "numpy"))
    processor = cpu_target.target_context.codegen().magic_tuple()
    return repr((versions, processor, [getattr(numba.config, name) for name in _SETTINGS]))


def layout(argument_type: Any) -> str:
    """A numba type in full. Its own name leaves out the fields of a named tuple."""
    parts = ", ".join(map(layout, getattr(argument_type, "types", ())))
    return f"{argument_type} {getattr(argument_type, 'fields', '')} ({parts})"


def short_hash(parts: Iterable[str | bytes]) -> str:
    return hashlib.sha256(repr(list(parts)).encode()).hexdigest()[:16]
