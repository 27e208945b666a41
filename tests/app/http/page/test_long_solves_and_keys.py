import json

from playwright.sync_api import expect

from tests.app.http.page.planner import ORDERS, choose_file, download, press, reload, solve, wait_for_plan
from tests.app.requests import hard


def start_long_solve(page):
    """Returns the run's address."""
    choose_file(page, "hard.json", json.dumps(hard(1)))
    expect(page.locator("#solve")).to_be_enabled()
    page.get_by_label("Method").first.select_option("auto")
    page.get_by_label("Search time").select_option("600")
    with page.expect_response("**/runs") as accepted:
        press(page, "Solve")
    expect(page.locator("#progress-text")).to_contain_text("Best so far")
    return accepted.value.headers["location"]


def stop(page):
    press(page, "Stop")
    wait_for_plan(page)
    expect(page.locator("#result-title")).to_contain_text("stopped early")
    expect(page.locator("#chart .job")).to_have_count(len(hard(1)["jobs"]))
    expect(page.locator("#progress")).to_be_hidden()


def hold_schedule(page):
    """Calls to /schedule wait in the list that this returns."""
    held = []
    page.route("**/schedule", lambda route: held.append(route))
    return held


def give_key(page, key):
    page.get_by_label("API key").fill(key)
    page.keyboard.press("Enter")


def test_a_long_solve_is_a_run_and_stop_keeps_its_best_plan(page, client):
    run = start_long_solve(page)
    expect(page.locator("#solve")).to_be_disabled()
    stop(page)
    assert client.get(run).json()["state"] == "cancelled"


def test_a_run_outlives_a_reload_and_a_lost_connection(open_page):
    page = open_page(refusals=["ERR_INTERNET_DISCONNECTED"])
    start_long_solve(page)
    reload(page)
    expect(page.locator("#progress-text")).to_contain_text("Best so far")
    page.context.set_offline(True)
    expect(page.locator("#progress-text")).to_contain_text("keeps trying")
    page.context.set_offline(False)
    expect(page.locator("#progress-text")).to_contain_text("Best so far")
    stop(page)


def test_a_standard_solve_that_takes_long_becomes_a_run_that_is_not_followed_again(page):
    hold_schedule(page)
    choose_file(page, "orders.csv", ORDERS)
    with page.expect_response("**/runs/*/result"):
        solve(page)
    expect(page.locator("#makespan")).to_have_text("20 min")
    reload(page)
    expect(page.locator("#makespan")).to_have_text("20 min")
    expect(page.locator("#progress")).to_be_hidden()
    press(page, "Undo")
    expect(page.locator("#result")).to_be_hidden()


def test_a_standard_solve_goes_on_when_runs_are_refused(open_page):
    page = open_page(refusals=[503])
    held = hold_schedule(page)
    page.route("**/runs", lambda route: route.fulfill(status=503))
    choose_file(page, "orders.csv", ORDERS)
    with page.expect_response("**/runs"):
        press(page, "Solve")
    held[0].continue_()
    wait_for_plan(page)
    expect(page.locator("#makespan")).to_have_text("20 min")


def test_other_orders_end_a_long_solve_and_do_not_get_its_plan(page, client):
    run = start_long_solve(page)
    choose_file(page, "orders.csv", ORDERS)
    expect(page.locator("#progress")).to_be_hidden()
    assert client.get(run).json()["state"] == "cancelled"
    expect(page.locator("#result")).to_be_hidden()


def test_a_short_solve_shows_that_it_works_and_can_be_stopped(page):
    hold_schedule(page)
    choose_file(page, "hard.json", json.dumps(hard(1)))
    press(page, "Solve")
    expect(page.locator("#progress")).to_contain_text("Solving")
    press(page, "Stop")
    expect(page.locator("#progress")).to_be_hidden()
    expect(page.locator("#solve")).to_be_enabled()
    expect(page.get_by_role("alert")).to_be_hidden()


def test_the_key_is_asked_for_once_and_serves_every_call(open_page, locked):
    page = open_page(locked.url, refusals=[401])
    give_key(page, "wrong")
    expect(page.get_by_role("dialog")).to_contain_text("does not know that key")
    give_key(page, " secret ")
    expect(page.get_by_role("button", name="paper")).to_be_visible()
    reload(page)
    choose_file(page, *download(page, "Download the template"))
    solve(page, "A5")
    assert download(page, "Chart (SVG)")[1].startswith(b"<svg")
    start_long_solve(page)
    stop(page)


def test_the_key_can_be_given_later(open_page, locked):
    page = open_page(locked.url, refusals=[401])
    press(page, "Cancel")
    expect(page.get_by_role("alert")).to_contain_text("needs a key")
    press(page, "Show the examples")
    give_key(page, "secret")
    expect(page.get_by_role("button", name="paper")).to_be_visible()
    expect(page.get_by_role("alert")).to_be_hidden()
