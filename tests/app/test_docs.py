"""The docs' lists and samples, held against the product."""

import json
import re
from pathlib import Path
from typing import get_args

from app.cli.arguments import build_parser
from app.http.routes.tables import ImportQuery
from app.settings import Settings
from solver.model.result import ViolationKind
from tests.app.requests import one_job
from tests.app.tables.files import jobs_of

ROOT = Path(__file__).parents[2]
SETTINGS = {f"FLOWSHOP_{name.upper()}" for name in Settings.model_fields}


def text(name):
    return (ROOT / name).read_text("utf-8")


def samples(page, language):
    return re.findall(rf"```{language}\n(.*?)```", text(page), re.DOTALL)


def test_the_docs_and_compose_know_every_setting():
    assert set(re.findall(r"^\| `(FLOWSHOP_\w+)` \|", text("docs/operations.md"), re.MULTILINE)) == SETTINGS
    passed_on = re.findall(r"(FLOWSHOP_\w+): \$\{\1:-\}", text("docker-compose.yml"))
    assert set(passed_on) == SETTINGS - {"FLOWSHOP_DATA_DIR"}


def test_the_docs_name_every_kind_of_violation():
    missing = [kind for kind in get_args(ViolationKind) if f"`{kind}`" not in text("docs/api.md")]
    assert missing == ["frozen_moved"]  # only the solver's own plans are held to a freeze


def test_the_docs_name_every_flag_and_no_other():
    [commands] = [action.choices for action in build_parser()._actions if action.dest == "command"]
    flags = {
        flag for command in commands.values() for flag in re.findall(r"--[\w-]+", command.format_usage())
    }
    assert set(re.findall(r"--\w[\w-]+", text("docs/cli.md"))) == flags


def test_the_request_and_the_error_in_the_docs_are_real(client):
    *requests, error = map(json.loads, samples("docs/api.md", "json"))
    assert [client.post("/schedule", json=request).json()["makespan"] for request in requests] == [65, 18]
    reply = client.post("/schedule", json=one_job(stage1_times={"M9": 1})).json()
    # Python 3.13 renamed the status.
    assert reply | {"title": ""} == error | {"title": ""}


def test_the_tables_in_the_docs_are_read_and_every_option_is_there():
    by_job, by_operation = (jobs_of(sample) for sample in samples("docs/tables.md", "csv"))
    assert by_job["J2"] == {"stage1_times": {"M2": 8}, "stage2_time": 10}
    assert by_operation["A"]["operations"][1] == {"name": "20", "times": {"Mill": 180, "Lathe": 240}}
    joined = jobs_of(dict(zip("abc", samples("docs/erp.md", "csv"), strict=True)))
    assert joined["4002"]["operations"] == [{"name": "10", "times": {"Stamp": 1500}}]
    options = text("docs/tables.md").partition("## Options")[2].partition("\n## ")[0]
    assert set(re.findall(r"^\| `(\w+)`", options, re.MULTILINE)) == set(ImportQuery.model_fields)


def test_the_replanning_loop_in_the_docs_is_the_one_that_is_tested():
    [loop] = samples("docs/replanning.md", "python")
    assert loop in text("examples/replan.py")
