"""Keeps machine code on the disk. What cannot be loaded is compiled again, and saving may fail."""

import hashlib
import logging
import os
import pickle
import sys
import tempfile
import time
import uuid
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from functools import cache
from pathlib import Path
from typing import Any

from solver.timing.compiled_sources import compiled_sources
from solver.timing.fingerprint import layout, short_hash, toolchain

log = logging.getLogger(__name__)

_PACKAGE = Path(__file__).parents[__name__.count(".") - 1]
_IMPORTED_AT = time.time()
_CHECKSUM_BYTES = hashlib.sha256().digest_size
# The file that lists the others, once all kernels are compiled.
_CONTENTS = "contents"


class CodeFolder:
    """Files with checksums, as damaged machine code would crash the process. Without a path, none."""

    def __init__(self, path: Path | None) -> None:
        self.path = path
        self._asked_for: set[str] = set()
        self._has_warned = False

    def load(self, name: str) -> bytes | None:
        self._asked_for.add(name)
        return self._read(name)

    def save(self, name: str, content: bytes) -> None:
        if self.path is None:
            return
        draft = self.path / uuid.uuid4().hex[:16]
        try:
            draft.write_bytes(hashlib.sha256(content).digest() + content)
            draft.replace(self.path / name)
        except OSError as error:
            with suppress(OSError):
                draft.unlink()
            if not self._has_warned:
                log.warning("The compiled search cannot be kept in %s: %s.", self.path, error.strerror)
            self._has_warned = True

    def is_complete(self) -> bool:
        names = (self._read(_CONTENTS) or b"").decode().split()
        return bool(names) and all(map(self._read, names))

    @contextmanager
    def filling(self) -> Iterator[None]:
        """Other processes wait here for the one that compiles, and then load its work."""
        if self.is_complete():
            yield
            return
        if sys.stderr is not None and sys.stderr.isatty():
            print("Compiling the search. This is done once and takes about half a minute.", file=sys.stderr)
        with ExitStack() as held:
            if sys.platform != "win32" and self.path:
                import fcntl

                with suppress(OSError):
                    fcntl.flock(held.enter_context((self.path / "lock").open("w")), fcntl.LOCK_EX)
            yield
            self.save(_CONTENTS, " ".join(sorted(self._asked_for)).encode())

    def _read(self, name: str) -> bytes | None:
        try:
            stored = (self.path / name).read_bytes() if self.path else b""
        except OSError:
            return None
        checksum, content = stored[:_CHECKSUM_BYTES], stored[_CHECKSUM_BYTES:]
        return content if hashlib.sha256(content).digest() == checksum else None


class KernelCache:
    """Takes the place of numba's own cache of one function, which has long paths and raises on a bad file."""

    def __init__(self, function: Callable[..., Any], folder: CodeFolder) -> None:
        self._function, self._folder, self.cache_path = function, folder, folder.path

    def load_overload(self, signature: Any, context: Any) -> Any:
        from numba.core.compiler import CompileResult

        context.refresh()
        if content := self._folder.load(self._file_name(signature)):
            with suppress(Exception):  # unpickling can raise anything
                return CompileResult._rebuild(context, *pickle.loads(content))  # type: ignore[no-untyped-call]
        return None

    def save_overload(self, signature: Any, compiled: Any) -> None:
        from numba.core.serialize import dumps

        if not compiled.library.has_dynamic_globals:  # those are addresses in this process
            content = dumps(compiled._reduce())  # type: ignore[no-untyped-call]
            self._folder.save(self._file_name(signature), content)

    def _file_name(self, signature: Any) -> str:
        function = self._function
        place = f"{function.__module__} {function.__qualname__} {function.__code__.co_firstlineno}"
        return short_hash([place, *map(layout, signature)])


def cache_for(function: Callable[..., Any]) -> KernelCache:
    """Nothing is kept of a function whose source or enclosed values the folder's name does not cover."""
    is_covered = Path(function.__code__.co_filename) in _sources() and not function.__closure__
    return KernelCache(function, code_folder() if is_covered else CodeFolder(None))


@cache
def code_folder() -> CodeFolder:
    """Named after all that decides the code, so that what it holds is never out of date."""
    if not (sources := _sources()):
        return CodeFolder(None)
    name = f"flowshop-{short_hash([toolchain(), *sources.values()])}"
    users = (
        os.environ.get("XDG_CACHE_HOME") or os.environ.get("LOCALAPPDATA") or os.path.expanduser("~/.cache")
    )
    # Never a folder that all users share, where another could plant code.
    for parent in filter(None, [os.environ.get("NUMBA_CACHE_DIR"), _PACKAGE / "__pycache__", users]):
        folder = CodeFolder(path := Path(parent, name))
        with suppress(OSError):
            if not folder.is_complete():
                path.mkdir(parents=True, exist_ok=True)
                tempfile.TemporaryFile(dir=path).close()
            return folder
    log.warning("The compiled search cannot be kept; set NUMBA_CACHE_DIR to a folder that can be written.")
    return CodeFolder(None)


@cache
def _sources() -> dict[Path, bytes]:
    """Empty if they have changed under this process, as in an upgrade: it would file old code as new."""
    with suppress(OSError, SyntaxError):
        sources = compiled_sources(_PACKAGE)
        if not any(_IMPORTED_AT < path.stat().st_mtime <= time.time() for path in sources):
            return sources
    return {}
