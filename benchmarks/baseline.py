"""This solver beside that of the first release, whose search is in plain Python. Needs git."""

import json
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from benchmarks.grid import show

COMMIT = "77f3bd2"
ROOT = Path(__file__).parent.parent
LINES = {"unbroken": "unbroken", "unbroken_on_shifts": "unbroken on shifts"}


def probe(tree: Path, *call: object) -> Any:
    command = [sys.executable, "-m", "benchmarks.baseline_probe", json.dumps(call)]
    return json.loads(subprocess.run(command, cwd=tree, check=True, stdout=subprocess.PIPE).stdout)


def figures(old: Path) -> Iterator[tuple[str, float, float]]:
    for line, label in LINES.items():
        for size in ((50, 4), (200, 6), (500, 10)):
            makespans = probe(old, "makespan", line, *size, 10), probe(ROOT, "makespan", line, *size, 1)
            yield "Makespan, {} × {} {}: then 10 s, now 1 s".format(*size, label), *makespans
    for line, label in LINES.items():
        yield (
            f"Moves a second, 200 × 6 {label}",
            *(probe(tree, "moves_a_second", line) for tree in (old, ROOT)),
        )
    yield "A5 at 20 × 3, median ms", *(probe(tree, "small_call") for tree in (old, ROOT))
    labels = [f"The paper's grid, {each}" for each in ("% proved", "median ms", "mean ms", "interruptions")]
    yield from zip(labels, probe(old, "grid"), probe(ROOT, "grid"), strict=True)


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        archive, old = Path(folder, "old.tar"), Path(folder, "old")
        subprocess.run(
            ["git", "archive", "--output", archive, COMMIT, "solver", "tests"], cwd=ROOT, check=True
        )
        shutil.unpack_archive(archive, old)
        shutil.copytree(ROOT / "benchmarks", old / "benchmarks")
        rows = [
            [label, f"{then:,.1f}", f"{now:,.1f}", f"{now / then:.3f}"] for label, then, now in figures(old)
        ]
    show(["measure", COMMIT, "now", "ratio"], rows)


if __name__ == "__main__":
    main()
