"""A planner's week. It follows docs/tutorial-planner.md, and adds a pin, a promise and a colleague."""

import re
from pathlib import Path

from playwright.sync_api import expect

from tests.app.http.page.charts import wait_for_pin
from tests.app.http.page.planner import (
    cells,
    choose_file,
    choose_files,
    download,
    fill,
    fill_in,
    open_tab,
    order_row,
    press,
    reload,
    replan,
    report,
    save_plant,
    search_briefly,
    sent_by,
    shown_result,
    solve,
    wait_for_plan,
)

ROOT = Path(__file__).parents[4]
SHOP = ROOT / "examples" / "tables" / "press_shop"
MEANINGS = {
    "Ticket in monday.csv": "job",
    "Shade in monday.csv": "family",
    "Wanted in monday.csv": "due",
    "Cell in routings.csv": "machine",
}


def bring_the_export(page):
    choose_files(page, {name: (SHOP / name).read_bytes() for name in ("monday.csv", "routings.csv")})
    for column, role in MEANINGS.items():
        page.get_by_label(f"Meaning of {column}").select_option(role)
    page.get_by_label("Start of the plan").fill("2027-03-01T06:00")
    expect(page.locator("#loaded")).to_contain_text("monday.csv. 8 orders (8 with a due date), 3 machines")
    expect(order_row(page, "T-108").locator("td", has_text="Mar")).to_have_text("Fri 5 Mar")


def set_up_the_plant(page):
    expect(page.locator("#notes li")).to_contain_text(["no shifts", "3 families but there are no set-ups"])
    press(page, "Set up the shifts")
    editor = page.get_by_role("dialog")
    press(page, "Two shifts")
    press(page, "Work centres")
    press(page, "Add a machine to Press")
    press(page, "Operators and tools")
    press(page, "Add operators or tools")
    fill(editor, {"How many of": "2", "operator needed at Press": "1", "operator needed at Brake": "1"})
    press(page, "Set-ups")
    press(page, "Add a set-up rule")
    editor.get_by_text("Times from one family to another").click()
    fill(
        editor,
        {"Press": False, "Brake": False, "Rule 1, to another": "20", "Rule 1, from black to white": "60"},
    )
    save_plant(page)
    expect(page.locator("#notes")).to_be_hidden()


def print_the_lists(page):
    open_tab(page, "Work lists")
    rows = cells(page.locator(".work-list tbody tr", has_text="T-101").filter(has_text="stamp"))
    assert rows[0][2:7] == ["T-101", "Hinge", "1,000", "Run stamp", "operator"]
    assert len(re.findall(rb"/Type /Page\b", page.pdf(prefer_css_page_size=True))) == 4
    open_tab(page, "Orders")


def report_the_morning(page):
    morning = [each for each in shown_result(page)["segments"] if each["start"] < 360]
    held_up = {each["job"] for each in morning if each["machine"] == "Press-1"} - {"T-101"}
    breakdown = {"From": "2027-03-01T06:00", "Until": "2027-03-01T12:00", "Now": "2027-03-01T12:00"}
    fill_in(page, "Machine or operator away", "Save", {"Who or what": "Press-1", **breakdown})
    made = {"Operation": "1. stamp (Press)", "Made": "600", "Running on": "Press-2"}
    report(page, "T-101", "This operation is partly made", made)
    expect(order_row(page, "T-101")).to_contain_text("stamp: 600 of 1,000 on Press-2")
    jobs = by_id(sent_by(page, replan))
    assert not any(step.get("done") for name in held_up for step in jobs[name]["operations"])
    rest = min((each for each in shown_result(page)["segments"] if each["job"] == "T-101"), key=start)
    assert (rest["machine"], rest["start"], round(rest["end"])) == ("Press-2", 0, 0.4 * 220)


def pin_an_order(page):
    page.get_by_label("Find an order").fill("T-107")
    panel = page.locator("#chosen-order")
    panel.get_by_label("Operation").select_option("3")
    panel.get_by_label("Start").fill("2027-03-03T08:00")
    press(page, "Pin")
    wait_for_pin(page, "is pinned to")


def promise_an_order(page):
    open_tab(page, "When can we deliver?")
    fill(page.locator("#promise"), {"Name": "Q-1", "Item": "Clip", "Quantity": "9000"})
    press(page, "Find a date")
    expect(page.locator("#safe-offer .delivery")).to_contain_text("Mar")
    press(page, "Take the safe offer")
    wait_for_plan(page)
    open_tab(page, "Orders")


def bring_the_next_export(page):
    repair = {"Who or what": "Brake", "From": "2027-03-04T06:00", "Until": "2027-03-04T10:00"}
    fill_in(page, "Machine or operator away", "Save", repair)
    choose_file(page, "tuesday.csv", (SHOP / "tuesday.csv").read_bytes())
    expect(page.locator("#pending")).to_contain_text("New export tuesday.csv: 2 new orders")
    fill_in(page, "Set a later time", "Set", {"Now": "2027-03-02T06:00"})
    reload(page)
    request = sent_by(page, replan)
    jobs, machines = by_id(request), {each["id"]: each for each in request["machines"]}
    assert request["start"] == "2027-03-02T06:00:00+01:00"
    assert {"T-109", "T-110", "Q-1"} <= jobs.keys()
    assert not {"T-101", "T-102"} & jobs.keys()
    assert {name: each["calendar"] for name, each in machines.items()} == dict.fromkeys(
        ["Press-1", "Press-2", "Brake", "Paint"], "Two shifts"
    )
    assert request["setup_rules"] == [
        {"machines": ["Paint"], "default": 20, "from_to": {"black": {"white": 60}}}
    ]
    assert [window["end"] for window in machines["Brake"]["downtime"]] == ["2027-03-04T10:00:00+01:00"]
    assert jobs["T-107"]["operations"][2]["pin"] == {"machine": "Paint", "start": "2027-03-03T08:00:00+01:00"}
    assert jobs["T-109"]["operations"][0]["demands"] == {"operator": {"Press": 1}}
    # No order was for clips, so this is their routing: the set-up once, and six seconds a piece.
    assert [step["times"] for step in jobs["Q-1"]["operations"]] == [{"Press": 915}, {"Brake": 910}]
    assert not any(step.get("preemptive") for job in jobs.values() for step in job["operations"])


def start(piece):
    return piece["start"]


def by_id(request):
    return {job["id"]: job for job in request["jobs"]}


def test_a_whole_week(open_page):
    page = open_page(refusals=[422], timezone_id="Europe/Berlin")
    search_briefly(page)
    bring_the_export(page)
    set_up_the_plant(page)
    solve(page)
    print_the_lists(page)
    report_the_morning(page)
    pin_an_order(page)
    promise_an_order(page)
    bring_the_next_export(page)

    page.set_viewport_size({"width": 768, "height": 1024})
    change = page.get_by_role("button", name="Change T-109").bounding_box()
    assert change["x"] + change["width"] <= 768
    assert page.evaluate("document.documentElement.scrollWidth") <= 768

    colleague = open_page(refusals=[422], timezone_id="Asia/Tokyo")
    search_briefly(colleague)
    choose_file(colleague, *download(page, "Save as one file"))
    assert shown_result(colleague) == shown_result(page)
    choose_file(colleague, "wednesday.csv", (SHOP / "tuesday.csv").read_bytes())
    expect(colleague.locator("#pending")).to_contain_text("New export wednesday.csv")
    fill_in(colleague, "Rush order", "Add", {"Name": "R-1", "Item": "Clip", "Quantity": "100"})
    rush = by_id(sent_by(colleague, replan))["R-1"]["operations"][0]
    assert (rush["times"], rush["demands"]) == ({"Press": 25}, {"operator": {"Press": 1}})
