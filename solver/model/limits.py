"""The sizes and magnitudes the solver accepts, and its tolerances."""

from typing import TypeVar

from solver.model.numeric import Floats

Time = TypeVar("Time", float, Floats)

MAX_JOBS = 10_000
MAX_ROUTING = 100  # operations of one job
MAX_OPERATIONS = 100_000
MAX_MACHINES = 500
MAX_STAGE2_MACHINES = 100
MAX_PAIRS = 1_000_000
MAX_LINKS = 100_000  # entries of `after`
MAX_ATTRIBUTES = 20
MAX_ATTRIBUTE_LENGTH = 1_000
MAX_SEGMENTS = 500_000
MAX_RESOURCES = 500
MAX_WINDOWS = 5_000
MAX_ID_LENGTH = 200
MAX_SETUP_TIMES = 1_000_000
MAX_CALENDARS = 100
MAX_SHIFTS = 100
MAX_HOLIDAYS = 1_000
MAX_DATES = 1_000  # of one shift
MAX_PREVIOUS_SEGMENTS = MAX_SEGMENTS  # any plan can be the plan in force
MAX_WEIGHT = 1e6
MAX_UNITS = 10**9
# Starts and ends of shifts over a plan's length, on all machines and resources that differ in their times.
MAX_SHIFT_EDGES = 2_000_000

# An answer lists no more than these: listing all could take more memory than solving.
MOST_FAULTS = 1_000
MOST_VIOLATIONS = 1_000

# Twelve orders of magnitude leave a double some three digits for the shortest job beside the longest.
MIN_DURATION = 0.001
MAX_DURATION = 1e9
# The longest makespan that the limits above allow without waiting: a release or window beyond is a mistake.
MAX_TIME = 1e13

SHORTEST_SEGMENT = 1e-6

# Without a time limit the work is fixed, and this many seconds only guard against the unforeseen.
SAFETY_CAP = 60.0


def tolerance(makespan: float) -> float:
    """Two times of a schedule that differ by no more than this are the same time."""
    return max(1e-6, 1e-9 * makespan)


def slack(time: Time) -> Time:
    """How far work may overrun an edge at `time` through rounding alone: a tenth of the tolerance."""
    return 1e-7 + 1e-10 * time


def no_later(time: float, edge: float) -> bool:
    """Whether `time` is at or before `edge`, rounding aside. An exact fit fits, in any unit."""
    return time <= edge + slack(edge)


def float_error(time: float) -> float:
    """The most by which arithmetic on times up to `time` has moved a length, however short the length."""
    return 1e-12 * time
