"""Streams the XML parts of a zipped workbook, in bounded time and memory."""

import io
import re
import zipfile
from collections.abc import Collection, Iterator
from contextlib import suppress
from xml.etree.ElementTree import Element, TreeBuilder, XMLParser
from xml.parsers import expat

from app.tables.faults import TableError, TableFault

MAX_UNPACKED_MB = 64
MAX_PARTS = 2_000

_CHUNK = 16_384
_LARGEST_ELEMENT = 3 * 2**20  # such as a row of 16,384 cells
_MOST_TAGS = 9_000_000
_DEEPEST = 50
_LONGEST_TAG = 200


class Archive:
    def __init__(self, data: bytes) -> None:
        self._zip = zipfile.ZipFile(io.BytesIO(data))
        parts = self._zip.infolist()
        self._parts = {part.filename.lower(): part for part in parts}
        size = sum(part.file_size for part in parts)
        if size > MAX_UNPACKED_MB * 2**20 or len(parts) > MAX_PARTS:
            raise _too_large(f"{size / 2**20:,.0f} MB in {len(parts):,} parts")
        if any(part.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED) for part in parts):
            raise zipfile.BadZipFile("zipfile cannot bound what other methods unpack to")
        # Several sheets may name one part, and the start of a sheet is read twice.
        self._bytes_left, self._tags_left = 1.25 * MAX_UNPACKED_MB * 2**20, _MOST_TAGS

    def __contains__(self, name: str) -> bool:
        return name.lower() in self._parts

    def elements(self, name: str, wanted: Collection[str]) -> Iterator[tuple[list[Element], Element]]:
        """Each whole element with one of these local names, after its ancestors. The rest is dropped."""
        builder = TreeBuilder()
        top, parser = builder.start("top", {}), XMLParser(target=builder)
        pending = 0
        for chunk in self._chunks(name):
            parser.feed(chunk)
            pending += len(chunk)
            for path, element in _finished([top], wanted, whole=False):
                pending = 0
                if local_name(element) in wanted:
                    yield path, element
            if pending > _LARGEST_ELEMENT:
                raise ValueError("an element is too large")
        parser.close()
        yield from (pair for pair in _finished([top], wanted, whole=True) if local_name(pair[1]) in wanted)

    def search(self, name: str, tag: re.Pattern[bytes]) -> Iterator[re.Match[bytes]]:
        """Short tags, wherever they are in a part. Far quicker than parsing all that comes before them."""
        with self._zip.open(self._parts[name.lower()]) as part:
            rest = b""
            while chunk := part.read(_CHUNK):
                text = rest + chunk
                yield from (found for found in tag.finditer(text) if found.end() > len(rest))
                rest = text[-_LONGEST_TAG:]

    def _chunks(self, name: str) -> Iterator[bytes]:
        with self._zip.open(self._parts[name.lower()]) as part:
            chunk = part.read(_CHUNK)
            _refuse_doctype(chunk)
            while chunk:
                self._bytes_left -= len(chunk)
                self._tags_left -= chunk.count(b"<")
                if min(self._bytes_left, self._tags_left) < 0:
                    raise _too_large("more cells than can be read")
                yield chunk
                chunk = part.read(_CHUNK)


def local_name(element: Element) -> str:
    """Strict Open XML differs from the usual kind in its namespaces."""
    return element.tag.rpartition("}")[2]


def namespace(element: Element) -> str:
    return element.tag.removesuffix(local_name(element))


def _finished(
    path: list[Element], wanted: Collection[str], *, whole: bool
) -> Iterator[tuple[list[Element], Element]]:
    """Cuts off what the parser is done with: at each level, all but the last child."""
    if len(path) > _DEEPEST:
        raise ValueError("elements are nested too deeply")
    parent = path[-1]
    done = parent[:] if whole else parent[:-1]
    del parent[: len(done)]
    passed_over = None
    for child in done:
        if child.tag == passed_over and not len(child):
            continue
        if local_name(child) not in wanted:
            passed_over = child.tag
            if len(child):
                yield from _finished([*path, child], wanted, whole=True)
        yield path, child
    if len(parent) and local_name(parent[0]) not in wanted:
        yield from _finished([*path, parent[0]], wanted, whole=False)


def _refuse_doctype(head: bytes) -> None:
    """Its entities could unfold to any size. It can only come before the first element."""

    def at_root(*_: object) -> None:
        raise StopIteration

    def at_doctype(*_: object) -> None:
        raise ValueError("a workbook has no document type")

    parser = expat.ParserCreate()
    parser.StartElementHandler, parser.StartDoctypeDeclHandler = at_root, at_doctype
    with suppress(StopIteration):
        parser.Parse(head, True)


def _too_large(size: str) -> TableError:
    message = (
        f"The workbook unpacks to {size}, and the limit is {MAX_UNPACKED_MB} MB in {MAX_PARTS:,} parts; "
        "copy the tables into a new workbook."
    )
    return TableError(TableFault(message))
