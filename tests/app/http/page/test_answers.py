from datetime import datetime

from playwright.sync_api import expect

from tests.app.http.page.charts import DAY_SHIFT, order, plan, starts
from tests.app.http.page.planner import fill_in, open_tab, press, replan, shown_result, wait_for_plan


def ask(page, name, wanted="", minutes=60):
    open_tab(page, "When can we deliver?")
    form = page.locator("#promise")
    form.get_by_label("Name").fill(name)
    form.get_by_label("Time on M1").fill(str(minutes))
    form.get_by_label("Wanted by").fill(wanted)
    press(page, "Find a date")


def test_two_offers_change_nothing_until_one_is_taken(page):
    plan(page, [order("A", {"M1": 240}, due=240)], **DAY_SHIFT)
    before = shown_result(page)
    ask(page, "A")
    expect(page.locator("#promise .fault")).to_contain_text("a name that no other order has")
    ask(page, "New", "2027-03-01T09:00")
    expect(page.locator(".offer .delivery")).to_have_text(["Mon 1 Mar 11:00", "Mon 1 Mar 07:00"])
    expect(page.locator("#safe-offer")).to_contain_text("2 h later than wanted")
    expect(page.locator("#rush-offer")).to_contain_text("1 order would be late or later: A")
    expect(page.locator("#pending")).to_be_hidden()
    assert shown_result(page) == before

    press(page, "Take the rush offer")
    wait_for_plan(page)
    expect(page.locator("#outcome")).to_contain_text("New is promised for Mon 1 Mar 09:00")
    expect(page.locator(".offer")).to_have_count(0)
    assert starts(page) == {("New", 1): ("M1", 0), ("A", 1): ("M1", 60)}
    press(page, "Undo")
    assert shown_result(page) == before


def test_offers_count_from_now_and_lapse_with_any_change(page):
    page.clock.set_fixed_time(datetime.fromisoformat("2027-03-01T07:30:00+01:00"))
    plan(page, [order("A", {"M1": 240})], **DAY_SHIFT)
    ask(page, "New")
    expect(page.locator("#promise .note")).to_contain_text("from Mon 1 Mar 06:00, which is past")
    expect(page.locator(".offer")).to_have_count(2)
    fill_in(page, "Set the time", "Set", {"Now": "2027-03-01T07:00"})
    expect(page.locator(".offer, #promise .note")).to_have_count(0)
    press(page, "Find a date")
    expect(page.locator("#safe-offer .delivery")).to_have_text("Mon 1 Mar 11:00")
    press(page, "Take the safe offer")
    expect(page.locator("#late")).to_have_text("None")
    expect(page.locator("#pending")).to_be_hidden()
    open_tab(page, "Orders")
    expect(page.locator("#orders tr", has_text="New")).to_contain_text("on time")


def test_an_order_that_cannot_be_made_is_refused_in_a_planners_words(open_page):
    page = open_page(refusals=[422])
    plan(page, [{"id": "A", "operations": [{"times": {"M1": 60}, "may_pause": False}]}], **DAY_SHIFT)
    ask(page, "New", minutes=840)
    expect(page.locator("#promise .fault")).to_contain_text("needs 14 h in one piece")


def test_what_planning_afresh_would_gain(page):
    jobs = [order("A", {"M1": 100}, due=100), order("B", {"M1": 100}, due=200)]
    plan(page, jobs)
    # To swap the two saves less than a move costs.
    fill_in(page, "Change B", "Change", {"Due": "100", "Weight": "1.1"})
    replan(page)
    expect(page.locator("#moved")).to_have_text("No order moved")
    press(page, "What would planning afresh gain?")
    expect(page.locator("#afresh")).to_contain_text("Weighted lateness −10 min")
    assert starts(page)["A", 1] == ("M1", 0)
    press(page, "Take the fresh plan")
    expect(page.locator("#afresh")).to_contain_text("no better plan")
    assert starts(page)["B", 1] == ("M1", 0)


def test_a_move_of_a_later_operation_or_on_a_tester_is_told(page):
    tested = {"id": "A", "stage1_times": {"M1": 10}, "stage2_times": {"T1": 10, "T2": 20}}
    machines = {"machines": [{"id": "M1"}], "stage2_machines": [{"id": "T1"}, {"id": "T2"}]}
    plan(page, [tested], **machines)
    fill_in(page, "Machine or operator away", "Save", {"Who or what": "T1", "From": "5", "Until": "15"})
    replan(page)
    expect(page.locator("#moved")).to_have_text("1 order shifted in time")
    expect(page.locator("#outcome")).to_contain_text("A T1, 10 → T1, 15")
    fill_in(page, "Machine or operator away", "Save", {"Who or what": "T1", "From": "15", "Until": "500"})
    replan(page)
    assert shown_result(page)["changes"]["count"] == 0
    expect(page.locator("#moved")).to_have_text("1 order moved")
    expect(page.locator("#outcome")).to_contain_text("A T1, 15 → T2, 10")


def test_an_extra_day_names_its_hours_and_can_be_taken(page):
    friday = DAY_SHIFT | {"start": "2027-03-05T06:00:00+01:00"}
    plan(page, [order("A", {"M1": 900}, due="2027-03-06T14:00:00+01:00")], **friday)
    open_tab(page, "What would help")
    press(page, "Find out")
    expect(page.locator("#what-if")).to_contain_text("06:00 to 14:00 on Sat 6 Mar")
    press(page, "Try an extra day on day")
    expect(page.locator("#makespan")).to_have_text("Sat 6 Mar 13:00")
    expect(page.locator("#period")).to_have_text("Fri 5 Mar to Sat 6 Mar")
