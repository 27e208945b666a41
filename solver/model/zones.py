"""Time zones, from the newer of the system's data and the package tzdata. Python prefers the system's."""

import re
import zoneinfo
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from importlib.resources import files
from pathlib import Path
from zoneinfo import ZoneInfo

# Where Linux and macOS name their release of the data, such as 2026a.
_RELEASE_FILES = ("tzdata.zi", "+VERSION")
_RELEASE = re.compile(r"\d{4}[a-z]+")


class _PackagedZone(ZoneInfo):
    def __reduce__(self) -> tuple[Callable[[str], ZoneInfo], tuple[str]]:
        """A zone that was read from a file could otherwise be neither pickled nor copied."""
        return load_zone, (self.key,)


@cache
def load_zone(name: str) -> ZoneInfo:
    """As `ZoneInfo(name)`, but with the rules that a line's `zone` has: the newest on this computer."""
    package, own_name = files("tzdata"), name.removeprefix("posix/")
    if own_name in package.joinpath("zones").read_text("ascii").split():
        with package.joinpath("zoneinfo", "tzdata.zi").open(encoding="utf-8") as packaged:
            is_newer = _release(packaged.readline()) > _systems_release(name)
        if is_newer:
            with package.joinpath("zoneinfo", *own_name.split("/")).open("rb") as rules:
                return _PackagedZone.from_file(rules, key=name)
    return ZoneInfo(name)


def _systems_release(name: str) -> str:
    """Of the folder from which Python would read the zone. Data that names no release counts as old."""
    folder = next((Path(each) for each in zoneinfo.TZPATH if Path(each, name).is_file()), None)
    for path in [folder / file for file in _RELEASE_FILES] if folder else []:
        with suppress(OSError), path.open(encoding="ascii", errors="replace") as text:
            return _release(text.readline())
    return ""


def _release(line: str) -> str:
    return found[0] if (found := _RELEASE.search(line)) else ""
