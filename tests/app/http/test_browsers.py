import socket

import pytest

from tests.app.requests import faults, one_job

CHROME = "Mozilla/5.0 (X11; Linux x86_64) AppleWebKit/537.36 (KHTML, like Gecko) Chrome/140.0 Safari/537.36"
POWERSHELL = "Mozilla/5.0 (Windows NT 10.0; Microsoft Windows 10.0.19045; en-US) PowerShell/7.4.1"


def headers(host="127.0.0.1:8000", origin=None, site=None, agent=None):
    named = {"Host": host, "Origin": origin, "Sec-Fetch-Site": site, "User-Agent": agent}
    return {name: value for name, value in named.items() if value}


@pytest.mark.parametrize(
    "sent",
    [
        headers("any.example"),
        headers("any.example", agent=POWERSHELL),
        headers(origin="http://127.0.0.1:8000", site="same-origin"),
        headers("LOCALHOST:8000", site="none"),
        headers("[::1]:8000", origin="http://[::1]:8000"),
        headers("192.0.2.7", origin="http://192.0.2.7"),
        headers(f"{socket.gethostname()}:8000", agent=CHROME),
        headers("plan.example.", origin="http://plan.example."),
        headers(origin="https://plan.example", site="same-origin"),
        headers(origin="http://plan.example"),
        headers("plan.example:8000", origin="http://plan.example:8000"),
        headers("plan.example:443", origin="https://plan.example"),
        headers(origin="http://proxy.example:8080"),
        headers("proxy.example", origin="http://proxy.example:8080"),
        headers("proxy.example", agent=CHROME),
    ],
)
def test_programs_and_the_services_own_page_get_in(client, sent):
    assert client.post("/schedule", json=one_job(), headers=sent).status_code == 200


@pytest.mark.parametrize(
    ("sent", "cause"),
    [
        (headers(origin="https://other.example", site="cross-site"), "another origin"),
        (headers(origin="http://127.0.0.1:3000", site="same-site"), "another origin"),
        (headers(origin="http://127.0.0.1:3000"), "another origin"),
        (headers("plan.example:8000", origin="http://plan.example:3000"), "another origin"),
        (headers("plan.example:8000", origin="http://plan.example"), "another origin"),
        (headers(origin="http://plan.example:3000"), "another origin"),
        (headers(origin="http://proxy.example"), "another origin"),
        (headers(origin="http://unlisted-proxy.example"), "FLOWSHOP_ALLOWED_HOSTS"),
        (headers("flowshop:8000", agent=CHROME), "'flowshop' is not"),
        (headers(origin="null"), "another origin"),
        (headers(site="cross-site"), "another origin"),
        (headers("other.example:8000", origin="http://other.example:8000"), "FLOWSHOP_ALLOWED_HOSTS"),
        (headers("localhost.other.example", site="same-origin"), "FLOWSHOP_ALLOWED_HOSTS"),
        (headers("other.example:8000", agent=CHROME), "FLOWSHOP_ALLOWED_HOSTS"),
        (headers(origin="https://other.example", site="same-origin"), "FLOWSHOP_ALLOWED_HOSTS"),
    ],
)
def test_other_pages_can_neither_post_nor_read(client, sent, cause):
    for reply in (client.post("/runs", json=one_job(), headers=sent), client.get("/runs", headers=sent)):
        assert faults(reply, 403) == {}
        assert cause in reply.json()["detail"]


def test_a_link_on_another_site_opens_the_page_but_its_form_posts_nothing(client):
    link = headers(site="cross-site") | {"Sec-Fetch-Dest": "document"}
    assert client.get("/", headers=link).status_code == 200
    assert client.post("/runs", json=one_job(), headers=link).status_code == 403


@pytest.mark.parametrize(
    ("sent", "status"),
    [
        (headers("proxy.example", origin="https://proxy.example", site="same-origin"), 200),
        (headers("flowshop:8000", origin="http://proxy.example"), 200),
        (headers("proxy.example", origin="https://other.example", site="cross-site"), 403),
    ],
)
def test_with_keys_the_page_works_behind_any_proxy(locked, sent, status):
    sent = sent | {"Authorization": "Bearer new-secret"}
    assert locked.client.post("/schedule", json=one_job(), headers=sent).status_code == status
