"""What a planner does on the page."""

import json
import re

from playwright.sync_api import expect

import solver
from app.cli.planning import generated_request

ORDERS = "job,stage1:M1,stage1:M2,stage2_time,resources\nA,10,10,0,operator\nB,10,10,0,operator\n"


def press(page, name):
    page.get_by_role("button", name=name, exact=True).click()


def choose_files(page, files, button="Choose a file"):
    """`files` has each file's text or bytes by its name."""
    with page.expect_file_chooser() as chooser:
        press(page, button)
    buffers = {name: data.encode() if isinstance(data, str) else data for name, data in files.items()}
    chooser.value.set_files(
        [{"name": name, "mimeType": "application/octet-stream", "buffer": buffers[name]} for name in files]
    )
    # The buttons move and are disabled while the files are read, so the next click could miss.
    page.evaluate("import('./page/orders/opening.js').then((module) => module.ordersSettled())")


def choose_file(page, name, content):
    choose_files(page, {name: content})


def unfold(page):
    """Shows the controls that fold away once there is a plan."""
    if page.locator("body.folded").count():
        press(page, "Files and options")


def search_briefly(page):
    """The page offers no search time this short."""

    def hurry(route):
        body = route.request.post_data_json
        route.continue_(post_data=body | {"options": body["options"] | {"time_limit": 0.3}})

    page.route(re.compile("/(schedule|promise)$"), hurry)


def solve(page, method=None):
    if method:
        expect(page.locator("#solve")).to_be_enabled()
        unfold(page)
        page.get_by_label("Method").first.select_option(method)
    page.locator("#solve").click()
    wait_for_plan(page)


def replan(page):
    press(page, "Replan")
    wait_for_plan(page)


def fill(place, fields):
    """By the beginnings of their labels. `True` ticks a box."""
    for label, value in fields.items():
        field = place.get_by_label(re.compile(f"^\\s*{re.escape(label)}"))
        if isinstance(value, bool):
            field.set_checked(value)
        elif field.evaluate("field => field.tagName") == "SELECT":
            field.select_option(label=value)
        else:
            field.fill(value)
            field.blur()


def fill_in(page, opener, action, fields):
    """Opens a dialog, fills it in and sends it."""
    press(page, opener)
    dialog = page.get_by_role("dialog")
    fill(dialog, fields)
    dialog.get_by_role("button", name=action, exact=True).click()


def report(page, order, state, fields=None):
    fill_in(page, f"Report {order}", "Report", {state: True, **(fields or {})})


def save_plant(page):
    press(page, "Save the plant")
    expect(page.get_by_role("dialog")).to_be_hidden()


def order_row(page, order):
    return page.locator("#orders tbody", has=page.get_by_role("button", name=f"Report {order}", exact=True))


def sent_by(page, action):
    """The request that `action(page)` has planned."""
    with page.expect_request("**/schedule") as sent:
        action(page)
    return sent.value.post_data_json


def places(page):
    pieces = shown_result(page)["segments"]
    return {
        (piece["job"], piece["machine"], round(piece["start"], 3), round(piece["end"], 3)) for piece in pieces
    }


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
