"""Small random lines that aim at corners: twins, ties, exact fits and zeros.

Times are a few whole hours, so that many sums coincide, and so that the oracle can decide the lines.
"""

from tests.solver.corners.routings import ROUTING_FIELDS, routing_line
from tests.solver.corners.two_stage import FIELDS, FLOOR, JOB_FIELDS, corner_line

__all__ = ["FIELDS", "FLOOR", "JOB_FIELDS", "ROUTING_FIELDS", "corner_line", "routing_line"]
