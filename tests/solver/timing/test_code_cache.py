import errno
import os
import time
from collections import namedtuple
from pathlib import Path

import numba
import numpy as np
import pytest
from numba.core.registry import cpu_target

from solver.timing import code_cache
from solver.timing.code_cache import CodeFolder, KernelCache, cache_for, code_folder
from solver.timing.compiled_sources import compiled_sources
from solver.timing.fingerprint import layout, toolchain


def double(value):
    return 2 * value


def start(path):
    """Does what a new process would, and says whether it had to compile."""
    folder, compiled = CodeFolder(path), numba.njit(double)
    compiled._cache = KernelCache(double, folder)
    with folder.filling():
        assert compiled(21) == 42
    return bool(compiled.stats.cache_misses)


def test_the_sources_are_those_that_compiled_code_can_reach(tmp_path):
    reached = {
        "timing/place.py": "from pack.timing.data import Data as D\n@kernel\ndef place(data: D): ...",
        "timing/data.py": "from ..model import records, words\nclass Data:\n    row = records.row()\n"
        "def data_of(line):\n    return words.of(line)",
        "model/__init__.py": "",
        "model/records.py": "def row():\n    import pack.model.sizes, numpy\n    return pack.model.sizes.ROW",
        "model/sizes.py": "from pack.model.tables import *\nfrom pack.timing.data import Data\nSELF = Data",
        "model/tables.py": "from pack.model.filling import fill\nROW = [0]\nfill(ROW)",
        "model/filling.py": "def fill(row): ...",
        "search/moves/swap.py": "from . import STEP\n@compiling.inline\ndef swap():\n    return STEP",
        "search/moves/__init__.py": "from .steps import STEP\nfrom .names import NAMES",
        "search/moves/steps.py": "STEP = 1",
    }
    others = {"__init__.py": "import pack.api", "api.py": "from pack.timing.place import place\nplace()"}
    others |= {"model/words.py": "def of(line): ...", "search/moves/names.py": "NAMES = ()"}
    for name, text in (reached | others).items():
        (tmp_path / "pack" / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / "pack" / name).write_text(text)
    expected = {tmp_path / "pack" / name: text.encode() for name, text in reached.items()}
    assert compiled_sources(tmp_path / "pack") == expected


def test_the_folder_is_named_after_sources_processor_and_settings(tmp_path, monkeypatch):
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path))
    paths = [code_folder.__wrapped__().path]
    for change in [
        (code_cache, "_sources", lambda: {Path("shop.py"): b"one"}),
        (code_cache, "_sources", lambda: {Path("shop.py"): b"two"}),
        (numba.config, "BOUNDSCHECK", not numba.config.BOUNDSCHECK),
        (numba.config, "CPU_NAME", "another"),
    ]:
        monkeypatch.setattr(*change)
        paths.append(code_folder.__wrapped__().path)
    assert len(set(paths)) == 5


def test_code_for_a_generic_processor_serves_other_machines(monkeypatch):
    monkeypatch.setattr(numba.config, "CPU_NAME", "generic")
    monkeypatch.setattr(cpu_target.target_context.codegen(), "_tm_features", "")
    at_build = toolchain()
    monkeypatch.setattr("llvmlite.binding.get_host_cpu_name", lambda: "another")
    monkeypatch.setattr(numba.config, "ENABLE_AVX", not numba.config.ENABLE_AVX)
    monkeypatch.setattr(numba.config, "NUMBA_DEFAULT_NUM_THREADS", 999)
    assert toolchain() == at_build


def test_arguments_with_swapped_fields_have_code_of_their_own():
    tuples = [(1, namedtuple("Pair", fields)(1.0, 2.0)) for fields in ("a b", "b a", "a b")]
    records = [np.zeros(1, [(name, "f8") for name in names]) for names in ("ab", "ba", "ab")]
    for values in (tuples, records):
        first, swapped, same = (layout(numba.typeof(value)) for value in values)
        assert first == same != swapped


def test_nothing_is_kept_that_the_name_does_not_cover(monkeypatch):
    assert cache_for(double).cache_path is None
    upgraded = max(path.stat().st_mtime for path in code_cache._sources())
    monkeypatch.setattr(code_cache, "_IMPORTED_AT", min(upgraded, time.time()) - 1)
    assert code_cache._sources.__wrapped__() == {}


@pytest.mark.parametrize(
    "damage",
    [lambda _: b"", lambda whole: whole[:-99], lambda whole: whole[:500] + bytes(500) + whole[1000:]],
    ids=["empty", "cut off", "a block of zeros"],
)
def test_a_damaged_cache_is_rebuilt(tmp_path, damage):
    assert start(tmp_path)
    code = max(tmp_path.iterdir(), key=os.path.getsize)
    code.write_bytes(damage(code.read_bytes()))
    assert not CodeFolder(tmp_path).is_complete()
    assert [start(tmp_path), start(tmp_path)] == [True, False]
    assert CodeFolder(tmp_path).is_complete()


def test_a_full_disk_is_named_once_and_done_without(tmp_path, monkeypatch, caplog):
    def full(path, _):
        path.touch()
        raise OSError(errno.ENOSPC, "No space left")

    monkeypatch.setattr(Path, "write_bytes", full)
    assert start(tmp_path)
    assert caplog.messages == [f"The compiled search cannot be kept in {tmp_path}: No space left."]
    assert {path.name for path in tmp_path.iterdir()} <= {"lock"}


def test_a_read_only_install_keeps_its_code_in_the_users_cache_or_nowhere(tmp_path, monkeypatch):
    make_folder = Path.mkdir

    def only_at_home(folder, *mode, **options):
        if not folder.is_relative_to(tmp_path / "home"):
            raise PermissionError
        make_folder(folder, *mode, **options)

    monkeypatch.setattr(Path, "mkdir", only_at_home)
    monkeypatch.setattr(code_cache, "toolchain", lambda: "never compiled")
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path / "elsewhere"))
    assert start(code_folder.__wrapped__().path)
    assert not any(tmp_path.iterdir())

    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path / "home"))
    start(path := code_folder.__wrapped__().path)
    assert path.parent == tmp_path / "home"
    # Windows allows 260 characters in all.
    assert max(len(str(file.relative_to(path.parent))) for file in path.iterdir()) < 50

    monkeypatch.setattr("tempfile.TemporaryFile", lambda **_: only_at_home(tmp_path))
    assert not start(code_folder.__wrapped__().path)
