"""Small plans, and what a planner does with their chart."""

import json

from playwright.sync_api import expect

from tests.app.http.page.planner import choose_file, shown_result, solve

WEEKDAYS = ["mon", "tue", "wed", "thu", "fri"]
# From a Monday on.
DAY_SHIFT = {
    "start": "2027-03-01T06:00:00+01:00",
    "zone": "Europe/Berlin",
    "calendars": [{"id": "day", "shifts": [{"days": WEEKDAYS, "start": "06:00", "end": "14:00"}]}],
    "machines": [{"id": name, "calendar": "day"} for name in ("M1", "M2", "M3")],
}


def order(name, *times, **fields):
    return {"id": name, "operations": [{"times": each} for each in times], **fields}


def plan(page, jobs, **fields):
    request = {"machines": [{"id": "M1"}, {"id": "M2"}], "jobs": jobs, **fields}
    choose_file(page, "line.json", json.dumps(request))
    solve(page)
    return request


def bars(page, job):
    return page.locator(f'#chart .job[data-job="{job}"] rect')


def middle(locator):
    box = locator.bounding_box()
    return box["x"] + box["width"] / 2, box["y"] + box["height"] / 2


def pull(page, bar, widths, machine):
    """Holds the bar so many of its own widths later, over that machine's row."""
    bar.hover()
    (x, _), (_, y) = middle(bar), middle(page.locator("#chart .name", has_text=machine))
    page.mouse.down()
    page.mouse.move(x + widths * (bar.bounding_box()["width"] + 1), y, steps=3)


def wait_for_pin(page, text):
    expect(page.locator("#pin-cost")).to_contain_text(text)


def starts(page):
    """By job and stage, where and when it starts."""
    pieces = reversed(shown_result(page)["segments"])
    return {(piece["job"], piece["stage"]): (piece["machine"], piece["start"]) for piece in pieces}
