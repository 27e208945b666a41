"""Table 2 of Figielska (2007): each rule's mean δ in percent, beside the paper's."""

from collections import defaultdict

import numpy as np

from benchmarks.grid import RULES, Cell, deviation, grid_from_arguments, show
from solver import compare


def main() -> None:
    deviations: dict[Cell, list[list[float]]] = defaultdict(list)
    for cell, instance in grid_from_arguments(__doc__, per_cell=20):
        deviations[cell].append([deviation(result) for result in compare(instance).results])
    rows = [(cell.label, np.mean(own, axis=0), cell.paper) for cell, own in deviations.items()]
    rows.append(("mean", *(np.mean([row[column] for row in rows], axis=0) for column in (1, 2))))
    show(
        ["jobs × machines", *(f"{rule} (paper)" for rule in RULES)],
        (
            [label, *(f"{ours:.2f} ({paper:.2f})" for ours, paper in zip(*figures, strict=True))]
            for label, *figures in rows
        ),
    )


if __name__ == "__main__":
    main()
