"""The files in a body: itself, or the parts of a form. They never touch the disk."""

from typing import TYPE_CHECKING

from python_multipart.exceptions import FormParserError
from python_multipart.multipart import MultipartParser, parse_options_header

from app.contract.refusals import ProblemError, bad_input
from app.tables import MOST_FILES, File
from solver import Fault

if TYPE_CHECKING:
    from python_multipart.multipart import MultipartCallbacks


def files_in(body: bytes, content_type: str) -> list[File]:
    media_type, parameters = parse_options_header(content_type)
    boundary = parameters.get(b"boundary")
    # Programs also send a bare file under this type.
    if media_type.strip() != b"multipart/form-data" or not boundary or b"--" + boundary not in body:
        return [File("", body)]
    form = _Form()
    try:
        MultipartParser(boundary, form.callbacks()).write(body)
    except FormParserError:
        raise _damaged() from None
    if not form.is_whole:
        raise _damaged()
    return form.files


class _Form:
    def __init__(self) -> None:
        self.files: list[File] = []
        self.is_whole = False
        self._headers, self._data = bytearray(), bytearray()

    def callbacks(self) -> "MultipartCallbacks":
        return {
            "on_header_field": lambda data, start, end: self._headers.extend(data[start:end]),
            "on_header_value": lambda data, start, end: self._headers.extend(b":" + data[start:end]),
            "on_header_end": lambda: self._headers.extend(b"\n"),
            "on_part_data": lambda data, start, end: self._data.extend(data[start:end]),
            "on_part_end": self._end_part,
            "on_end": self._end,
        }

    def _end_part(self) -> None:
        lines = (line.partition(b":") for line in bytes(self._headers).split(b"\n"))
        headers = {name.lower(): value for name, _, value in lines}
        _, parameters = parse_options_header(headers.get(b"content-disposition"))
        name, file = (parameters.get(key, b"").decode(errors="replace") for key in (b"name", b"filename"))
        if name != "file":
            hint = "name each part 'file', and give the options as query parameters"
            raise bad_input([Fault((), f"The form has a part named '{name:.60}'; {hint}.")])
        if len(self.files) == MOST_FILES:
            raise bad_input([Fault((), f"The form has more than {MOST_FILES} files; send fewer.")])
        self.files.append(File(file, bytes(self._data)))
        self._headers.clear()
        self._data.clear()

    def _end(self) -> None:
        self.is_whole = True


def _damaged() -> ProblemError:
    return bad_input([Fault((), "The body is not a whole multipart form; send it again.")], status=400)
