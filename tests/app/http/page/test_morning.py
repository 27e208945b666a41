"""A planner's morning: a foreign file, its mapping, a breakdown, a rush order and the printed lists."""

import re

from playwright.sync_api import expect

from tests.app.http.page.planner import (
    cells,
    choose_file,
    download,
    fill_in,
    open_tab,
    press,
    reload,
    replan,
    search_briefly,
    shown_result,
    solve,
    unfold,
)

FOREIGN = """Zettel;Alte Fräse;Neue Fräse;Abnahme;Beim Kunden;Notiz
A-1;2;2;0,5;01.03.2027 09:00;eilt
A-2;2;2;0,5;01.03.2027 12:00;
A-3;3;;0,5;01.03.2027 10:00;
A-4;;3;0,5;01.03.2027 16:00;
"""
MEANINGS = {
    "Zettel": "job",
    "Alte Fräse": "stage1",
    "Neue Fräse": "stage1",
    "Abnahme": "stage2_time",
    "Beim Kunden": "due",
}


def map_columns(page):
    for header, role in MEANINGS.items():
        page.get_by_label(f"Meaning of {header}").select_option(role)
        if role.startswith("stage"):
            page.get_by_label(f"Unit of {header}").select_option("h")


def give_start(page):
    expect(page.get_by_role("alert")).to_contain_text("start")
    page.get_by_label("Start of the plan").fill("2027-03-01T06:00")
    page.get_by_label("Time zone").fill("Europe/Berlin")
    expect(page.locator("#loaded")).to_contain_text("4 orders (4 with a due date), 3 machines")


def test_a_whole_morning(open_page, client):
    page = open_page(refusals=[422], timezone_id="America/Chicago")
    search_briefly(page)
    choose_file(page, "Montag.csv", FOREIGN)
    expect(page.locator("#mapping tbody tr").first).to_contain_text("eilt")
    map_columns(page)
    give_start(page)
    solve(page)
    expect(page.locator("#late")).to_have_text("None")
    first = shown_result(page)

    fill_in(page, "Set the time", "Set", {"Now": "2027-03-01T09:00"})
    fill_in(
        page, "Machine or operator away", "Save", {"Who or what": "Neue Fräse", "Until": "2027-03-01T15:00"}
    )
    reload(page)
    expect(page.locator("#pending li")).to_contain_text(
        ["It is now Mon 1 Mar 09:00", "Neue Fräse is away from Mon 1 Mar 09:00 to Mon 1 Mar 15:00"]
    )
    assert shown_result(page) == first
    replan(page)
    second = shown_result(page)
    assert min(piece["start_at"] for piece in second["segments"]) == "2027-03-01T09:00:00+01:00"
    repaired = [piece["start_at"] for piece in second["segments"] if piece["machine"] == "Neue Fräse"]
    assert min(repaired) == "2027-03-01T15:00:00+01:00"
    expect(page.locator("#outcome")).to_contain_text("Now late: A-4")
    assert cells(page.locator("#outcome tbody tr"))[0] == ["Late orders", "0", "1", "+1"]
    expect(page.locator("#orders tbody th")).to_have_text(["A-4", re.compile("A-[23]"), re.compile("A-[23]")])

    rush = {
        "Name": "Eil",
        "Due": "2027-03-01",
        "At (": "13:00",
        "Made like": "A-3",
        "Time on Alte Fräse": "1",
    }
    fill_in(page, "Rush order", "Add", rush)
    expect(page.locator("#orders tr", has_text="Eil")).to_contain_text("not planned yet")
    replan(page)
    expect(page.locator("#orders tr", has_text="Eil")).to_contain_text("on time")
    unfold(page)
    workbook = download(page, "Download as a workbook")[1]
    assert "Eil" in [job["id"] for job in client.post("/import", content=workbook).json()["request"]["jobs"]]

    open_tab(page, "Work lists")
    expect(page.locator(".work-list")).to_have_count(3)
    expect(page.get_by_label("Work list of Alte Fräse")).to_contain_text("Eil")
    assert len(re.findall(rb"/Type /Page\b", page.pdf(prefer_css_page_size=True))) == 3

    reload(page)
    press(page, "Undo")
    expect(page.locator("#pending")).to_contain_text("Rush order Eil")
    press(page, "Undo")
    expect(page.locator("#pending")).to_be_hidden()
    assert shown_result(page) == second

    unfold(page)
    page.once("dialog", lambda question: question.accept())
    press(page, "Close these orders")
    choose_file(page, "Dienstag.csv", FOREIGN)
    expect(page.locator("#mapping")).to_contain_text("read as you chose last time")
    give_start(page)


def test_the_stages_of_work_centres_are_asked_for_and_remembered(open_page):
    page = open_page(refusals=[422])
    export = "order,operation,work centre,time (min)\nA,10,Lathe,30\nA,20,Wash,5\nA,30,Gauge,10\n"
    choose_file(page, "monday.csv", export)
    page.get_by_text("What the columns mean").click()
    page.get_by_label("'Wash'").select_option("Wash:none")
    expect(page.locator("#loaded")).to_contain_text("monday.csv. 1 order, 2 machines")
    choose_file(page, "tuesday.csv", export + "B,10,Lathe,20\nB,20,Wash,5\n")
    solve(page)
    expect(page.locator("#makespan")).to_have_text("50 min")
    unfold(page)
    page.get_by_text("What the columns mean").click()
    press(page, "Forget them")
    expect(page.get_by_label("'Wash'")).to_have_value("Wash:1")


def test_questions_that_do_not_stop_the_import_are_shown_until_they_are_answered(page):
    choose_file(page, "monday.csv", "order,machine,time (min),qty,due,priority\nA,Lathe,3,10,20,1\n")
    expect(page.locator("#mapping summary")).to_contain_text("2 questions to answer")
    page.get_by_label("what is each time for").select_option("piece")
    page.get_by_label("most urgent").select_option("low_first")
    expect(page.locator("#warnings")).to_contain_text("Priorities become these weights")
    expect(page.locator("#mapping summary")).not_to_contain_text("to answer")
    solve(page, "A5")
    expect(page.locator("#makespan")).to_have_text("30 min")
