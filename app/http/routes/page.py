"""The planner's page and its files."""

from pathlib import Path

from fastapi import APIRouter, Response

from app.contract.refusals import ProblemError

router = APIRouter(include_in_schema=False)

# Not from `mimetypes`, which on Windows may call a script plain text.
_MEDIA_TYPES = {".html": "text/html", ".css": "text/css", ".js": "text/javascript", ".svg": "image/svg+xml"}
_FOLDER = Path(__file__).parents[1] / "page"
_FILES = {
    file.relative_to(_FOLDER).as_posix(): file for file in _FOLDER.rglob("*") if file.suffix in _MEDIA_TYPES
}
_HEADERS = {
    # The browser itself then refuses other hosts, and any script that an id might smuggle in.
    "Content-Security-Policy": "default-src 'self'; base-uri 'none'; form-action 'none'; object-src 'none'",
    "Cache-Control": "no-cache",
}


@router.api_route("/", methods=["GET", "HEAD"])
def get_page() -> Response:
    return get_page_file("index.html")


@router.get("/page/{name:path}")
def get_page_file(name: str) -> Response:
    if name not in _FILES:
        raise ProblemError(404, "The page has no such file.")
    return Response(_FILES[name].read_bytes(), media_type=_MEDIA_TYPES[_FILES[name].suffix], headers=_HEADERS)
