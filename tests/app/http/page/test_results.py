import json

from playwright.sync_api import expect

from tests.app.http.page.charts import order, plan
from tests.app.http.page.planner import ORDERS, choose_file, download, generated, press, solve, wait_for_plan


def test_an_example_its_figures_and_its_downloads(page):
    press(page, "paper")
    solve(page)
    name, content = download(page, "Result (JSON)")
    result = json.loads(content)
    assert name == "paper-auto.json"
    expect(page.locator("#makespan")).to_have_text("57 min")
    expect(page.locator("#figures")).to_contain_text("proved: no plan ends sooner")
    expect(page.locator("#interruptions")).to_have_text(str(result["interruptions"]))
    expect(page.locator("#bottleneck")).to_have_text(result["bottleneck"]["message"])
    expect(page.locator("#chart .job rect")).to_have_count(len(result["segments"]))
    assert download(page, "Chart (SVG)")[1].count(b'class="job"') == 10
    lines = download(page, "Dispatch list (CSV)")[1].decode("utf-8-sig").splitlines()
    assert lines[0].startswith("job,stage,machine")
    assert len(lines) == 1 + len(result["segments"])


def test_a_german_browser_gets_a_list_for_german_excel(open_page):
    page = open_page(locale="de-DE")
    choose_file(page, "orders.csv", ORDERS)
    solve(page)
    assert b"job;stage;machine" in download(page, "Dispatch list (CSV)")[1]


def test_hover_lights_up_all_segments_of_a_job(page):
    press(page, "paper")
    solve(page)
    bars = page.locator('#chart .job[data-job="J5"] rect')
    bars.first.hover()
    expect(page.locator(".lit")).to_have_attribute("data-job", "J5")
    expect(page.locator(".lit rect")).to_have_count(bars.count())
    expect(page.locator("#job-details")).to_contain_text("J5 on M")
    page.locator("h1").hover()
    expect(page.locator(".lit")).to_have_count(0)
    expect(page.locator("#job-details")).to_be_hidden()


def test_the_rules_and_auto_side_by_side(page, client):
    press(page, "paper")
    press(page, "Compare all methods")
    wait_for_plan(page)
    rules = client.post("/compare", json=client.get("/examples/paper").json()).json()["results"]
    expect(page.locator("#methods th")).to_have_text(["A1", "A2", "A3", "A4", "A5", "A6", "auto"])
    makespans = [
        float(text.split()[0]) for text in page.locator("#methods td:nth-child(3)").all_inner_texts()
    ]
    assert makespans == [*(round(rule["makespan"], 2) for rule in rules), 57]
    expect(page.locator("#result-title")).to_have_text("Plan for paper by auto")
    press(page, "A1")
    expect(page.locator("#result-title")).to_have_text("Plan for paper by A1")
    expect(page.locator("#chart .job rect")).to_have_count(len(rules[0]["segments"]))
    assert json.loads(download(page, "Result (JSON)")[1])["segments"] == rules[0]["segments"]


def test_zoom_and_find_among_500_jobs(page):
    choose_file(page, "many.json", generated(500, 10))
    solve(page, "A5")
    expect(page.locator("#chart .job")).to_have_count(500)
    for _ in range(5):
        press(page, "Zoom in")
    page.wait_for_function("() => chart.scrollWidth > 25 * chart.clientWidth")
    assert page.locator("#chart .job").count() < 250
    page.get_by_label("Find an order").fill("j33")
    expect(page.locator(".lit")).to_have_attribute("data-job", "J33")
    expect(page.locator(".lit rect").first).to_be_in_viewport()
    expect(page.locator("#chart .name").first).to_be_in_viewport()
    press(page, "Whole plan")
    expect(page.locator("#chart .job")).to_have_count(500)
    assert page.evaluate("chart.scrollWidth <= chart.clientWidth")


def test_the_makespans_gap_is_no_fault_where_the_due_dates_come_first(page):
    # A, which is due first, keeps M2 waiting.
    jobs = [order("A", {"M1": 10}, due=10), order("B", {"M1": 1}, {"M2": 10})]
    plan(page, jobs)
    expect(page.locator("#makespan")).to_have_text("21 min")
    expect(page.locator("#figures")).to_contain_text("the due dates come first")
    expect(page.locator("#figures")).not_to_contain_text("%")


def test_the_week_by_keyboard_alone(page):
    def tab_to(target):
        expect(target).to_be_enabled()
        for _ in range(40):
            page.keyboard.press("Tab")
            if target.evaluate("node => node === document.activeElement"):
                return
        raise AssertionError("the Tab key never reaches it")

    tab_to(page.get_by_role("button", name="week"))
    page.keyboard.press("Enter")
    tab_to(page.get_by_label("Method").first)
    page.keyboard.press("End")
    tab_to(page.locator("#solve"))
    page.keyboard.press("Enter")
    wait_for_plan(page)
    expect(page.locator("#result-title")).to_have_text("Plan for week by A6")
    expect(page.locator("#chart .axis")).to_contain_text("Tue 2 Mar")
    tab_to(page.locator("#chart"))
    page.keyboard.press("ArrowDown")
    expect(page.locator("#announcement")).to_contain_text("Mon 1 Mar 06:00")
    page.keyboard.press("+")
    page.wait_for_function("() => chart.scrollWidth > 1.7 * chart.clientWidth")
    expect(page.locator(".lit")).to_have_count(1)
    page.keyboard.press("Escape")
    expect(page.locator(".lit")).to_have_count(0)
    page.keyboard.press("ArrowRight")
    page.wait_for_function("() => chart.scrollLeft > 10")
