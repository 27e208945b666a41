"""Spares the compiler the machine code of helpers, which only kernels call.

numba optimises each function together with all that it calls, and makes machine code of it. A helper that
lies five calls deep would go through that six times.
"""

from functools import cache
from types import SimpleNamespace
from typing import Any


@cache
def helper_pipeline() -> type:
    from numba.core import codegen, compiler

    library: Any = codegen.JITCodeLibrary
    pipeline: Any = compiler.Compiler

    class LinkedOnly(library):  # type: ignore[misc]
        @property
        def codegen(self) -> Any:
            """There is no machine code whose environment could be set."""
            return SimpleNamespace(set_env=lambda *_: None) if self._finalized else self._codegen

        def get_pointer_to_function(self, _name: str) -> int:
            self._ensure_finalized()
            return 0

        def _optimize_final_module(self) -> None:
            pass

        def _finalize_final_module(self) -> None:
            self._finalize_dynamic_globals()
            self._finalized = True

    class Pipeline(pipeline):  # type: ignore[misc]
        def compile_extra(self, function: Any) -> Any:
            self.state.library = LinkedOnly(self.state.targetctx.codegen(), function.__qualname__)
            return super().compile_extra(function)

    return Pipeline
