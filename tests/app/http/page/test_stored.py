"""What was stored or saved earlier still opens."""

import json
from pathlib import Path

from playwright.sync_api import expect

from tests.app.http.page.charts import order, plan
from tests.app.http.page.planner import choose_file, download, order_row, press, replan, sent_by

# As the page of bccb41e left it: a mapped file, a replan at 09:00, and three pending changes.
# Objects are numbered as they begin, and `$same` stands for an earlier one.
FORMAT_1 = json.loads((Path(__file__).parent / "desk_of_format_1.json").read_text())
STORE = """async ({content, localStorage: remembered}) => {
    const seen = [];
    const revived = (value) => {
        if (value === null || typeof value !== "object") return value;
        if ("$same" in value) return seen[value.$same];
        const bytes = value.$bytes && Uint8Array.from(atob(value.$bytes), (each) => each.charCodeAt(0));
        const made = bytes?.buffer ?? (value.$map ? new Map() : Array.isArray(value) ? [] : {});
        seen.push(made);
        if (value.$map) for (const [key, each] of value.$map) made.set(key, revived(each));
        else if (!bytes) for (const [key, each] of Object.entries(value)) made[key] = revived(each);
        return made;
    };
    Object.assign(localStorage, remembered);
    const database = await new Promise((done) => {
        indexedDB.open("flowshop").onsuccess = ({target}) => done(target.result);
    });
    const writing = database.transaction("desks", "readwrite");
    writing.objectStore("desks").put({saved: Date.now(), content: revived(content)}, "an old tab");
    await new Promise((done) => (writing.oncomplete = done));
}"""
EXPORT = "Zettel;Fräse;Abnahme;Beim Kunden\nA-3;3;0,5;01.03.2027 13:00\nA-4;1;0,5;02.03.2027 13:00\n"


def test_a_desk_of_format_1_opens_whole_and_goes_on(open_page):
    page = open_page(refusals=[422])
    expect(page.locator("#loaded")).to_have_text("Choose a file or an example.")
    page.evaluate(STORE, FORMAT_1)
    page.reload()
    expect(page.locator("#result-title")).to_contain_text("Plan for Montag.csv")
    expect(page.locator("#chart .job")).to_have_count(2)
    changes = ["Fräse is away", "A-3 takes 4 h on Fräse", "Rush order Eil"]
    expect(page.locator("#pending li")).to_contain_text(changes)
    request = sent_by(page, replan)
    assert request["start"] == "2027-03-01T09:00:00+01:00"
    assert [(job["id"], job["stage1_times"]["Fräse"]) for job in request["jobs"]][1:] == [
        ("A-3", 4),
        ("Eil", 2),
    ]
    press(page, "Undo")
    press(page, "Undo")
    expect(page.locator("#pending li")).to_contain_text(changes[:2])
    expect(order_row(page, "Eil")).to_have_count(0)

    choose_file(page, "Dienstag.csv", EXPORT)
    expect(page.locator("#pending")).to_contain_text(
        "New export Dienstag.csv: 1 new order, 1 no longer listed"
    )
    request = sent_by(page, replan)
    assert request["start"] == "2027-03-01T09:00:00+01:00"
    assert len(request["machines"][0]["downtime"]) == 1
    assert [job["stage1_times"] for job in request["jobs"]] == [{"Fräse": 3}, {"Fräse": 1}]


def test_a_damaged_file_with_a_plan_is_refused_and_the_desk_stays(open_page):
    page = open_page(refusals=[422])
    plan(page, [order("A", {"M1": 10})])
    saved = json.loads(download(page, "Save as one file")[1])
    result = saved["plan"]["result"]
    for damage, words in [
        ({"format": 2}, "Another release"),
        ({"edits": [{"kind": "unheard of"}]}, "damaged"),
        ({"plan": {"result": result | {"jobs": None}}}, "damaged"),
        ({"request": saved["request"] | {"machines": []}}, "M1"),
    ]:
        choose_file(page, "plan.json", json.dumps(saved | damage))
        expect(page.get_by_role("alert")).to_contain_text(words)
        expect(page.locator("#makespan")).to_have_text("10 min")
