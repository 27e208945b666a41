"""The dumps are what earlier releases wrote. A later one must never make them again."""

import csv
import io
import json
import sqlite3
from contextlib import closing, contextmanager
from pathlib import Path
from xml.etree import ElementTree

from app.contract.run import RunQuery
from app.runs import database
from app.runs.queue import TurnQueue
from app.runs.store import RunStore
from app.runs.submission import check
from app.solving.byte_calls import CSV, SVG, redraw
from tests.app.in_process import serving_here
from tests.app.requests import example, one_job
from tests.app.runs.polling import finished, submit


@contextmanager
def serving(dump, folder):
    """A client, the runs' addresses from the oldest, and the results as they were stored."""
    (folder / "data").mkdir()
    with closing(sqlite3.connect(folder / "data" / "flowshop.sqlite")) as connection:
        connection.executescript(Path(__file__).with_name(dump).read_text("utf-8"))
        results = dict(connection.execute("SELECT '/runs/' || run_id, json FROM flowshop_results"))
    with serving_here(folder, run_workers=1, worker_timeout=2, run_retention_days=36_500) as client:
        addresses = [f"/runs/{run['id']}" for run in client.get("/runs").json()["runs"]]
        yield client, addresses[::-1], {address: json.loads(text) for address, text in results.items()}


def keyed(key):
    return {"Idempotency-Key": key}


def test_a_database_of_format_1_opens_and_its_runs_go_on(tmp_path):
    with serving("format_1.sql", tmp_path) as (client, (succeeded, cancelled, running, queued), _):
        assert {submit(client, one_job(), headers=keyed(key)) for key in ("kept", '"kept"')} == {succeeded}
        assert client.get(f"{succeeded}/result").json()["makespan"] == 8
        assert client.get(f"{succeeded}/result", headers={"Accept": "text/csv"}).text.count("J1") == 2
        assert client.get(cancelled).json()["state"] == "cancelled"
        assert [finished(client, address)["makespan"] for address in (queued, running)] == [11, 10]


def test_the_results_of_commit_77f3bd2_are_served_charted_and_exported(tmp_path):
    with serving("format_1_with_results.sql", tmp_path) as (client, addresses, stored):
        paper, polish, failed, running, queued = addresses
        request = example("paper") | {"start": "2027-03-01T06:00:00+01:00"}
        assert {submit(client, request, headers=keyed(key)) for key in ("quoted", '"quoted"')} == {paper}
        # That release took the two spellings for two keys, and gave the bare one to `failed`.
        assert submit(client, one_job(id="Łódź"), headers=keyed('"both"')) == polish
        assert client.get(failed).json()["reason"] in client.get(f"{failed}/result").json()["detail"]
        for address in (paper, polish):
            result, chart, table = (
                client.get(f"{address}/result", headers={"Accept": form}).raise_for_status()
                for form in ("application/json", "image/svg+xml", "text/csv")
            )
            assert result.json().items() >= stored[address].items()
            jobs = sorted(segment["job"] for segment in stored[address]["segments"])
            assert set(jobs) <= set(ElementTree.fromstring(chart.content).itertext())
            assert (
                sorted(row["job"] for row in csv.DictReader(io.StringIO(table.content.decode("utf-8-sig"))))
                == jobs
            )
        assert finished(client, queued)["makespan"] == 11
        run = finished(client, running)
        assert (run["state"], run["attempts"]) == ("succeeded", 2)
        assert run["makespan"] <= stored[running]["makespan"]


def test_a_run_of_commit_bccb41e_keeps_its_key_and_is_served_charted_and_exported(tmp_path):
    file = tmp_path / "flowshop.sqlite"
    with closing(sqlite3.connect(file)) as connection:
        connection.executescript(Path(__file__).with_name("format_1_with_setups.sql").read_text("utf-8"))
        [(stored,)] = connection.execute("SELECT json FROM flowshop_results")
    engine = database.create_engine(f"sqlite:///{file}")
    database.prepare(engine)
    store = RunStore(engine, TurnQueue(engine), most_queued=1)
    [run] = store.page("", RunQuery()).runs
    request, result = store.request("", run.id), store.result("", run.id)
    again = store.submit("", check(request.encode()), "week-12")
    engine.dispose()
    assert (again, run.tardiness.total, result) == (run, 66, stored)
    words = set(ElementTree.fromstring(redraw(request, result, SVG)).itertext())
    assert {"STAGE 1", "STAGE 2", "2 jobs, 1 late"} <= words
    rows = csv.reader(io.StringIO(redraw(request, result, CSV).decode("utf-8-sig")))
    assert [row[:7] + row[10:14] for row in rows] == [
        line.split(",")
        for line in [
            "job,stage,machine,start,end,duration,resources,kind,family,due,late_by",
            "A,1,M1,0,3,3,2 × operator,work,red,,",
            "7,1,M1,3,4,1,operator,setup,blue,8,66",
            "7,1,M1,4,8,4,,work,blue,8,66",
            "A,2,T2,4,7,3,,work,red,,",
            "7,1,M1,71,73,2,,work,blue,8,66",
            "7,2,T2,73,74,1,,work,blue,8,66",
        ]
    ]
