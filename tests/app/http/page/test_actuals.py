"""What really happened, and what a new export keeps."""

from playwright.sync_api import expect

from tests.app.http.page.charts import order, plan
from tests.app.http.page.planner import (
    choose_file,
    choose_files,
    download,
    fill_in,
    order_row,
    places,
    press,
    replan,
    report,
    save_plant,
    sent_by,
    solve,
    unfold,
)

HEADERS = "order,operation,operation name,work centre,time (min),quantity,due"
ROWS = ["A,10,cut,Saw,10,100,10", "B,10,cut,Saw,20,100,60", "B,20,mill,Mill,30,100,60"]


def test_orders_on_a_machine_that_stood_still_are_not_made(page):
    plan(page, [order("A", {"M1": 10}, {"M2": 5}), order("B", {"M2": 8})])
    press(page, "Plant")
    page.get_by_label("Name of the machine M1").fill("Big")
    save_plant(page)
    fill_in(page, "Machine or operator away", "Save", {"From": "0", "Until": "20", "Now": "20"})
    expect(order_row(page, "B")).to_contain_text("finished")
    replan(page)
    assert places(page) == {("A", "Big", 0, 10), ("A", "M2", 10, 15)}


def test_each_kind_of_report(page):
    machines = [{"id": name} for name in "ABCDEX"]
    jobs = [order(name, {name: 100 if name == "C" else 10}, quantity=1000) for name in "ABCD"]
    jobs += [order("E", {"E": 10}), order("X", {"X": 5}, after=["C"])]
    plan(page, jobs, machines=machines)
    report(page, "A", "The whole order is not started", {"Now": "20"})
    report(page, "B", "This operation is partly made", {"Made": "600", "Running on": "B"})
    report(page, "C", "The whole order is finished")
    report(page, "D", "To be reworked", {"To do again": "300"})
    expect(page.locator("#pending")).to_contain_text("D, operation 1: 300 of 1,000 to be reworked")
    replan(page)
    assert places(page) == {("A", "A", 0, 10), ("B", "B", 0, 4), ("D", "D", 0, 3), ("X", "X", 0, 5)}

    # An order that has left the plan can come back.
    page.get_by_label("Show the 2 finished").check()
    report(page, "E", "To be reworked", {"To do again": "50"})
    replan(page)
    assert ("E", "E", 0, 5) in places(page)


def test_a_running_order_keeps_its_work_done_when_its_time_changes(page):
    short = {"id": "B", "stage1_times": {"M2": 100}, "stage2_time": 0}
    plan(page, [order("A", {"M1": 100}), short])
    fill_in(page, "Set the time", "Set", {"Now": "60"})
    fill_in(page, "Change A", "Change", {"Time on M1": "200"})
    fill_in(page, "Change B", "Change", {"Time on M2": "80"})
    replan(page)
    assert places(page) == {("A", "M1", 0, 140), ("B", "M2", 0, 20)}


def test_a_new_export_keeps_the_time_the_downtime_and_the_progress(open_page):
    page = open_page(refusals=[422])
    headers = HEADERS.replace("(min)", "(min/job)")
    choose_file(page, "monday.csv", "\n".join([headers, *ROWS]))
    solve(page)
    fill_in(
        page,
        "Machine or operator away",
        "Save",
        {"Who or what": "Mill", "From": "20", "Until": "40", "Now": "15"},
    )
    replan(page)
    choose_file(page, "tuesday.csv", "\n".join([headers, *ROWS, "C,10,cut,Saw,5,10,90"]))
    expect(page.locator("#pending")).to_contain_text("Still in the export, but finished and left out: A")
    request = sent_by(page, replan)
    assert [job["due"] for job in request["jobs"]] == [45, 75]
    assert {("B", "Saw", 0, 15), ("B", "Mill", 25, 55)} < places(page)

    # An export that tells of progress is believed, unless the planner says otherwise.
    choose_file(page, "tuesday.csv", "\n".join([f"{headers},done", f"{ROWS[1]},0.9", ROWS[2]]))
    expect(order_row(page, "B")).to_contain_text("cut: 90 of 100")
    page.get_by_label("Take the progress from").select_option("plan")
    expect(order_row(page, "B")).to_contain_text("cut: 25 of 100 on Saw")


def test_a_later_start_for_a_new_export_sets_the_time_whatever_was_typed_on_the_way(open_page):
    page = open_page(refusals=[422])
    export = "order,operation,work centre,time (h),due\nA,10,Saw,30,2027-03-05\n"
    start = page.get_by_label("Start of the plan")
    choose_file(page, "orders.csv", export)
    start.fill("2027-03-01T06:00")
    expect(page.locator("#loaded")).to_contain_text("from Mon 1 Mar")
    solve(page)
    fill_in(
        page, "Machine or operator away", "Save", {"From": "2027-03-02T08:00", "Until": "2027-03-02T09:00"}
    )
    choose_file(page, "orders.csv", export)
    expect(page.locator("#pending")).to_contain_text("The time is still Mon 1 Mar 06:00")
    unfold(page)
    for typed, told in [
        ("03-20", "now Sat 20 Mar"),
        ("02-02", "with other times"),
        ("03-02", "now Tue 2 Mar"),
    ]:
        start.fill(f"2027-{typed}T06:00")
        expect(page.locator("#pending")).to_contain_text(told)
    replan(page)
    assert places(page) == {("A", "Saw", 0, 2), ("A", "Saw", 3, 7)}


def test_files_come_one_by_one_and_split_orders_only_when_allowed(open_page):
    page = open_page(refusals=[422])
    choose_file(page, "orders.csv", "order,item,quantity\nA,Hub,10\n")
    expect(page.get_by_role("alert")).to_contain_text("cannot be read yet")
    routings = "item,operation,work centre,run time (min/pc)\nHub,10,Mill,2\n"
    choose_file(page, "routings.csv", routings)
    expect(page.locator("#loaded")).to_contain_text("orders.csv. 1 order, 1 machine")
    choose_files(page, {"centres.csv": "work centre,machines\nMill,2\n"}, "Add a file, such as the routings")
    expect(page.locator("#loaded")).to_contain_text("2 machines")
    choose_files(page, {"open.csv": "work order,item,qty\nB,Hub,5\n", "routings.csv": routings})
    expect(page.locator("#loaded")).to_contain_text("open.csv. 1 order, 2 machines")
    assert not sent_by(page, solve)["jobs"][0]["operations"][0].get("preemptive")
    unfold(page)
    page.get_by_text("How to read this file").click()
    page.get_by_label("Splitting of orders").select_option("allowed")
    expect(page.locator("#pending")).to_contain_text("open.csv was read again")
    assert sent_by(page, replan)["jobs"][0]["operations"][0]["preemptive"]


def test_a_workbook_that_flowshop_wrote_keeps_its_own_form(page):
    press(page, "paper")
    choose_file(page, *download(page, "Download as a workbook"))
    expect(page.locator("#loaded")).to_contain_text("paper-orders.xlsx. 10 orders, 2 machines at stage 1")
    solve(page)
    expect(page.locator("#makespan")).to_have_text("57 min")
