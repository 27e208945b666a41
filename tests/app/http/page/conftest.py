import re
from contextlib import ExitStack, contextmanager

import pytest
from playwright.sync_api import expect

expect.set_options(timeout=30_000)


@contextmanager
def _watched_page(browser, url, refusals=(), **context_options):
    """Fails on a request to another host, and on any console error but Chromium's note of `refusals`."""
    with browser.new_context(viewport={"width": 1366, "height": 768}, **context_options) as context:
        page, errors, requests = context.new_page(), [], []
        page.on("console", lambda message: message.type == "error" and errors.append(message.text))
        page.on("pageerror", lambda error: errors.append(str(error)))
        page.on("request", lambda request: requests.append(request.url))
        page.goto(url)
        yield page
    expected = [rf"Failed to load resource: .*{refusal}" for refusal in refusals]
    assert [error for error in errors if not any(re.match(pattern, error) for pattern in expected)] == []
    assert [address for address in requests if not address.startswith((f"{url}/", f"blob:{url}/"))] == []


@pytest.fixture
def open_page(browser, service_url):
    with ExitStack() as stack:
        yield lambda url=service_url, **options: stack.enter_context(_watched_page(browser, url, **options))


@pytest.fixture
def page(open_page):
    return open_page()
