import gzip
import json

import pytest

from app.http.bodies import MAX_BODY_BYTES
from tests.app.requests import faults, one_job

TEXT = json.dumps(one_job()).encode()
GZIP = {"Content-Encoding": "gzip"}


@pytest.mark.parametrize("path", ["/health", "/ready", "/", "/examples/paper", "/docs/static/swagger-ui.css"])
def test_head_gives_the_headers_of_get(client, path):
    head, get = client.head(path), client.get(path)
    assert (head.status_code, head.content) == (200, b"")
    assert int(head.headers["content-length"]) == len(get.content)


@pytest.mark.parametrize(
    ("method", "path", "allowed"),
    [
        ("PUT", "/runs", "GET, HEAD, POST"),
        ("PUT", "/runs/1", "DELETE, GET, HEAD"),
        ("HEAD", "/schedule", "POST"),
        ("POST", "/docs/static/swagger-ui.css", "GET, HEAD"),
    ],
)
def test_allow_names_every_method_of_a_path(client, method, path, allowed):
    reply = client.request(method, path)
    assert (reply.status_code, reply.headers["allow"]) == (405, allowed)


@pytest.mark.parametrize(
    ("body", "headers"),
    [
        (gzip.compress(TEXT), GZIP),
        (gzip.compress(TEXT), {}),
        (gzip.compress(TEXT[:9]) + gzip.compress(TEXT[9:]), {"Content-Encoding": "X-GZIP"}),
        (gzip.compress(TEXT.ljust(MAX_BODY_BYTES)), GZIP),
        (TEXT, {"Content-Encoding": "utf-8"}),
        (TEXT, {"Content-Encoding": "identity, ISO-8859-1, application/json"}),
    ],
    ids=[
        "declared",
        "undeclared",
        "two members",
        "at the limit",
        "a charset mistaken for a coding",
        "no coding",
    ],
)
def test_a_body_may_be_gzip(client, body, headers):
    assert client.post("/schedule", content=body, headers=headers).json()["makespan"] == 8


@pytest.mark.parametrize(
    ("body", "status", "cause"),
    [
        (gzip.compress(bytes(2**20)) * 5000, 413, "unpacked"),
        (gzip.compress(b"") * 100_000, 400, "members"),
        (gzip.compress(TEXT)[:-4], 400, "breaks off"),
        (TEXT, 400, "not gzip"),
    ],
    ids=["5 GB", "empty members", "cut short", "plain"],
)
@pytest.mark.parametrize("path", ["/schedule", "/import"])
def test_bad_gzip_is_refused_with_its_cause(client, path, body, status, cause):
    assert cause in faults(client.post(path, content=body, headers=GZIP), status)[""]


@pytest.mark.parametrize("codings", [["br"], ["xz"], ["gzip, bzip2"], ["identity", "LZ4"]])
def test_another_compression_is_refused_with_the_one_to_use(client, codings):
    reply = client.post(
        "/schedule", content=b"\x0b", headers=[("Content-Encoding", each) for each in codings]
    )
    assert (reply.status_code, reply.headers["accept-encoding"]) == (415, "gzip")


LONG = "%01" * 20_000
MANY = "&".join(f"{'%01' * 300}{number}=" for number in range(60))


@pytest.mark.parametrize(
    ("method", "address"),
    [
        *(("POST", f"{path}?{query}") for path in ("/schedule", "/chart") for query in (LONG, MANY)),
        *(("POST", f"/import?{name}={LONG}") for name in ("capacity", "start", "time_zone", "encoding")),
        ("POST", f"/chart?time_zone={LONG}"),
        ("GET", f"/runs?{LONG}"),
        ("GET", f"/examples/{LONG}"),
    ],
    ids=lambda value: value[:20],
)
def test_a_refusal_does_not_repeat_a_long_address(client, method, address):
    reply = client.request(method, address, content=b"id,M1,stage2\nJ1,6,2")
    assert reply.is_client_error
    assert len(reply.content) < (100_000 if address.endswith(MANY) else 20_000)
