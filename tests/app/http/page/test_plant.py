"""The plant is set up once, and lies over every export."""

import json

from playwright.sync_api import expect

from tests.app.http.page.charts import DAY_SHIFT, order, plan
from tests.app.http.page.planner import (
    choose_file,
    choose_files,
    download,
    fill,
    fill_in,
    places,
    press,
    reload,
    replan,
    save_plant,
    sent_by,
    solve,
    unfold,
)

EXPORT = "order,item,operation,work centre,time (h)\nA,Hub,10,Mill,9\nB,Pin,10,Mill,1\n"


def close_orders(page):
    unfold(page)
    page.once("dialog", lambda question: question.accept())
    press(page, "Close these orders")


def test_the_plant_outlasts_the_orders_and_travels_as_a_file(open_page):
    page = open_page(timezone_id="Europe/Berlin")
    choose_file(page, "monday.csv", EXPORT)
    press(page, "Set up the shifts")
    editor = page.get_by_role("dialog")
    press(page, "One shift")
    press(page, "Add a holiday")
    press(page, "Add overtime")
    fill(editor, {"Start of the plan": "2027-03-01T06:00", "Day of overtime 1": "2027-03-01"})
    fill(editor, {"First day of holiday 1": "2027-03-03", "Last day of holiday 1": "2027-03-02"})
    press(page, "Save the plant")
    expect(editor.get_by_role("alert")).to_contain_text("ends before it begins")
    fill(editor, {"First day of holiday 1": "2027-03-02", "Last day of holiday 1": "2027-03-03"})
    press(page, "Set-ups")
    press(page, "Add a set-up rule")
    fill(editor, {"Orders for the same item": True, "Rule 1, to another": "30"})
    saved = download(page, "Save as a file")
    save_plant(page)
    # Ten hours on Monday with its overtime, and half an hour for the set-up after the holidays.
    solve(page)
    expect(page.locator("#makespan")).to_have_text("Thu 4 Mar 06:30")

    close_orders(page)
    reload(page)
    choose_file(page, "next.csv", EXPORT.replace("Pin", "Hub") + "C,Hub,10,Saw,1\n")
    expect(page.get_by_role("alert")).to_contain_text("give the start of the plan")
    page.get_by_label("Start of the plan").fill("2027-03-01T06:00")
    expect(page.locator("#notes")).to_contain_text(
        "Not in your plant yet, and planned as the export has them: Saw"
    )
    solve(page)
    expect(page.locator("#makespan")).to_have_text("Mon 1 Mar 16:00")

    elsewhere = open_page(timezone_id="Asia/Tokyo")
    choose_files(elsewhere, {"monday.csv": EXPORT, saved[0]: saved[1]})
    elsewhere.get_by_label("Start of the plan").fill("2027-03-01T06:00")
    solve(elsewhere)
    expect(elsewhere.locator("#makespan")).to_have_text("Thu 4 Mar 06:30")


def test_other_orders_neither_get_nor_replace_the_planners_plant(page):
    def machines():
        press(page, "Plant")
        names = page.get_by_label("Name of the machine").evaluate_all("all => all.map(each => each.value)")
        press(page, "Cancel")
        return names

    choose_file(page, "monday.csv", EXPORT)
    expect(page.locator("#solve")).to_be_enabled()
    press(page, "Plant")
    press(page, "Add a machine to Mill")
    save_plant(page)
    press(page, "paper")
    expect(page.locator("#loaded")).to_contain_text("10 orders")
    press(page, "Plant")
    press(page, "Add a machine to M1")
    save_plant(page)
    assert "M1-2" in machines()
    press(page, "Close these orders")
    assert machines() == ["Mill-1", "Mill-2"]

    press(page, "Plant")
    press(page, "Remove Mill-2")
    save_plant(page)
    press(page, "Undo")
    reload(page)
    assert machines() == ["Mill-1", "Mill-2"]


def test_a_change_of_the_plant_keeps_what_belongs_to_the_day(page):
    running = {"id": "A", "operations": [{"times": {"M1": 10, "M2": 10}, "running_on": "M1"}]}
    machines = [{"id": "M1", "downtime": [{"start": 4, "end": 6}]}, {"id": "M2"}]
    plan(page, [running, order("B", {"M2": 5})], machines=machines)
    name = "<b>Big</b>"
    press(page, "Plant")
    editor = page.get_by_role("dialog")
    fill(editor, {"Name of the machine M1": "M2"})
    press(page, "Save the plant")
    expect(editor.get_by_role("alert")).to_contain_text("The name M2 is there twice")
    editor.get_by_label("Name of the machine").first.fill(name)
    press(page, "Operators and tools")
    press(page, "Add operators or tools")
    fill(editor, {"operator needed at M1": "1", "operator needed at M2": "1"})
    save_plant(page)
    replan(page)
    assert {place for place in places(page) if place[0] == "A"} == {("A", name, 0, 4), ("A", name, 6, 12)}
    expect(page.locator("#makespan")).to_have_text("17 min")

    press(page, "Plant")
    press(page, "Operators and tools")
    press(page, "Remove operator")
    save_plant(page)
    replan(page)
    expect(page.locator("#makespan")).to_have_text("12 min")
    expect(page.locator(":is(main, dialog) b")).to_have_count(0)


def test_the_editor_leaves_a_plant_as_it_finds_it(page, client):
    for name in ("factory", "plant"):
        example = client.get(f"/examples/{name}").json()
        choose_file(page, f"{name}.json", json.dumps(example))
        expect(page.locator("#loaded")).to_contain_text(f"{name}.json. ")
        press(page, "Plant")
        save_plant(page)
        request = sent_by(page, lambda page: solve(page, "A5"))
        for field in ("machines", "stage2_machines", "resources", "setup_rules", "jobs"):
            assert request.get(field, []) == example.get(field, [])
        for calendar, given in zip(request["calendars"], example["calendars"], strict=True):
            assert calendar == {"holidays": []} | given


def test_a_refusal_speaks_of_the_plants_clock(open_page):
    page = open_page(refusals=[422])
    unbroken = {"times": {"M1": 420}, "may_pause": False, "running_on": "M1"}
    plan(page, [{"id": "job until 5", "operations": [unbroken]}], **DAY_SHIFT)
    fill_in(page, "Change job until 5", "Change", {"Time on M1": "840"})
    press(page, "Replan")
    expect(page.get_by_role("alert")).to_contain_text(
        "Order 'job until 5' runs on 'M1' until Mon 1 Mar 20:00, but the machine's downtime or time off "
        "shift starts at Mon 1 Mar 14:00; move that, or interrupt the order."
    )
