"""What a planner does on the page."""

import json

from playwright.sync_api import expect

import solver
from app.cli.planning import generated_request

ORDERS = "job,stage1:M1,stage1:M2,stage2_time,resources\nA,10,10,0,operator\nB,10,10,0,operator\n"


def press(page, name):
    page.get_by_role("button", name=name, exact=True).click()


def choose_file(page, name, content):
    with page.expect_file_chooser() as chooser:
        press(page, "Choose a file")
    buffer = content.encode() if isinstance(content, str) else content
    chooser.value.set_files({"name": name, "mimeType": "application/octet-stream", "buffer": buffer})


def solve(page, method=None):
    if method:
        expect(page.locator("#solve")).to_be_enabled()
        page.get_by_label("Method").first.select_option(method)
    press(page, "Solve")
    wait_for_plan(page)


def wait_for_plan(page):
    expect(page.locator("#result-title")).to_be_focused()
    expect(page.locator("#solve")).to_be_enabled()


def download(page, name):
    """The file's name and bytes."""
    with page.expect_download() as started:
        press(page, name)
    return started.value.suggested_filename, started.value.path().read_bytes()


def generated(jobs, machines):
    return json.dumps(generated_request(solver.generate(jobs, machines)))
