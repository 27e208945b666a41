"""A request, written as a workbook, imports to the same request."""

import io
import json
import random
from datetime import UTC, datetime, timedelta, timezone
from pathlib import Path
from zoneinfo import ZoneInfo

import pytest
from openpyxl import load_workbook

from app.contract.line import SHORT_FORM
from app.contract.reading import read
from app.contract.request import ScheduleRequest
from app.tables import TableError, request_workbook, template_workbook
from tests.app.tables.files import REQUEST, imported

EXAMPLES = Path(__file__).parents[3] / "examples"
# Each means something to a spreadsheet or to the reader.
NAMES = [
    *[
        "007",
        "1e3",
        "3-4",
        "1,5",
        "2027-03-04",
        "=A1",
        "@x",
        "'q",
        '"q"',
        "TRUE",
        "#1",
        "#N/A",
        "-",
        "n/a",
        "none",
    ],
    *[
        "Total",
        "*",
        "a + b",
        "a;b|c",
        "a:2",
        " a",
        "a ",
        "a\u00a0b",
        "a\nb",
        "a\r\nb",
        "\t",
        "e\u0301",
        "\u200b",
    ],
    *[
        "a",
        "A",
        "a.",
        "h",
        "min",
        "Mill hours",
        "M (h)",
        "M per piece",
        "M/",
        "M (",
        "x/due",
        "job",
        "to",
        "time",
    ],
    *[
        "from",
        "stage2",
        "stage1:x",
        "_x000D_",
        "\\u{41}",
        "\x01",
        "<r>x</r>",
        "旋盤",
        "😀",
        "x" * 200,
        "é " * 100,
    ],
]
WEEK = ["mon", "tue", "wed", "thu", "fri", "sat", "sun"]


class Requests(random.Random):
    def some(self, items, least=0, most=3):
        return self.sample(items, self.randint(least, min(most, len(items))))

    def perhaps(self, **fields):
        return {
            name: value for name, value in fields.items() if self.random() < 0.5 and value not in ([], {})
        }

    def time(self):
        return self.choice([self.randint(1, 500), self.randint(1, 10**6) / 1000, 1.234, 46450, 20270304])

    def times(self, names, least=1):
        return {name: self.time() for name in self.some(names, least)}

    def moment(self):
        if not self.start or self.random() < 0.3:
            return self.time()
        step = self.choice([timedelta(hours=1), timedelta(days=1), timedelta(seconds=1.5)])
        zone = self.choice([self.zone, self.zone, UTC, timezone(timedelta(hours=-9.5))])
        return (self.start + self.randint(0, 40) * step).astimezone(zone).isoformat()

    def equipment(self, name, **window):
        edges = [self.moment()] * 2 if self.random() < 0.3 else sorted([self.time(), self.time()])
        downtime = [{"start": edges[0], "end": edges[1], **self.perhaps(**window)}]
        calendar = {"calendar": self.choice(self.calendars)} if self.calendars else {}
        return {"id": name, **self.perhaps(downtime=downtime, **calendar)}

    def job(self, name, machines, testers, resources):
        by_machine = {machine: self.randint(0, 2) for machine in self.some(machines, 1)}
        stage2 = (
            {"stage2_times": self.times(testers)} if self.random() < 0.4 else {"stage2_time": self.time()}
        )
        return {"id": name, "stage1_times": self.times(machines), **stage2} | self.perhaps(
            resources=self.some(resources),
            demands={resource: self.choice([0, 2, by_machine]) for resource in self.some(resources)},
            release=self.moment(),
            due=self.choice([self.moment(), 0, -5]),
            weight=self.choice([0, 2.5]),
            family=self.choice(NAMES),
            wait=self.time(),
            preemptive=False,
            may_pause=True,
            stage1_done=0.25,
            stage2_done=0.5,
        )

    def operation(self, places, resources):
        by_machine = {machine: self.randint(0, 2) for machine in self.some(places, 1)}
        return {"times": self.times(places)} | self.perhaps(
            name=self.choice(NAMES),
            resources=self.some(resources),
            demands={resource: self.choice([0, 2, by_machine]) for resource in self.some(resources)},
            wait=self.time(),
            family=self.choice(NAMES),
            preemptive=True,
            may_pause=False,
        )

    def routed(self, job, places, resources):
        operations = [self.operation(places, resources) for _ in range(self.randint(1, 4))]
        self.choice(operations).update(self.perhaps(done=self.choice([0.25, 1])))
        return {field: value for field, value in job.items() if field not in SHORT_FORM} | {
            "operations": operations
        }

    def with_routings(self, request):
        """Of some of its jobs or all, with groups and whatever else a job of either form can have."""
        machines = request["machines"] + request["stage2_machines"]
        resources = [resource["id"] for resource in request["resources"]]
        group = self.choice([name for name in NAMES if name not in [machine["id"] for machine in machines]])
        for machine in [machines[1], *self.some(machines[2:])]:
            machine["group"] = group
        places, share = [group, *(machine["id"] for machine in machines)], self.choice([0.5, 1])
        jobs = [job for job in request["jobs"] if "running_on" not in job]
        for index, job in enumerate(jobs):
            job["stage1_times"] |= (
                self.times([group], 0) if all("group" not in m for m in machines[3:]) else {}
            )
            job |= self.perhaps(
                after=self.some([other["id"] for other in jobs[:index]]),
                quantity=self.choice([0, 2.5, 40]),
                attributes={name: self.choice([*NAMES, "", 7, -1.5]) for name in self.some([*NAMES, "item"])},
            )
        jobs = [self.routed(job, places, resources) if self.random() < share else job for job in jobs]
        running = {"id": "running", "operations": [{"times": {group: 5}, "running_on": machines[1]["id"]}]}
        return request | {"jobs": [*jobs, running]}

    def with_the_floor(self, request):
        """Pins, dated shifts and set-ups under way, on a request with routings."""
        machines = request["machines"] + request["stage2_machines"]
        ruled = {name for rule in request.get("setup_rules", ()) for name in rule["machines"]}
        for job in request["jobs"][:-1]:
            for operation in self.some(job.get("operations", [])):
                able = [m["id"] for m in machines if operation["times"].keys() & {m["id"], m.get("group")}]
                operation["pin"] = {"machine": self.choice(able), **self.perhaps(start=self.moment())}
        for machine in self.some([machines[0], *machines[2:]], 1):  # the second is running
            time = self.choice([0, self.time()]) if machine["id"] in ruled else 0
            machine["setup_left"] = {"job": self.choice(NAMES), "stage": self.randint(1, 3), "time": time}
        for calendar in request["calendars"]:
            dates = self.some(["2027-03-27", "2027-03-26", "2027-10-31", "1900-01-01"], 1)
            shift = {"start": "22:00", "end": "05:30", "dates": dates, **self.perhaps(units=1)}
            calendar["shifts"].insert(self.randint(0, 1), shift)
        return request

    def rule(self, machines, resources):
        families = self.some(NAMES, 1, 4)
        from_to = {old: self.times(families) for old in self.some(families)}
        return {"machines": machines} | self.perhaps(
            default=self.time(),
            same_family=1,
            to=self.times(NAMES),
            from_to=from_to,
            resources=self.some(resources),
        )

    def calendar(self, name):
        shifts = [
            {"start": "06:00", "end": self.choice(["14:30", "24:00", "00:00"])}
            | self.perhaps(days=self.choice([self.some(WEEK), WEEK[:5]]), units=self.randint(0, 2))
            for _ in range(self.randint(1, 2))
        ]
        return {
            "id": name,
            "shifts": shifts,
            **self.perhaps(holidays=self.some(["2027-03-26", "1900-01-01"])),
        }

    def pieces(self):
        edge = self.moment()
        piece = {
            "job": self.choice(NAMES),
            "stage": 2,
            "machine": self.choice(NAMES),
            "start": edge,
            "end": edge,
        }
        instants = {"start_at": edge, "end_at": edge} if isinstance(edge, str) else {}
        return [
            piece | self.perhaps(resources=self.some(NAMES), **instants) for _ in range(self.randint(0, 2))
        ]

    def request(self):
        self.zone = ZoneInfo(self.choice(["Europe/Berlin", "America/Santiago"]))
        self.start = self.choice([None, *(datetime(2027, m, 27, tzinfo=self.zone) for m in (3, 8, 10))])
        self.calendars = self.some(NAMES, 0, 2) if self.start else []
        names, resources = self.sample(NAMES, 5), self.some(NAMES)
        machines, testers = names[:3], names[3:]
        jobs = [self.job(name, machines, testers, resources) for name in self.some(NAMES, 0, 4)]
        previous = {"segments": self.pieces()} | self.perhaps(
            setups=self.pieces(), elapsed=-3, freeze=self.moment(), move_cost=0
        )
        running = {"id": "running", "stage1_times": {}, "stage2_time": 0, "running_on": testers[0]}
        return {
            "start": self.start and self.start.isoformat(),
            "calendars": [self.calendar(name) for name in self.calendars],
            "machines": [self.equipment(name) | self.perhaps(family=self.choice(NAMES)) for name in machines],
            "stage2_machines": [self.equipment(name) for name in testers],
            "resources": [self.equipment(name, units=1) | {"capacity": 3} for name in resources],
            "jobs": jobs + self.some([running | self.perhaps(preemptive=False)]),
        } | self.perhaps(
            zone=self.zone.key,
            time_unit=self.choice(["second", "hour"]),
            setup_rules=[self.rule(machines[:2], resources), self.rule([testers[0], machines[2]], [])],
            min_piece=1.234,
            time_step=0.125,
            previous=previous,
            options=self.perhaps(
                algorithm="A3", seed=self.choice([7, 2**62]), time_limit=900, objective="makespan"
            ),
        )


def meaning(request):
    """With its defaults filled in."""
    return json.loads(ScheduleRequest.model_validate(request).model_dump_json())


def round_trip(request):
    return imported(request_workbook(read(request, ScheduleRequest, 3600).request))


@pytest.mark.parametrize("seed", range(60))
def test_any_request_comes_back(seed):
    request = Requests(seed).request()
    assert meaning(round_trip(request).request) == meaning(request)


@pytest.mark.parametrize("seed", range(30))
def test_any_request_with_routings_comes_back(seed):
    requests = Requests(seed)
    request = requests.with_routings(requests.request())
    result = round_trip(request)
    assert meaning(result.request) == meaning(request)
    assert result.questions == []


@pytest.mark.parametrize("seed", range(15))
def test_any_request_with_pins_dated_shifts_and_setups_under_way_comes_back(seed):
    requests = Requests(seed)
    request = requests.with_the_floor(requests.with_routings(requests.request()))
    result = round_trip(request)
    assert meaning(result.request) == meaning(request)
    assert result.questions == []


@pytest.mark.parametrize("second", [{"operations": [{"times": {"499": 1}}]}, REQUEST["jobs"][1]])
def test_a_request_with_the_most_machines_comes_back(second):
    machines = [{"id": "M2"}, *({"id": str(number)} for number in range(2, 500))]
    first = {"id": "A", "operations": [{"times": {"M2": 1}}, {"times": {"2": 1}}]}
    request = {"machines": machines, "jobs": [first, second | {"id": "B"}]}
    assert round_trip(request).request == request


@pytest.mark.parametrize("path", sorted(EXAMPLES.glob("*.json")), ids=lambda path: path.stem)
def test_the_examples_come_back(path):
    request = json.loads(path.read_text(encoding="utf-8"))

    def to_15_digits(request):
        return json.loads(json.dumps(meaning(request)), parse_float=lambda text: f"{float(text):.15g}")

    assert to_15_digits(round_trip(request).request) == to_15_digits(request)


@pytest.mark.parametrize("name", ["week", "plant", "factory"])
def test_a_sample_workbook_is_the_example_of_its_name(name):
    example = json.loads((EXAMPLES / f"{name}.json").read_text(encoding="utf-8"))
    assert meaning(imported((EXAMPLES / "tables" / f"{name}.xlsx").read_bytes()).request) == meaning(example)


def test_ordinary_names_are_written_as_they_are():
    plant = ScheduleRequest.model_validate_json((EXAMPLES / "plant.json").read_bytes())
    book = load_workbook(io.BytesIO(request_workbook(plant)))
    texts = [str(cell) for sheet in book for row in sheet.values for cell in row]
    assert "stage1:Press-120 (min)" in texts
    assert [text for text in texts if "\\u{" in text] == []


def test_a_name_is_never_written_as_a_formula():
    request = REQUEST | {"jobs": [REQUEST["jobs"][1] | {"id": "=1+1"}]}
    book = load_workbook(io.BytesIO(request_workbook(ScheduleRequest.model_validate(request))))
    assert (book["jobs"]["A2"].value, book["jobs"]["A2"].data_type) == ("=1+1", "s")


def test_a_name_that_looks_like_rich_text_comes_back():
    request = REQUEST | {"jobs": [REQUEST["jobs"][1] | {"id": "<r>a&b</r>"}]}
    assert round_trip(request).request["jobs"][0]["id"] == "<r>a&b</r>"


def test_a_value_that_no_cell_can_hold_is_refused():
    request = REQUEST | {"resources": [{"id": "Prüfer", "capacity": 10**16}]}
    with pytest.raises(TableError, match="Sheet 'resources', row 2, column 'capacity'"):
        request_workbook(ScheduleRequest.model_validate(request))


def test_the_template_has_a_place_for_every_field():
    """Those of the short form are in the workbook of a request that has it."""
    short = ScheduleRequest.model_validate_json((EXAMPLES / "plant.json").read_bytes())
    sheets = [
        *load_workbook(io.BytesIO(template_workbook())),
        load_workbook(io.BytesIO(request_workbook(short)))["jobs"],
    ]
    words = str([[sheet.title, *(cell.value for cell in (*sheet[1], *sheet["A"]))] for sheet in sheets])
    schema = ScheduleRequest.model_json_schema()
    fields = {name for model in (schema, *schema["$defs"].values()) for name in model["properties"]}
    spelt = {
        "stage1_times": "stage1:",
        "stage2_times": "stage2:",
        "demands": "demand:",
        "calendars": "shifts",
        "attributes": "attribute:",
        "times": "time (",
    }
    spelt |= {"from_to": "setup matrix", "segments": "previous", "options": "settings"}
    assert [field for field in fields if spelt.get(field, field) not in words] == []
