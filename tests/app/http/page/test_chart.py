import json
import re
from datetime import datetime
from xml.etree.ElementTree import fromstring

from playwright.sync_api import expect

from app.contract.reading import read
from app.contract.request import ScheduleRequest
from tests.app.http.page.charts import DAY_SHIFT, WEEKDAYS, bars, order, plan
from tests.app.http.page.planner import choose_file, download, fill_in, press, replan, solve


def fills(page, place="#chart"):
    groups = page.locator(f"{place} .job")
    pairs = "groups => groups.map(group => [group.dataset.job, group.firstElementChild.getAttribute('fill')])"
    return dict(groups.evaluate_all(pairs))


def drawn(page):
    return set(fills(page))


def test_days_and_weeks_skip_the_closed_days_and_are_what_is_printed(page):
    days = [day for day in range(19) if day % 7 < 5]
    plan(page, [order(f"D{day}", {"M1": 400}, release=1440 * day) for day in days], **DAY_SHIFT)
    period = page.locator("#period")
    expect(period).to_have_text("Mon 1 Mar to Fri 5 Mar")
    assert "D18" not in drawn(page)
    expect(page.locator("#chart .closed-folds")).to_be_visible()
    press(page, "Later")
    expect(period).to_have_text("Mon 8 Mar to Fri 12 Mar")
    press(page, "Day")
    expect(period).to_have_text("Mon 8 Mar")
    assert bars(page, "D7").bounding_box()["width"] > 800
    press(page, "Earlier")
    expect(period).to_have_text("Fri 5 Mar")
    page.locator("#chart").press("PageDown")
    expect(period).to_have_text("Mon 8 Mar")

    on_screen = fills(page)
    page.emulate_media(media="print")
    expect(page.locator("#chart")).to_be_hidden()
    expect(page.locator("#paper-chart .name").first).to_be_visible()
    assert fills(page, "#paper-chart") == {"D7": on_screen["D7"]}
    page.emulate_media(media="screen")
    expect(period).to_have_text("Mon 8 Mar")

    page.get_by_label("Fold closed hours").uncheck()
    expect(period).to_have_text("Mon 8 Mar")
    assert bars(page, "D7").bounding_box()["width"] < 400
    press(page, "Whole plan")
    expect(period).to_have_text("Mon 1 Mar to Fri 19 Mar")
    assert len(drawn(page)) == len(days)
    assert page.evaluate("chart.firstElementChild.offsetWidth - chart.clientWidth") == 0


def test_now_the_colours_and_the_day_outlast_a_replan(page):
    jobs = [
        order("A", {"M1": 400}, family="red"),
        order("B", {"M1": 400}, release=1440, due=1500, family="blue"),
        order("C", {"M2": 400}, release=1440, due=9000, family="blue"),
    ]
    page.clock.set_fixed_time(datetime.fromisoformat("2027-03-01T09:20:00+01:00"))
    plan(page, jobs, **DAY_SHIFT)
    line, bar = (each.bounding_box() for each in (page.locator("#chart .now"), bars(page, "A")))
    assert abs(line["x"] - (bar["x"] + bar["width"] / 2)) < 3
    by_order = fills(page)
    assert len(set(by_order.values())) == 3
    page.get_by_label("Colour by").select_option("lateness")
    expect(page.locator("#chart-view .chart-legend li")).to_contain_text(["late", "on time", "no due date"])
    page.get_by_label("Colour by").select_option("family")
    by_family = fills(page)
    assert by_family["A"] != by_family["B"] == by_family["C"]

    press(page, "Day")
    press(page, "Later")
    fill_in(page, "Set the time", "Set", {"Now": "2027-03-01T13:00"})
    expect(page.locator("#chart .now-flag title")).to_have_text("Now: Mon 1 Mar 13:00")
    replan(page)
    expect(page.locator("#period")).to_have_text("Tue 2 Mar")
    assert fills(page) == {name: by_family[name] for name in "BC"}
    page.get_by_label("Colour by").select_option("order")
    assert fills(page) == {name: by_order[name] for name in "BC"}


def test_the_screen_and_the_file_have_the_same_rows_and_colours_and_an_order_its_path(page, client):
    request = client.get("/examples/factory").json() | {"options": {"algorithm": "A5"}}
    request["machines"].reverse()
    request["jobs"][-1]["id"] = "Übung 🔧"
    choose_file(page, "factory.json", json.dumps(request))
    solve(page)
    press(page, "Whole plan")
    file = fromstring(download(page, "Chart (SVG)")[1])
    assert fills(page) == {job.get("data-job"): job.get("fill") for job in file.findall(".//*[@class='job']")}
    names = [name.text for name in file.findall(".//*[@class='name']")]
    expect(page.locator("#chart .name")).to_have_text([*names[:-1], "operator × 6"])

    page.get_by_label("Find an order").fill("4104")
    expect(page.locator("#chosen-order")).to_contain_text("16 × Gearbox G-1")
    expect(page.locator("#chosen-order")).to_contain_text("It waits for WO-4101, WO-4102, WO-4103.")
    links = [path.get_attribute("d").count("M") for path in page.locator("#chart .links").all()]
    assert links == [2, 3]


def test_the_charts_shifts_are_those_of_the_solver(page):
    shifts = [
        {"days": WEEKDAYS, "start": "06:00", "end": "14:00"},
        {"start": "13:00", "end": "24:00", "units": 1},
        {"days": ["wed", "sat"], "start": "22:00", "end": "02:30", "units": 2},
        {"dates": ["2027-03-26"], "start": "08:00", "end": "08:00", "units": 1},
    ]
    away = [{"start": "2027-03-25T05:00:00Z", "end": 1800}, {"start": 1700, "end": 2100}]
    request = {
        "start": "2027-03-25T01:00:00+01:00",
        "zone": "Europe/Berlin",
        "calendars": [{"id": 7, "shifts": shifts, "holidays": ["2027-03-26", "2027-03-29"]}],
        "machines": [{"id": "M1", "calendar": 7, "downtime": away}, {"id": "M2", "downtime": away}],
        "resources": [
            {"id": "crew", "capacity": 3, "calendar": 7, "downtime": [each | {"units": 1} for each in away]}
        ],
        "jobs": [order("A", {"M1": 1})],
    }
    until = 10 * 1440
    on_page = page.evaluate(
        """async ([request, until]) => {
            const { Clock } = await import("./page/common/clock.js");
            const { hoursOf } = await import("./page/chart/hours.js");
            const owners = [...request.machines, ...request.resources];
            return owners.map(hoursOf(request, new Clock(request), until));
        }""",
        [request, until],
    )
    line = read(request, ScheduleRequest).instance
    for owner, capacity, hours in zip([*line.machines, *line.resources], [1, 1, 3], on_page, strict=True):
        absences = line.absences(owner, until)
        for time in range(5, until, 10):
            missing = sum(each.units or capacity for each in absences if each.start <= time < each.end)
            (there,) = (span["level"] for span in hours["there"] if span["start"] <= time < span["end"])
            assert there == capacity - missing, (owner.id, time)


def test_a_late_bar_says_why_and_a_result_without_reasons_still_shows(page):
    plan(page, [order("A", {"M1": 10}, release=20, due=5)])
    bars(page, "A").hover()
    expect(page.locator("#job-details")).to_contain_text(re.compile("25 min late.*A cannot be on time"))

    def without_reasons(route):
        result = route.fetch().json()
        for field in ("why_late", "delays", "earliest_end"):
            del result["jobs"][0][field]
        route.fulfill(json=result)

    page.route("**/schedule", without_reasons)
    solve(page)
    bars(page, "A").click()
    expect(page.locator("#chosen-order")).to_contain_text("It is due 5, 25 min late.")
    expect(page.locator("#chosen-order .why-late")).to_have_count(0)


def test_many_machines_scroll_on_the_screen_and_take_several_sheets(page):
    machines = [{"id": f"M{number}"} for number in range(70)]
    plan(page, [order(f"J{number}", {f"M{number}": 5}) for number in range(70)], machines=machines)
    assert "J69" not in drawn(page)
    page.get_by_label("Find an order").fill("J69")
    expect(bars(page, "J69")).to_be_in_viewport()
    page.emulate_media(media="print")
    expect(page.locator("#paper-chart .job")).to_have_count(70)
    assert page.locator("#paper-chart > svg").count() > 2
