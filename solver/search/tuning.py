"""The numbers that steer the annealing. Times count in typical jobs, and tardiness in typical weights."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Tuning:
    hot: float
    cold: float
    level: float  # the weight of the time at which the scarce things come free
    other_aim: float  # the weight of the aim that is not sought
    waste: float = 0.3
    near_critical: float = 0.0
    far_moves: float = 0.2
    doubt: float = 0.05
    tester_price: float = 0.2  # all stage 1 has 1
    test_moves: float = 0.12
    split_moves: float = 0.15


# By whether each machine has a queue of its own, and whether the tardiness is sought.
TUNINGS = {
    (False, False): Tuning(hot=0.05, cold=0.002, level=1.0, other_aim=0.3, near_critical=0.4),
    (False, True): Tuning(hot=0.5, cold=0.02, level=0.01, other_aim=0.01, waste=0.5, doubt=1.0),
    (True, False): Tuning(hot=0.1, cold=0.005, level=0.3, other_aim=0.3, near_critical=0.4),
    (True, True): Tuning(hot=0.5, cold=0.02, level=0.01, other_aim=0.01, waste=0.5, doubt=1.0),
}
HURRY = Tuning(hot=0.1, cold=0.005, level=0.0, other_aim=0.0, waste=0.6, doubt=1.0)
