"""One colour a job, light enough to carry dark text. The page's `chart/colours.js` gives the same."""

import math
from functools import reduce

_GOLDEN_ANGLE = math.pi * (3 - math.sqrt(5))
_FIRST_HUE = 4.3
_NUMBERS = 1_000_003
_SHADES = [(0.74, 0.115), (0.84, 0.105), (0.79, 0.085)]  # lightness and chroma

# From Björn Ottosson's Oklab, in which equal lightness looks equal for every hue.
_LAB_TO_CONES = [(0.3963, 0.2158), (-0.1056, -0.0639), (-0.0895, -1.2915)]
_CONES_TO_RGB = [(4.0767, -3.3077, 0.2310), (-1.2684, 2.6098, -0.3413), (-0.0042, -0.7034, 1.7076)]


def job_colour(name: str) -> str:
    """By its id alone, so that a replan keeps it. Ids that count up get hues that are far apart."""
    number = reduce(lambda before, letter: (10 * before + ord(letter)) % _NUMBERS, name, 0)
    lightness, chroma = _SHADES[number % len(_SHADES)]
    hue = _FIRST_HUE + number * _GOLDEN_ANGLE
    a, b = chroma * math.cos(hue), chroma * math.sin(hue)
    cones = [(lightness + by_a * a + by_b * b) ** 3 for by_a, by_b in _LAB_TO_CONES]
    linear = [sum(weight * cone for weight, cone in zip(row, cones, strict=True)) for row in _CONES_TO_RGB]
    return "#" + "".join(f"{round(255 * min(1, max(0, light)) ** (1 / 2.2)):02x}" for light in linear)
