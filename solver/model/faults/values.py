"""The kinds of value that several fields share, and how a message words them."""

from numbers import Integral

from solver.model.limits import MAX_DURATION, MAX_ID_LENGTH, MIN_DURATION

DURATIONS = f"use 0 or a time from {MIN_DURATION} to {MAX_DURATION:,.0f}"
NAMES = f"text of 1 to {MAX_ID_LENGTH} characters"


def is_duration(time: float) -> bool:
    return MIN_DURATION <= time <= MAX_DURATION or time == 0


def is_name(value: object) -> bool:
    return isinstance(value, str) and 0 < len(value) <= MAX_ID_LENGTH


def is_count(value: object, least: int = 0, most: float = float("inf")) -> bool:
    is_whole = type(value) is int or (isinstance(value, Integral) and not isinstance(value, bool))
    return is_whole and least <= value <= most  # type: ignore[operator]


def quoted(name: object) -> str:
    """Cut to the longest id, since what is at fault may be of any length."""
    text = str(name)
    return f"'{text}'" if len(text) <= MAX_ID_LENGTH else f"'{text[:40]}…'"


def unknown(kind: str, name: object) -> str:
    return f"the unknown {kind} {quoted(name)}; add it to the {kind}s or correct the id"
