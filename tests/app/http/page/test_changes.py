import json

from playwright.sync_api import expect

from tests.app.http.page.planner import (
    ORDERS,
    cells,
    choose_file,
    fill_in,
    open_tab,
    places,
    press,
    reload,
    replan,
    shown_result,
    solve,
)


def job(name, times, **fields):
    return {"id": name, "stage1_times": times, "stage2_time": 0, "preemptive": False, **fields}


def plan(page, jobs, machines=({"id": "M1"}, {"id": "M2"}), **fields):
    request = {"machines": machines, "jobs": jobs, **fields}
    choose_file(page, "line.json", json.dumps(request))
    solve(page)
    return request


def test_a_time_a_due_date_and_a_weight_are_changed_and_what_moved_is_told(page):
    plan(page, [job("A", {"M1": 10}, due=10), job("B", {"M1": 10}, due=20), job("C", {"M2": 5})])
    fill_in(page, "Change B", "Change", {"Due": "8", "Weight": "5", "Time on M1": "8"})
    fill_in(page, "Change C", "Remove this order", {})
    press(page, "Take back: C is removed")
    expect(page.locator("#pending li")).to_contain_text(["B takes 8 min on M1, is due 8, has weight 5"])
    replan(page)
    assert places(page) == {("B", "M1", 0, 8), ("A", "M1", 8, 18), ("C", "M2", 0, 5)}
    expect(page.locator("#moved")).to_have_text("1 order moved")
    assert cells(page.locator("#outcome tbody tr")) == [
        ["Late orders", "0", "1", "+1"],
        ["Weighted lateness", "0 min", "8 min", "+8 min"],
        ["All done", "20 min", "18 min", "−2 min"],
    ]
    expect(page.locator("#figures")).to_contain_text("weighted lateness 8 min")


def test_without_a_start_the_edits_times_move_with_now(page):
    plan(page, [job("A", {"M1": 10}, due=10), job("B", {"M1": 10}, due=30)])
    fill_in(page, "Machine or operator away", "Save", {"From": "10", "Until": "25"})
    fill_in(page, "Change A", "Change", {"Weight": "2"})
    fill_in(page, "Set the time", "Set", {"Now": "12"})
    press(page, "Replan")
    expect(page.get_by_role("alert")).to_contain_text("By the plan, A is done by now")
    press(page, "Take back: A has weight 2")
    replan(page)
    assert places(page) == {("B", "M1", 13, 23)}
    expect(page.locator("#orders")).to_contain_text("5 min late")

    press(page, "Machine or operator away")
    press(page, "Remove 0 to 13")
    replan(page)
    assert places(page) == {("B", "M1", 0, 10)}


def test_whether_an_absence_interrupts_a_running_order_is_asked(open_page):
    page = open_page(refusals=[422])
    running = job("A", {"M1": 10}, resources=["operator"], running_on="M1")
    plan(page, [running], resources=[{"id": "operator", "capacity": 1}])
    fill_in(page, "Machine or operator away", "Save", {"Who or what": "operator", "Until": "0"})
    expect(page.get_by_role("dialog")).to_contain_text("Say until when")
    page.get_by_label("Until").fill("5")
    press(page, "Save")
    press(page, "Replan")
    expect(page.get_by_role("alert")).to_contain_text(
        "orders ('A') need 1 of resource 'operator' at the start"
    )
    press(page, "Interrupt A and plan again")
    expect(page.locator("#makespan")).to_have_text("15 min")


def test_what_would_help_and_trying_it(page):
    rule = {"machines": ["M1"], "default": 2}
    jobs = [job(name, {"M1": 10}, demands={"operator": {"M1": 1}}) for name in "AB"]
    plan(
        page,
        jobs,
        [{"id": "M1", "family": "old"}],
        resources=[{"id": "operator", "capacity": 2}],
        setup_rules=[rule],
    )
    expect(page.locator("#makespan")).to_have_text("24 min")
    open_tab(page, "What would help")
    press(page, "Find out")
    expect(page.locator("#what-if tbody tr").nth(1)).to_contain_text("12 min")
    press(page, "Try one more M1")
    expect(page.locator("#makespan")).to_have_text("12 min")
    assert {machine for _, machine, _, _ in places(page)} == {"M1", "M1 (2)"}
    press(page, "Undo")
    expect(page.locator("#makespan")).to_have_text("24 min")
    expect(page.locator("#pending")).to_be_hidden()


def test_overtime_can_be_tried(open_page):
    page = open_page()
    request = plan(
        page,
        [job("A", {"M1": 540}, due=600, may_pause=True)],
        [{"id": "M1", "calendar": "day"}],
        calendars=[{"id": "day", "shifts": [{"start": "06:00", "end": "14:00"}]}],
        start="2027-03-01T06:00:00Z",
    )
    open_tab(page, "What would help")
    press(page, "Find out")
    press(page, "Try overtime on day")
    expect(page.locator("#late")).to_have_text("None")

    # The file lacks the overtime, and does not take it away.
    choose_file(page, "line.json", json.dumps(request))
    replan(page)
    expect(page.locator("#outcome")).to_contain_text("New export")
    expect(page.locator("#late")).to_have_text("None")


def test_work_lists_follow_the_plants_clock_over_a_change_of_the_clocks(open_page):
    page = open_page(timezone_id="Asia/Tokyo")
    plan(
        page,
        [job("A", {"M1": 300}, family="blue", demands={"operator": 2}, due="2027-03-28T06:00:00+02:00")],
        [{"id": "M1", "family": "red"}],
        resources=[{"id": "operator", "capacity": 2}],
        setup_rules=[{"machines": ["M1"], "default": 30}],
        start="2027-03-27T22:00:00+01:00",
        zone="Europe/Berlin",
    )
    open_tab(page, "Work lists")
    rows = page.get_by_label("Work list of M1").locator("tbody tr")
    assert [row[:5] for row in cells(rows)] == [
        ["22:00", "22:30", "A", "Set up for blue", ""],
        ["22:30", "Sun 28 Mar 04:30", "A", "Run", "2 × operator"],
    ]
    page.locator("#work-lists select").first.select_option("Sun 28 Mar")
    assert [row[:2] for row in cells(rows)] == [["Sat 27 Mar 22:30", "04:30"]]
    open_tab(page, "Orders")
    fill_in(page, "Change A", "Change", {"At (": "04:00"})
    with page.expect_request("**/schedule") as sent:
        replan(page)
    assert sent.value.post_data_json["jobs"][0]["due"] == "2027-03-28T04:00:00+02:00"


def test_a_plans_warnings_are_shown(page):
    nights = [{"start": 1440 * day + 480, "end": 1440 * (day + 1)} for day in range(5)]
    plan(page, [job("A", {"M1": 4000}, preemptive=True)], [{"id": "M1", "downtime": nights}])
    (warning,) = shown_result(page)["warnings"]
    expect(page.locator("#plan-warnings")).to_have_text(warning["message"])


def test_the_order_table_sorts_filters_and_follows_the_chart(page):
    jobs = [job(f"J{n}", {"M1": 1}, release=n, due=n + (n != 40)) for n in range(60)]
    plan(page, jobs, options={"algorithm": "A1"})
    names = page.locator("#orders tbody th")
    expect(names).to_have_count(25)
    assert cells(page.locator("#orders tbody tr"))[0][:5] == ["J40", "40", "41", "1 min late", "M1"]
    expect(page.locator("#orders .why")).to_contain_text("J40 cannot be on time")
    press(page, "Order")
    press(page, "Order")
    expect(names.first).to_have_text("J59")
    page.get_by_label("Find an order").fill("J3")
    expect(page.locator("#orders [aria-current=true] th")).to_have_text("J3")
    expect(page.locator("#order-range")).to_contain_text("51 to 60 of 60")
    page.get_by_label("Filter the orders").fill("j40")
    press(page, "J40")
    expect(page.locator(".lit")).to_have_attribute("data-job", "J40")
    expect(page.locator("#chosen-order")).to_contain_text("It is due 40, 1 min late")


def test_closed_orders_do_not_come_back(page):
    choose_file(page, "orders.csv", ORDERS)
    expect(page.locator("#orders tbody tr")).to_have_count(2)
    press(page, "Close these orders")
    reload(page)
    expect(page.locator("#loaded")).to_have_text("Choose a file or an example.")
    expect(page.locator("#undo")).to_be_disabled()
