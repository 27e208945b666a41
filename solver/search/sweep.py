"""One pass over an operation list, window by window. Each window begins in the middle of the last."""

from math import ceil, inf

import numpy as np

from solver.model.numeric import Floats, Ints, Records
from solver.search.landscape import Landscape
from solver.search.window import Surroundings
from solver.timing.earliest import heads_from
from solver.timing.kernel_data import kernel_data_of
from solver.timing.list_timing import time_entries
from solver.timing.operation_list import OperationList
from solver.timing.placing import LOGGED

_LEAST_WINDOW = 200  # nodes in the list
_WORK_PER_SQUARE = 6.0  # a window is to get this work for each pair of them
_LONGEST_QUEUE = 200  # slots, where queues are independent
_STRIDE = 0.5  # of a window
_QUEUEING = 0.5  # the share of a job's present waiting that its deadlines at a window's edge allow for
_NEARLY_LATE = 2.0  # typical operations of slack, at which a job counts as late by 1/e


class Sweep:
    def __init__(
        self,
        start: OperationList,
        landscape: Landscape,
        prices: Floats,
        levels: Ints | None,
        work: float,
        *,
        splits: bool,
        breaks_ties: bool,
    ) -> None:
        self._problem = problem = start.problem
        self._done, self._pending = np.split(start.entries, [len(problem.fixed)])
        head, ends = OperationList(problem, self._done).timing, start.timing.operation_ends
        spans = np.where(ends > -inf, ends - heads_from(problem, ends), problem.fastest)
        deadlines, weights = problem.deadlines(problem.fastest + _QUEUEING * (spans - problem.fastest))
        stays = np.bincount(start.entries["operation"], minlength=problem.size)
        self.around = Surroundings(
            head.state, head.operation_ends, stays, deadlines, weights, prices, levels, splits, breaks_ties
        )
        is_queued = (
            landscape.has_independent_queues and not breaks_ties and (problem.one_stay.all() or not splits)
        )
        self._size = _LONGEST_QUEUE * len(problem.machines) if is_queued else self._affordable_size(work)
        self._length = len(self._pending) if self.windows_left == 1 else self._size
        self.is_whole = self.windows_left == 1
        self._pressures = _pressures(start, landscape)

    def _affordable_size(self, work: float) -> int:
        levels, count = self.around.levels, max(1, len(self._pending))
        listed = count if levels is None else max(1, int((levels[self._pending["operation"]] == 0).sum()))
        return int(max(_LEAST_WINDOW, work * _STRIDE / (_WORK_PER_SQUARE * listed)) * count / listed)

    @property
    def windows_left(self) -> int:
        return 1 + max(0, ceil((len(self._pending) - self._size) / (self._size * _STRIDE)))

    @property
    def window(self) -> Records:
        return self._pending[: self._length]

    @property
    def entries_behind(self) -> int:
        return len(self._pending) - self._length

    @property
    def pressure(self) -> float:
        """The weight of the jobs behind the window that are late, or nearly so."""
        return float(self._pressures[len(self._pending) - self._length])

    def with_window(self, entries: Records) -> OperationList:
        return OperationList(
            self._problem, np.concatenate([self._done, entries, self._pending[self._length :]])
        )

    def put(self, entries: Records) -> None:
        """In place of the window."""
        np.add.at(self.around.stays, entries["operation"], 1)
        np.subtract.at(self.around.stays, self.window["operation"], 1)
        self._pending, self._length = np.concatenate([entries, self._pending[self._length :]]), len(entries)

    def advance(self) -> None:
        around, passed = self.around, int(self._size * _STRIDE)
        starts = self._time(self.window, around.state.copy(), around.ends.copy())
        self._pending[: self._length] = self.window[starts.argsort(kind="stable")]
        self._time(self._pending[:passed], around.state, around.ends)
        self._done, self._pending = (
            np.concatenate([self._done, self._pending[:passed]]),
            self._pending[passed:],
        )
        self._length = len(self._pending) if self.windows_left == 1 else self._size

    def _time(self, entries: Records, state: Floats, ends: Floats) -> Floats:
        spans = np.full((len(entries), 2), inf)
        time_entries(kernel_data_of(self._problem), entries, state, ends, spans, np.zeros(0, LOGGED))
        return spans[:, 0]


def _pressures(start: OperationList, landscape: Landscape) -> Floats:
    """[count]: the `pressure` of the last so many entries of the list."""
    problem, operations = start.problem, start.entries["operation"]
    deadlines, weights = problem.deadlines(problem.fastest)
    slack = (deadlines[operations] - start.timing.ends).clip(0) / (_NEARLY_LATE * landscape.typical.time)
    ends_job = np.isin(
        operations, np.flatnonzero(problem.is_last) - landscape.simplified.left_out[problem.is_last]
    )
    return np.append(0.0, (weights[operations] * ends_job * np.exp(-slack))[::-1].cumsum())
