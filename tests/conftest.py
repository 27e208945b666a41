import os
import shutil

import pytest

from tests.service import running_service


@pytest.fixture(scope="session")
def service(tmp_path_factory):
    with running_service(
        tmp_path_factory.mktemp("service"), workers=2, allowed_hosts="Plan.example, proxy.example:8080"
    ) as service:
        yield service


@pytest.fixture(scope="session")
def locked(tmp_path_factory):
    """A service with keys."""
    keys = "mes:old-secret, mes:new-secret,planner:their:secret,page:secret"
    with running_service(tmp_path_factory.mktemp("locked"), api_keys=keys, log_level="DEBUG") as service:
        yield service


@pytest.fixture(scope="session")
def service_url(service):
    return service.url


@pytest.fixture(scope="session")
def client(service):
    return service.client


@pytest.fixture(scope="session")
def browser():
    from playwright.sync_api import sync_playwright

    names = ["chromium", "chromium-browser", "google-chrome"]
    executable = next(filter(None, map(shutil.which, names)), None)
    if executable is None:
        pytest.skip("no Chromium on PATH")
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(
            executable_path=executable, args=["--disable-gpu", "--disable-quic"]
        )
        yield browser
        browser.close()


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    """Tests that share something slow to start go to the same process, so that it starts once."""
    for item in items:
        if {"browser", "locked"} & set(item.fixturenames):
            item.add_marker(pytest.mark.xdist_group("browser"))
        elif {"postgres", "database"} & set(item.fixturenames):
            item.add_marker(pytest.mark.xdist_group("postgres"))


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport():
    """CI installs every tool that a test needs, so there a skip is a failure."""
    report = yield
    if report.skipped and os.environ.get("CI"):
        report.outcome = "failed"
    return report
