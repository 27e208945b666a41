"""How quickly the planner's page answers, with four weeks of orders that have five operations each."""

import argparse
import json
import random
import shutil
from statistics import median

from playwright.sync_api import Page, sync_playwright

from benchmarks.grid import show
from benchmarks.service import service

_CENTRES = ["Saw", "Lathe", "Mill", "Grinder", "Bench"]
_MACHINES = 4
_FAMILIES = 12
_WORKING_DAYS, _TWO_SHIFTS = 20, 960
_LOAD = 0.72
_SETUP_SHARE = 0.15
_REPEATS = 7

# From the start of an action until the frame that shows it has been painted, in milliseconds.
_TIMED = """async () => {{
    const desk = await import("./page/common/desk.js");
    const buttons = () => [...document.querySelectorAll("#chart-view button")];
    const press = (name) => buttons().find((each) => each.textContent === name).click();
    const key = (key, shiftKey) => chart.dispatchEvent(new KeyboardEvent("keydown", {{ key, shiftKey }}));
    const painted = () => new Promise((resolve) => requestAnimationFrame(() => setTimeout(resolve)));
    {before};
    await new Promise((resolve) => setTimeout(resolve, 400));
    const began = performance.now();
    {action};
    await painted();
    return performance.now() - began;
}}"""
_COLOUR = """const colours = document.querySelector(".chart-controls select");
    colours.value = colours.value === "order" ? "family" : "order";
    colours.dispatchEvent(new Event("change"))"""
_POINT = """const bar = document.querySelectorAll("#chart .job")[99].firstElementChild;
    const { x, y } = bar.getBoundingClientRect();
    const overBar = new PointerEvent("pointermove", { clientX: x, clientY: y + 5 })"""
# By name, what comes before and what is timed.
_ACTIONS = {
    "Show a new plan, with its lists": (
        'press("Week")',
        "desk.amend({ plan: { ...desk.desk.plan, result: { ...desk.desk.plan.result } } })",
    ),
    "Show the whole plan": ('press("Day")', 'press("Whole plan")'),
    "Show a week": ('press("Day")', 'press("Week")'),
    "Go to the next day": ('press("Whole plan"); press("Day")', 'press("›")'),
    "Scroll half a week": ('press("Whole plan"); press("Week")', "chart.scrollLeft += chart.clientWidth / 2"),
    "Colour the whole plan anew": ('press("Whole plan")', _COLOUR),
    "Point at a bar of the whole plan": (
        f'chart.dispatchEvent(new PointerEvent("pointerleave")); {_POINT}',
        "chart.dispatchEvent(overBar); if (!document.querySelector('.lit')) throw new Error('no bar')",
    ),
    "Choose the next order": ('press("Week")', 'key("ArrowDown")'),
    "Move an operation a step": ('key("ArrowDown")', 'key("ArrowRight", true)'),
}


def four_weeks(orders: int) -> dict[str, object]:
    """Twenty machines on two shifts. The more orders, the shorter each."""
    rng = random.Random(orders)
    usual = _LOAD * _WORKING_DAYS * _TWO_SHIFTS * _MACHINES / orders

    def order(number: int) -> dict[str, object]:
        day = min(_WORKING_DAYS - 1, number * _WORKING_DAYS // orders + rng.randint(0, 2))
        times = [max(1, round(usual * rng.uniform(0.3, 1.7))) for _ in _CENTRES]
        return {
            "id": f"WO-{1000 + number}",
            "family": f"F{rng.randrange(_FAMILIES)}",
            "due": 1440 * (day + 2 * (day // 5)) + _TWO_SHIFTS,
            "operations": [
                {"name": centre.lower(), "times": {centre: time}, "resources": ["operator"]}
                for centre, time in zip(_CENTRES, times, strict=True)
            ],
        }

    shift = {"days": ["mon", "tue", "wed", "thu", "fri"], "start": "06:00", "end": "22:00"}
    return {
        "start": "2027-03-01T06:00:00+01:00",
        "zone": "Europe/Berlin",
        "time_step": 1,
        "calendars": [{"id": "week", "shifts": [shift]}],
        "machines": [
            {"id": f"{centre}-{n + 1}", "group": centre, "calendar": "week"}
            for centre in _CENTRES
            for n in range(_MACHINES)
        ],
        "resources": [{"id": "operator", "capacity": 18, "calendar": "week"}],
        "setup_rules": [{"machines": _CENTRES, "default": round(_SETUP_SHARE * usual)}],
        "jobs": [order(number) for number in range(orders)],
        "options": {"time_limit": 3},
    }


def _timings(page: Page, orders: int) -> list[str]:
    content = json.dumps(four_weeks(orders)).encode()
    page.locator("#file").set_input_files(
        {"name": "four weeks.json", "mimeType": "application/json", "buffer": content}
    )
    page.locator("#solve").click()
    page.locator("#chart .job").first.wait_for(timeout=120_000)
    scripts = (_TIMED.format(before=before, action=action) for before, action in _ACTIONS.values())
    return [f"{median(page.evaluate(script) for _ in range(_REPEATS)):.0f} ms" for script in scripts]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--orders", type=int, nargs="+", default=[400, 2000])
    args = parser.parse_args()
    columns = []
    with service() as running, sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"), args=["--disable-gpu"])
        for orders in args.orders:
            with browser.new_context(viewport={"width": 1366, "height": 768}) as context:
                page = context.new_page()
                page.goto(running.url)
                columns.append(_timings(page, orders))
    header = ["Until it is painted", *(f"{orders:,} orders" for orders in args.orders)]
    show(header, zip(_ACTIONS, *columns, strict=True))


if __name__ == "__main__":
    main()
