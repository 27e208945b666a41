"""The numbers that steer the annealing, in typical operations and typical weights."""

from dataclasses import dataclass, replace
from typing import Literal

from solver.search.moves.proposing import Moves

View = Literal["queues", "flow line", "job order", "operation list"]

_USUAL_SIZE = 50  # nodes in the list
# How the temperatures follow the work, if that is short.
_LEAST_HEAT, _HEAT_POWER, _COLD_POWER = 1e-4, 0.5, 0.5


@dataclass(frozen=True)
class Tuning:
    """What has no comment here has one in `Steering`."""

    moves: Moves
    hot: float  # the first temperature, at the usual size
    cold: float  # and the last
    level: float  # the weight of the time at which the machines come free
    other_aim: float  # the weight of the aim that is not sought
    waste: float
    shrink: float = 0.0  # more nodes offer more small gains, so `cold` falls with this power of their number
    level_growth: float = 0.0  # the longer the list, the fewer moves the makespan notices
    setup_heat: float = 0.0  # a typical set-up ahead of a machine's late jobs adds this much to the scale
    least_heat: float = 1.0  # the share of the scale that is left when few jobs are late
    ample_work: float = 0.0  # times the square of the nodes; with less, the list is kept cooler
    pressure: float = 1.0  # how much the late jobs behind a window add to `level`, for their weight
    near_critical: float = 0.0
    far: float = 0.1
    blocks: float = 0.15
    doubt: float = 0.0

    def for_size(self, nodes: int, work: float) -> "Tuning":
        """With little work a search starts cooler, as it could not make up for what more heat undoes."""
        size = (_USUAL_SIZE / max(0.4 * _USUAL_SIZE, nodes)) ** self.shrink
        time = (
            min(1.0, max(_LEAST_HEAT, work / (self.ample_work * nodes**2))) ** _HEAT_POWER
            if self.ample_work
            else 1.0
        )
        level = self.level * min(4, nodes / _USUAL_SIZE) ** self.level_growth
        return replace(
            self,
            hot=self.hot * size ** (1 / 3) * time,
            cold=self.cold * size * time**_COLD_POWER,
            level=level,
        )


_ANY_LIST = Moves(
    shift=1, transfer=1.5, join_family=0.5, cheap_links=0.2, old_place=0.3, overtake=0.4, split=0.5, tidy=0.01
)

# By the view, and by whether the tardiness is sought.
TUNINGS: dict[tuple[View, bool], Tuning] = {
    ("queues", False): Tuning(
        Moves(shift=0.02, transfer=1, cheap_links=0.1, join_family=0.1),
        hot=0.17,
        cold=0.022,
        level=0.15,
        other_aim=0.3,
        waste=0.7,
        shrink=0.8,
        near_critical=0.4,
        far=1.0,
        blocks=0.15,
    ),
    ("queues", True): Tuning(
        Moves(shift=0.3, transfer=0.6, cheap_links=0.4, trade_lateness=0.08, join_family=0.2),
        hot=0.17,
        cold=0.02,
        level=0.7,
        other_aim=0.01,
        waste=0.6,
        setup_heat=1.2,
        far=0.4,
        blocks=0.4,
    ),
    ("flow line", False): Tuning(
        Moves(best_insertion=1, shift=1),
        hot=0.08,
        cold=0.02,
        level=0,
        other_aim=0.3,
        waste=1,
        far=0.5,
        blocks=0.5,
    ),
    ("flow line", True): Tuning(
        Moves(shift=1),
        hot=3.0,
        cold=0.3,
        level=0,
        other_aim=0.01,
        waste=1,
        far=0.3,
        doubt=1.0,
        least_heat=0.3,
    ),
    ("job order", False): Tuning(
        _ANY_LIST,
        hot=0.1,
        cold=0.012,
        level=0.4,
        level_growth=1.0,
        other_aim=0.3,
        waste=1.0,
        shrink=0.8,
        ample_work=100,
        near_critical=0.15,
        far=0.3,
        doubt=0.12,
    ),
    ("job order", True): Tuning(
        _ANY_LIST,
        hot=3.0,
        cold=0.15,
        level=0.6,
        other_aim=0.01,
        waste=1.0,
        least_heat=0.1,
        ample_work=100,
        near_critical=0.5,
        far=0.3,
        doubt=1.0,
    ),
    ("operation list", False): Tuning(
        _ANY_LIST._replace(shift=0.3, critical_block=3, shift_job=0.1),
        hot=0.25,
        cold=0.035,
        level=0.1,
        other_aim=0.3,
        waste=0.5,
        ample_work=10,
        near_critical=0.8,
        doubt=0.05,
    ),
    ("operation list", True): Tuning(
        _ANY_LIST._replace(critical_block=0.3, shift_job=0.3),
        hot=2.2,
        cold=0.1,
        level=0.1,
        other_aim=0.01,
        waste=0.8,
        least_heat=0.1,
        ample_work=100,
        near_critical=0.5,
        doubt=0.4,
    ),
}
TIE_BREAKING = Tuning(
    _ANY_LIST._replace(shift_job=0.3),
    hot=0.1,
    cold=0.005,
    level=0.0,
    other_aim=0.0,
    waste=0.6,
    far=0.2,
    doubt=1.0,
)
