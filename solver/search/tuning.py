"""The numbers that steer the annealing. Times count in typical jobs, and tardiness in typical weights."""

from dataclasses import dataclass, replace


@dataclass(frozen=True)
class Tuning:
    """What has no comment here has one in `Guide`."""

    hot: float  # the first temperature, with 50 jobs
    cold: float  # and the last
    level: float  # the weight of the time at which the scarce things come free
    other_aim: float  # the weight of the aim that is not sought
    waste: float
    shrink: float = 0.0  # more jobs offer more small gains, so `cold` falls with this power of their number
    level_growth: float = 0.0  # the longer the list, the fewer moves the makespan notices
    setup_heat: float = 0.0  # a typical set-up ahead of a machine's late jobs adds this much to the scale
    least_heat: float = 1.0  # the share of the scale that is left when few jobs are late
    near_critical: float = 0.0
    far_moves: float = 0.08
    doubt: float = 0.0
    test_moves: float = 0.04
    split_moves: float = 0.15

    def for_size(self, jobs: int) -> "Tuning":
        factor = (50 / max(20, jobs)) ** self.shrink
        level = self.level * min(4, jobs / 50) ** self.level_growth
        return replace(self, hot=self.hot * factor ** (1 / 3), cold=self.cold * factor, level=level)

    def cooled(self, share_of_ample_work: float) -> "Tuning":
        """A walk must not melt more than it has the time to put together again."""
        factor = max(1e-4, share_of_ample_work) ** 0.5
        return replace(self, hot=self.hot * factor, cold=self.cold * factor**0.5)


# By whether each machine has a queue of its own, and whether the tardiness is sought.
TUNINGS = {
    (False, False): Tuning(
        hot=0.07,
        cold=0.008,
        level=0.75,
        level_growth=1.0,
        other_aim=0.3,
        waste=0.2,
        shrink=0.8,
        near_critical=0.4,
        far_moves=0.2,
        doubt=0.12,
        test_moves=0.1,
    ),
    (False, True): Tuning(
        hot=2.2,
        cold=0.1,
        level=0.01,
        other_aim=0.01,
        waste=0.8,
        least_heat=0.1,
        near_critical=0.8,
        test_moves=0.02,
        doubt=0.4,
    ),
    (True, False): Tuning(
        hot=0.2, cold=0.03, level=0.15, other_aim=0.3, waste=2.0, shrink=0.8, near_critical=0.4
    ),
    (True, True): Tuning(hot=0.2, cold=0.012, level=1.0, other_aim=0.01, waste=0.5, setup_heat=1.2),
}
HURRY = Tuning(
    hot=0.1, cold=0.005, level=0.0, other_aim=0.0, waste=0.6, far_moves=0.2, doubt=1.0, test_moves=0.12
)
