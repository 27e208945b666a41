"""What a planner does on the page."""

import json
import re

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
    page.locator("#solve").click()
    wait_for_plan(page)


def replan(page):
    press(page, "Replan")
    wait_for_plan(page)


def fill_in(page, opener, action, fields):
    """Opens a dialog, and fills it in by its labels."""
    press(page, opener)
    dialog = page.get_by_role("dialog")
    for label, value in fields.items():
        field = dialog.get_by_label(re.compile(f"^\\s*{re.escape(label)}"))
        if field.evaluate("field => field.tagName") == "SELECT":
            field.select_option(label=value)
        else:
            field.fill(value)
    dialog.get_by_role("button", name=action, exact=True).click()


def open_tab(page, name):
    page.get_by_role("tab", name=name).click()


def reload(page):
    expect(page.locator("body[data-saving]")).to_have_count(0)
    page.reload()


def cells(rows):
    """The text of a table's rows, as shown."""
    return rows.evaluate_all("rows => rows.map(row => [...row.cells].map(cell => cell.textContent.trim()))")


def shown_result(page):
    return json.loads(download(page, "Result (JSON)")[1])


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
