"""The docs' lists and samples, held against the product."""

import json
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path
from typing import get_args

import pytest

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


def run(service_url, *command):
    """What a command of the docs prints, with the tests' service in place of the usual one."""
    command = [part.replace("http://127.0.0.1:8000", service_url) for part in command]
    environment = os.environ | {"no_proxy": "127.0.0.1"}
    finished = subprocess.run(command, capture_output=True, text=True, env=environment)
    assert finished.returncode == 0, finished.stderr
    return finished.stdout


def anchors(page):
    headings = re.findall(r"^#+ (.*)", page.read_text("utf-8"), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


def test_every_link_leads_to_a_file_and_a_heading():
    broken = []
    for page in [ROOT / "README.md", *ROOT.glob("docs/*.md")]:
        for link in re.findall(r"\]\((?!https?:)([^)]+)\)", page.read_text("utf-8")):
            name, _, anchor = link.partition("#")
            target = page.parent / name if name else page
            if not target.exists() or (anchor and anchor not in anchors(target)):
                broken.append(f"{page.name}: {link}")
    assert broken == []


@pytest.mark.skipif(not shutil.which("curl"), reason="no curl on PATH")
def test_the_readmes_request_gets_the_answer_that_it_shows(service_url):
    [command] = [sample for sample in samples("README.md", "sh") if sample.startswith("curl")]
    [shown] = map(json.loads, samples("README.md", "json"))
    for segment in shown["segments"]:
        segment["resources"] = []
    result = json.loads(run(service_url, "sh", "-c", command))
    assert {field: result[field] for field in shown} == shown


def test_the_mes_tutorial_prints_what_it_shows(service_url):
    script, shown = ("".join(samples("docs/tutorial-mes.md", language)) for language in ("python", "text"))
    assert run(service_url, sys.executable, "-c", script) == shown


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
