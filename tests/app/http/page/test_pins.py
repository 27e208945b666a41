from playwright.sync_api import expect

from tests.app.http.page.charts import DAY_SHIFT, bars, middle, order, plan, pull, starts, wait_for_pin
from tests.app.http.page.planner import fill_in, press

JOBS = [order("A", {"M1": 120, "M2": 180}, due=120), order("B", {"M1": 120}, {"M3": 120}, due=420)]
AT_FIRST = {("A", 1): ("M1", 0), ("B", 1): ("M1", 120), ("B", 2): ("M3", 240)}


def test_a_drag_pins_tells_its_cost_and_is_undone_in_one_step(page):
    plan(page, JOBS, **DAY_SHIFT)
    pull(page, bars(page, "A"), 1, "M3")
    expect(page.locator("#job-details")).to_have_text("M3 cannot run it.")
    page.mouse.up()
    pull(page, bars(page, "A"), 1, "M2")
    page.keyboard.press("Escape")
    page.mouse.up()
    expect(page.locator("#chart .ghost")).to_have_count(0)
    assert starts(page) == AT_FIRST

    pull(page, bars(page, "A"), 1, "M2")
    expect(page.locator("#job-details")).to_contain_text("M2, Mon 1 Mar 08:00 to 11:00")
    page.mouse.up()
    wait_for_pin(page, "A, operation 1 is pinned to M2 at Mon 1 Mar 08:00. 1 order moved.")
    wait_for_pin(page, "Late orders +1 · Total lateness +3 h · All done −1 h")
    expect(page.locator("#chart .rows .pin")).to_have_attribute("data-pinned", "A")
    assert starts(page) == {("A", 1): ("M2", 120), ("B", 1): ("M1", 0), ("B", 2): ("M3", 120)}
    press(page, "Undo that")
    expect(page.locator("#chart .pin")).to_have_count(0)
    expect(page.locator("#pending")).to_be_hidden()
    assert starts(page) == AT_FIRST


def test_the_keys_move_pin_and_unpin(page):
    plan(page, JOBS, **DAY_SHIFT, time_step=60)
    page.locator("#chart").focus()
    for key in ["ArrowDown", "ArrowDown", "ArrowRight", *["Shift+ArrowRight"] * 4]:
        page.keyboard.press(key)
    # The shift ends at two.
    expect(page.locator("#announcement")).to_contain_text("M3, Tue 2 Mar 06:00 to 08:00")
    page.keyboard.press("Shift+ArrowLeft")
    page.keyboard.press("Enter")
    wait_for_pin(page, "B, operation 2 is pinned to M3 at Mon 1 Mar 13:00. 1 order shifted in time.")
    expect(page.locator("#chart")).to_be_focused()
    expect(bars(page, "B")).to_have_count(3)
    page.keyboard.press("Delete")
    wait_for_pin(page, "B, operation 2 is unpinned")
    assert starts(page) == AT_FIRST


def test_the_form_pins_the_short_form_and_says_when_a_pin_cannot_be_kept(page):
    plan(page, [{"id": "A", "stage1_times": {"M1": 10, "M2": 30}, "stage2_time": 5}])
    chosen = page.locator("#chosen-order")
    bars(page, "A").first.click()
    chosen.get_by_label("Run on").select_option("M2")
    chosen.get_by_label("Start").fill("")
    press(page, "Pin")
    wait_for_pin(page, "is pinned to M2. ")
    chosen.get_by_label("Operation").select_option("2")
    expect(chosen.get_by_label("Start")).to_have_value("30")
    chosen.get_by_label("Start").fill("20")
    press(page, "Pin")
    expect(chosen).to_contain_text("Pinned to stage2 at 20, but it cannot start before 30.")
    press(page, "Remove 2 pins")
    expect(page.locator("#makespan")).to_have_text("15 min")


def test_what_has_begun_stays_and_nothing_goes_before_now(page):
    plan(page, JOBS, **DAY_SHIFT)
    fill_in(page, "Set the time", "Set", {"Now": "2027-03-01T07:00"})
    pull(page, bars(page, "A"), 1, "M2")
    expect(page.locator("#job-details")).to_contain_text("it has begun by now")
    page.mouse.up()
    page.keyboard.press("ArrowDown")
    page.keyboard.press("Shift+ArrowRight")
    expect(page.locator("#job-details")).to_be_visible()
    page.keyboard.press("Escape")
    expect(page.locator("#job-details")).to_be_hidden()
    pull(page, bars(page, "B").first, -1, "M1")
    expect(page.locator("#job-details")).to_contain_text("M1, Mon 1 Mar 07:00 to 09:00")


def test_a_finger_drags_the_chosen_order_only(open_page):
    page = open_page(has_touch=True)
    plan(page, JOBS, **DAY_SHIFT)
    screen = page.context.new_cdp_session(page)

    def swipe():
        x, y = middle(bars(page, "A"))
        for kind, way in [("touchStart", 0), ("touchMove", 30), ("touchMove", 200), ("touchEnd", None)]:
            points = [] if way is None else [{"x": x + way, "y": y}]
            screen.send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": points})

    swipe()
    assert starts(page) == AT_FIRST
    bars(page, "A").tap()
    swipe()
    wait_for_pin(page, "A, operation 1 is pinned to M1")
