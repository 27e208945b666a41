import json

import pytest
from playwright.sync_api import expect

from tests.app.http.page.planner import (
    ORDERS,
    choose_file,
    download,
    fill_in,
    open_tab,
    press,
    replan,
    sent_by,
    solve,
    unfold,
)
from tests.app.requests import one_job


def test_a_dropped_file_its_warnings_and_a_capacity(page):
    drop = """(text) => {
        const dataTransfer = new DataTransfer();
        dataTransfer.items.add(new File([text], "orders.csv"));
        document.body.dispatchEvent(new DragEvent("drop", {dataTransfer, bubbles: true, cancelable: true}));
    }"""
    page.evaluate(drop, ORDERS)
    expect(page.locator("#loaded")).to_contain_text("orders.csv. 2 orders")
    expect(page.locator("#warnings")).to_contain_text("no stated capacity get 1: 'operator'")
    solve(page)
    expect(page.locator("#makespan")).to_have_text("20 min")

    expect(page.locator("#examples")).to_be_hidden()
    unfold(page)
    page.get_by_label("Capacity of operator").fill("2")
    page.keyboard.press("Tab")
    expect(page.locator("#warnings")).to_be_hidden()
    expect(page.locator("#stale")).to_be_visible()
    solve(page)
    expect(page.locator("#makespan")).to_have_text("10 min")
    expect(page.locator("#stale")).to_be_hidden()

    page.evaluate(drop, ORDERS + "C,5,5,0,operator")
    expect(page.locator("#pending")).to_contain_text("New export orders.csv: 1 new order")
    expect(page.get_by_label("Capacity of operator")).to_have_value("2")
    replan(page)
    expect(page.locator("#chart .job")).to_have_count(3)
    expect(page.locator("#makespan")).to_have_text("15 min")


def test_a_capacity_typed_just_before_solve_counts(page):
    choose_file(page, "orders.csv", ORDERS)
    page.get_by_label("Capacity of operator").fill("2")
    solve(page)
    expect(page.locator("#makespan")).to_have_text("10 min")
    expect(page.locator("#stale")).to_be_hidden()


def test_the_template_can_be_solved(page):
    choose_file(page, *download(page, "Download the template"))
    solve(page, "A5")
    expect(page.locator("#chart .job")).to_have_count(page.locator("#orders .order").count())


def test_an_ambiguous_file_asks_for_the_options_that_settle_it(open_page):
    page = open_page(refusals=[422], timezone_id="Asia/Tokyo")
    choose_file(page, "orders.csv", "job;stage1:M1;stage2_time;release\nA;1,500;0;03/04/2027 06:00")
    error = page.get_by_role("alert")
    expect(error).to_contain_text("Row 2, column 'stage1:M1': '1,500' is 1500 with a decimal point and 1.5")
    expect(page.locator("#solve")).to_be_disabled()
    expect(page.get_by_label("Start of the plan")).to_be_focused()
    page.get_by_label("Start of the plan").fill("2027-04-03T05:00")
    page.get_by_label("Decimal mark").select_option("comma")
    expect(error).to_contain_text("may be 3 April 2027")
    page.get_by_label("Date order").select_option("dmy")
    expect(error).to_be_hidden()
    assert sent_by(page, solve)["zone"] == "Asia/Tokyo"
    expect(page.locator("#makespan")).to_have_text("Sat 3 Apr 06:01")

    unfold(page)
    page.once("dialog", lambda question: question.accept())
    press(page, "Close these orders")
    choose_file(page, "next.csv", "job;stage1:M1;stage2_time;release\nB;2,500;0;05/04/2027 06:00")
    page.get_by_label("Start of the plan").fill("2027-04-05T05:00")
    expect(page.locator("#loaded")).to_contain_text("next.csv. 1 order")
    expect(page.get_by_label("Decimal mark")).to_have_value("comma")
    expect(page.get_by_label("Date order")).to_have_value("dmy")


def test_a_file_that_needs_its_capacity_to_be_read_at_all(open_page):
    page = open_page(refusals=[422])
    choose_file(
        page, "now.csv", "job,stage1:A,stage1:B,stage2,resources,running_on\n1,5,,0,op,A\n2,,5,0,op,B"
    )
    expect(page.get_by_role("alert")).to_contain_text("its capacity is 1")
    page.get_by_text("How to read this file").click()
    page.get_by_label("Capacities").fill("op:2")
    page.keyboard.press("Enter")
    expect(page.get_by_label("Capacity of op")).to_have_value("2")


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_a_json_request_keeps_its_options_and_long_ids(page, encoding):
    job = {"id": 12345678901234567891, "stage1_times": {"M": 3}, "stage2_time": 1}
    request = {"machines": [{"id": "M"}], "jobs": [job], "options": {"algorithm": "a4", "time_limit": 2}}
    choose_file(page, "request.json", json.dumps(request).encode(encoding))
    solve(page)
    expect(page.locator("#result-title")).to_have_text("Plan for request.json by A4")
    expect(page.get_by_label("Search time")).to_have_value("2")
    expect(page.locator("#chart .job")).to_have_attribute("data-job", "12345678901234567891")


def test_the_planners_options_carry_over_and_a_requests_do_not(page):
    request = one_job() | {"options": {"time_limit": 2}}
    choose_file(page, "request.json", json.dumps(request))
    expect(page.get_by_label("Search time")).to_have_value("2")
    page.get_by_label("Method").first.select_option("A3")
    choose_file(page, "orders.csv", ORDERS)
    expect(page.get_by_label("Search time")).to_have_value("")
    expect(page.get_by_label("Method").first).to_have_value("A3")


def test_bad_json_gets_plain_words(open_page):
    page = open_page(refusals=[400, 422])
    for text, words in [
        ("{", "not valid JSON"),
        ("[]", "not a request"),
        ('{"machines": [], "jobs": [], "jobs": []}', "'jobs'"),
        ('{"machines": [], "jobs": [{"id": "J", "stage1_times": {"M9": 1}, "stage2_time": 1}]}', "'M9'"),
    ]:
        choose_file(page, "request.json", text)
        expect(page.get_by_role("alert")).to_contain_text(words)


def test_a_service_that_is_away_gets_plain_words(open_page):
    page = open_page(refusals=["ERR_INTERNET_DISCONNECTED"])
    press(page, "paper")
    expect(page.locator("#solve")).to_be_enabled()
    page.context.set_offline(True)
    press(page, "Solve")
    expect(page.get_by_role("alert")).to_contain_text("The service does not answer")
    expect(page.locator("#progress")).to_be_hidden()


def test_markup_in_a_file_stays_text(page):
    name = "<img src=x onerror=alert(1)><script>alert(1)</script>"
    choose_file(page, "<b>.csv", f"job,stage1:{name},stage2_time,resources,{name}\n{name},5,1,{name},x")
    solve(page)
    page.locator("#chart .job rect").first.hover()
    for place in ("#warnings", "#capacities", "#job-details", "#mapping", "#orders"):
        expect(page.locator(place)).to_contain_text(name)
    fill_in(page, f"Change {name}", "Change", {f"Time on {name}": "6"})
    expect(page.locator("#pending")).to_contain_text(name)
    open_tab(page, "Work lists")
    expect(page.locator("#work-lists")).to_contain_text(name)
    expect(page.locator(":is(main, dialog) :is(img, script, b)")).to_have_count(0)


def test_a_routing_is_listed_by_its_operations_and_takes_a_rush_order(page):
    press(page, "factory")
    expect(page.locator("#loaded")).not_to_contain_text("stage")
    solve(page, "A5")
    open_tab(page, "Work lists")
    page.locator("#work-lists select").first.select_option("")
    row = page.locator("#work-lists tr", has_text="WO-4101").filter(has_text="Run finish")
    expect(row.first).to_contain_text("operator")
    expect(row.first).to_contain_text("Housing H-1")
    fill_in(page, "Rush order", "Add", {"Name": "Rush-1", "Item": "Housing H-1", "Quantity": "32"})
    open_tab(page, "Orders")
    page.get_by_label("Filter the orders").fill("Rush")
    press(page, "Operations of Rush-1")
    expect(page.locator(".operations")).to_contain_text("Milling 5 h 20 min")


def test_only_the_pages_own_files_are_served(client):
    assert "default-src 'self'" in client.get("/").headers["content-security-policy"]
    assert client.get("/page/main.js").headers["content-type"].startswith("text/javascript")
    for name in ("api.py", "%2e%2e/routes/page.py"):
        assert client.get(f"/page/{name}").status_code == 404
