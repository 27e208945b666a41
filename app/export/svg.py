"""Builds SVG elements. Only attributes style them, so the picture looks the same wherever it is embedded."""

import re
import unicodedata
from xml.etree.ElementTree import Element, SubElement

_NOT_IN_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")

INK = "#1c2733"
MUTED = "#5b6774"
RULE = "#d5dbe2"
BAND = "#f4f6f8"
BOUND = "#1d63b8"
LATE = "#b3261e"
SETUP = "#46525f"
DOWNTIME = "url(#flowshop-downtime)"
USE = "#8c9bad"
CAPACITY = "#1f3a5f"


def add(parent: Element, tag: str, content: str | None = None, **attributes: str | float) -> Element:
    """`font_size` becomes `font-size`, and `class_` becomes `class`."""
    element = SubElement(
        parent,
        tag,
        {
            name.rstrip("_").replace("_", "-"): _legal(value) if isinstance(value, str) else number(value)
            for name, value in attributes.items()
        },
    )
    element.text = content and _legal(content)
    return element


def number(value: float) -> str:
    return f"{value:.2f}".rstrip("0").rstrip(".")


def _legal(text: str) -> str:
    return _NOT_IN_XML.sub("\ufffd", text)


def text_width(text: str, size: float) -> float:
    """An estimate for Arial, on the generous side."""
    return size * sum(map(_letter_width, text))


def _letter_width(letter: str) -> float:
    if letter in " .,:;|!'-/()ijlftrI":
        return 0.34
    if letter in "mwMW@%…" or (not letter.isascii() and unicodedata.east_asian_width(letter) in "WF"):
        return 0.98
    return 0.72 if letter.isupper() and letter != "J" else 0.57


def shortened(text: str, size: float, room: float) -> str:
    """Keeps both ends, because ids often differ only in their last letters."""
    kept = min(len(text), int(room / (0.3 * size)))
    short = text
    while kept > 1 and text_width(short, size) > room:
        kept -= 1
        short = f"{text[: (kept + 1) // 2]}…{text[len(text) - kept // 2 :]}"
    return short
