import gc
import os
import shutil
from collections import Counter
from itertools import cycle

import pytest

from tests.service import running_service

# Chromium would start two renderers for the address bar of each window, and a spare one. This list takes the
# place of Playwright's, so it repeats those that keep Chromium off the network and its tests steady.
_NEEDLESS_FEATURES = """
WebUIOmniboxPopup WebUIOmniboxAimPopup SpareRendererForSitePerProcess
AimEnabled MediaRouter NetworkTimeServiceQuerying OptimizationHints PreconnectToSearch LensOverlay Translate
AvoidCorsURLLoaderRestartOnRedirect AvoidUnnecessaryBeforeUnloadCheckSync DestroyProfileOnBrowserClose
HttpsFirstBalancedModeAutoEnable HttpsUpgrades PaintHolding SuppressFullscreenFromUnfocusedView
""".split()  # noqa: SIM905
# Most of these need no compiled code, so they keep the second core busy while the first service compiles.
_EARLY = ("app/tables", "app/export", "solver/model", "solver/check", "solver/oracle")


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

    names = ["chromium-headless-shell", "chromium", "chromium-browser", "google-chrome"]
    executable = next(filter(None, map(shutil.which, names)), None)
    if executable is None:
        pytest.skip("no Chromium on PATH")
    with sync_playwright() as playwright:
        flags = ["--disable-gpu", "--disable-quic", f"--disable-features={','.join(_NEEDLESS_FEATURES)}"]
        browser = playwright.chromium.launch(executable_path=executable, args=flags)
        yield browser
        browser.close()


@pytest.hookimpl(wrapper=True)
def pytest_collection():
    """Modules and tests live to the end, so the garbage collector need not walk them again and again."""
    gc.disable()
    try:
        return (yield)
    finally:
        gc.freeze()
        gc.set_threshold(20_000)  # as in the service's workers
        gc.enable()


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    """Tests that share something slow to start go to the same process, so that it starts once."""
    if twice := [name for name, count in Counter(item.nodeid for item in items).items() if count > 1]:
        raise pytest.UsageError(f"xdist would run only the first of the tests that share an id: {twice}")
    # The browser's tests are too long for one process, so the one with the other tests of the service helps.
    browsers = cycle(["browser", "browser", "service"])
    groups = {item: _group(item, browsers) for item in items}
    for item, group in groups.items():
        if group:
            item.add_marker(pytest.mark.xdist_group(group))
    if "PYTEST_XDIST_WORKER" in os.environ:
        items.sort(key=lambda item: _turn(item, groups[item]))


def _group(item, browsers):
    if "locked" in item.fixturenames:
        return "browser"
    if "browser" in item.fixturenames:
        return next(browsers)
    if "service" in item.fixturenames:
        return "service"
    # These share PostgreSQL, and the process from which solvers are forked.
    return "runs" if item.nodeid.startswith(("tests/app/runs", "tests/app/solving")) else None


def _turn(item, group):
    """Long groups must not be the last to start. The two that need the service wait for its compiler."""
    if group:
        return 2 if group == "runs" else 0
    return 1 if item.nodeid.removeprefix("tests/").startswith(_EARLY) else 3


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport():
    """CI installs every tool that a test needs, so there a skip is a failure."""
    report = yield
    if report.skipped and os.environ.get("CI"):
        report.outcome = "failed"
    return report
