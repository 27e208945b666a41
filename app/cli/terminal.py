"""Text for a terminal, in which a user's id can do nothing but be shown."""

import unicodedata
from collections.abc import Sequence

Cell = str | float


class CommandError(Exception):
    """Each argument is one sentence for the user."""


def printable(text: str) -> str:
    if text.isprintable():
        return text
    return "".join(char if char.isprintable() else char.encode("unicode_escape").decode() for char in text)


def number(value: float) -> str:
    return f"{value:.3f}".rstrip("0").removesuffix(".")


def table(header: Sequence[str], rows: Sequence[Sequence[Cell]]) -> str:
    """Numbers go to the right. Nothing is cut short, since an id is only of use whole."""
    to_right = [bool(rows) and not isinstance(rows[0][column], str) for column in range(len(header))]
    lines = [[printable(c) if isinstance(c, str) else number(c) for c in row] for row in [header, *rows]]
    widths = [max(map(_width, column)) for column in zip(*lines, strict=True)]

    def padded(text: str, width: int, right: bool) -> str:
        gap = " " * (width - _width(text))
        return gap + text if right else text + gap

    return "\n".join("  ".join(map(padded, line, widths, to_right)).rstrip() for line in lines)


def _width(text: str) -> int:
    if text.isascii():
        return len(text)
    return sum(2 if unicodedata.east_asian_width(c) in "WF" else not unicodedata.combining(c) for c in text)
