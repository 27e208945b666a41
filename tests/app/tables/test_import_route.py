from pathlib import Path

import pytest

from tests.app.tables.files import BERLIN, CLEAN, REQUEST, ROWS, saved, workbook

EXAMPLES = Path(__file__).parents[3] / "examples" / "tables"


def test_a_file_becomes_a_request(client):
    reply = client.post("/import", content=CLEAN, params={"capacity": ["Prüfer:2"]})
    request = REQUEST | {"resources": [{"id": "Prüfer", "capacity": 2}]}
    assert (
        reply.json().items()
        >= {"request": request, "warnings": [], "time_zone": None, "questions": []}.items()
    )


def test_every_option_is_a_parameter(client):
    options = {
        "stage2_machine": ["T1", "T2"],
        "start": "2027-03-01T06:00",
        "time_zone": "Asia/Tokyo",
        "time_unit": "hour",
        "decimal": "comma",
        "date_order": "mdy",
        "encoding": "cp850",
    }
    file = "job;stage1:M1;stage2_time;release\nÜ;1,234;0:30;03/04/2027".encode("cp850")
    assert client.post("/import", content=file, params=options).json()["request"] == {
        "start": "2027-03-01T06:00:00+09:00",
        "zone": "Asia/Tokyo",
        "time_unit": "hour",
        "machines": [{"id": "M1"}],
        "stage2_machines": [{"id": "T1"}, {"id": "T2"}],
        "jobs": [
            {
                "id": "Ü",
                "stage1_times": {"M1": 1.234},
                "stage2_time": 0.5,
                "release": "2027-03-04T00:00:00+09:00",
            }
        ],
    }


def test_a_fault_is_a_problem_with_its_place(client):
    reply = client.post("/import", content=saved(workbook(Orders=[*ROWS, ["J3", "1,234", 1, 1]])))
    assert (reply.status_code, reply.headers["content-type"]) == (422, "application/problem+json")
    (error,) = reply.json()["errors"]
    assert error.pop("message").startswith("Sheet 'Orders', row 4, column 'stage1:M1': '1,234' is 1234")
    assert error == {"pointer": "", "sheet": "Orders", "row": 4, "column": "stage1:M1", "option": "decimal"}


@pytest.mark.parametrize("query", ["capacity=operator", "capacities=a:1", "decimal=dot", "stage2_machine=M1"])
def test_a_bad_parameter_is_refused(client, query):
    reply = client.post(f"/import?{query}", content=CLEAN)
    assert reply.status_code == 422
    assert reply.json()["errors"][0]["message"]


def test_a_foreign_file_is_answered_with_a_preview_whose_keys_and_roles_map_it(client):
    file = "Plan KW 9\nLos;Fräse [Std.];;Endkontrolle;Stk\nA-1;1,5;eilt;20;4\n"
    problem = client.post("/import", content=file).json()
    preview = problem["preview"]
    assert [error["option"] for error in problem["errors"]] == ["column"]
    assert (preview["header_row"], preview["rows"]) == (2, [["A-1", "1,5", "eilt", "20", "4"]])
    keys = [column["key"] for column in preview["columns"]]
    assert keys == ["Los", "Fräse [Std.]", "#3", "Endkontrolle", "Stk"]

    roles = ["job", "stage1", "ignore", "stage2_time (min/job)", "quantity"]
    query = {"column": [f"{key}={role}" for key, role in zip(keys, roles, strict=True)], "times_per": "piece"}
    reply = client.post("/import", content=file, params=query).json()
    assert reply["request"]["jobs"] == [
        {"id": "A-1", "stage1_times": {"Fräse": 360}, "stage2_time": 20, "quantity": 4}
    ]
    assert reply["preview"]["columns"][1] == {
        "key": "Fräse [Std.]",
        "header": "Fräse [Std.]",
        "role": "stage1",
        "name": "Fräse",
        "unit": "h",
    }
    assert [(asked["option"], asked["answer"]) for asked in reply["questions"]] == [("times_per", "piece")]


def test_a_refusal_is_small_whatever_the_file_holds(client):
    long = "𝒳" * 190
    headers = ",".join(f"stage1:{n}{long}" for n in range(100))
    reply = client.post("/import", content=f"job,stage2,{headers}\n" + f"A,1{f',{long}' * 100}\n" * 5)
    assert (reply.status_code, len(reply.json()["errors"])) == (422, 50)
    assert len(reply.content) < 100_000


def test_several_files_are_the_parts_of_a_form(client):
    parts = [("file", ("export.csv", path.read_bytes())) for path in sorted((EXAMPLES / "shop").iterdir())]
    reply = client.post("/import", files=parts, params=BERLIN | {"table": "export (3).csv:machines"}).json()
    assert reply["preview"]["sheets"] == ["export.csv", "export (2).csv", "export (3).csv"]
    assert [len(job["operations"]) for job in reply["request"]["jobs"]] == [5, 3, 3, 5, 3]
    assert len(reply["request"]["machines"]) == 8


def test_one_file_is_the_same_in_a_form_and_bare(client):
    book = saved(workbook(Orders=ROWS))
    bare = client.post(
        "/import", content=book, headers={"Content-Type": "multipart/form-data; boundary=none"}
    )
    assert client.post("/import", files={"file": ("ö.xlsx", book)}).json() == bare.json()
    assert bare.json()["request"] == REQUEST


@pytest.mark.parametrize(
    ("name", "count", "end", "status", "cause"),
    [
        ("file", 1, "", 400, "not a whole"),
        ("sheet", 1, "--", 422, "'sheet'"),
        ("file", 21, "--", 422, "20 files"),
    ],
)
def test_a_bad_form_is_refused(client, name, count, end, status, cause):
    body = (
        f'--cut\r\nContent-Disposition: form-data; name="{name}"\r\n\r\n{CLEAN}\r\n' * count + f"--cut{end}"
    )
    reply = client.post(
        "/import", content=body, headers={"Content-Type": "multipart/form-data; boundary=cut"}
    )
    assert (reply.status_code, cause in reply.text) == (status, True)


def test_a_request_is_downloaded_as_a_workbook(client):
    reply = client.post("/workbook", json=REQUEST)
    assert "flowshop-request.xlsx" in reply.headers["content-disposition"]
    assert client.post("/import", content=reply.content).json()["request"] == REQUEST
    refusal = client.post("/workbook", json=REQUEST | {"resources": []})
    assert (refusal.status_code, refusal.json()["errors"][0]["pointer"]) == (422, "/jobs/0/resources/0")


def test_the_template_and_the_samples_can_be_scheduled(client):
    template = client.get("/import/template")
    assert "flowshop-template.xlsx" in template.headers["content-disposition"]
    for file in [template.content, *(path.read_bytes() for path in EXAMPLES.glob("*.*"))]:
        clock = {} if file.startswith(b"PK") else BERLIN
        request = client.post("/import", content=file, params=clock).json()["request"]
        result = client.post("/schedule", json=request | {"options": {"time_limit": 0.2}}).json()
        assert len(result["jobs"]) == len(request["jobs"]) > 0
