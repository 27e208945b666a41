"""The limit on a body, and gzip. A worker unpacks it, so a small upload costs the server no memory."""

import re
import zlib
from collections.abc import Callable, Sequence
from typing import TypeVar

from app.contract.refusals import ProblemError, bad_input
from solver import Fault

T = TypeVar("T")

MAX_BODY_BYTES = 32 * 2**20
GZIP_SIGNATURE = b"\x1f\x8b"
_SLICE_BYTES = 2**14
_MOST_MEMBERS = 10_000
_GZIP = {"gzip", "x-gzip"}
# Programs also put a charset, a media type or the like into Content-Encoding, and mean no compression.
_NO_COMPRESSION = re.compile(
    r"|identity|none|binary|chunked|[78]bit|[^/]*/.*|(charset=)?(utf|(us-)?ascii|iso|latin|windows|cp)[\d_\-lbe]*"
)


class Gzipped(bytes):
    """A body as it came."""


def declares_gzip(content_encodings: Sequence[str]) -> bool:
    codings = {coding.strip() for coding in ",".join(content_encodings).lower().split(",")}
    if not all(map(_NO_COMPRESSION.fullmatch, codings - _GZIP)):
        raise bad_input([Fault((), "This Content-Encoding is not supported; use gzip or none.")], status=415)
    return bool(codings & _GZIP)


def too_large() -> ProblemError:
    return bad_input(
        [Fault((), "The body is larger than 32 MB, as sent or unpacked; send less.")], status=413
    )


def call_unpacked(task: Callable[..., T], *args: object) -> T:
    return task(*(_unpack(argument) if isinstance(argument, Gzipped) else argument for argument in args))


def _unpack(packed: bytes) -> bytes:
    """Not by `gzip`, which crawls through a body of nothing but empty members or padding."""
    body, member, members = bytearray(), zlib.decompressobj(wbits=31), 1
    try:
        for offset in range(0, len(packed), _SLICE_BYTES):
            rest = packed[offset : offset + _SLICE_BYTES]
            while rest:
                if member.eof:
                    member, members = zlib.decompressobj(wbits=31), members + 1
                body += member.decompress(rest)
                rest = member.unused_data
                if len(body) > MAX_BODY_BYTES:
                    raise too_large()
            if members > _MOST_MEMBERS:
                raise _not_gzip(f"it has over {_MOST_MEMBERS:,} members")
    except zlib.error:
        raise _not_gzip("it is damaged, or not gzip at all") from None
    if not member.eof:
        raise _not_gzip("it breaks off")
    return bytes(body)


def _not_gzip(cause: str) -> ProblemError:
    return bad_input([Fault((), f"The body cannot be unpacked as gzip: {cause}.")], status=400)
