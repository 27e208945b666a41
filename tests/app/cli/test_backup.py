import sqlite3
import threading
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing

import pytest

from app.cli import main
from tests.app.in_process import serving_here
from tests.app.requests import hard, one_job
from tests.app.runs.polling import finished, solving, submit
from tests.service import wait_for


@pytest.fixture
def backup(service, monkeypatch, tmp_path):
    monkeypatch.setenv("FLOWSHOP_DATA_DIR", str(service.data_dir))
    monkeypatch.delenv("FLOWSHOP_DATABASE_URL", raising=False)
    monkeypatch.chdir(tmp_path)
    return lambda file: main(["backup", str(file)])


def test_a_backup_taken_under_load_restores_every_run(client, backup, tmp_path):
    done, running = submit(client, one_job()), submit(client, hard(3600))
    finished(client, done)
    so_far, accepted, stop = solving(client, running), [], threading.Event()

    def keep_submitting():
        while not stop.wait(0.05):
            accepted.append(submit(client, one_job()))

    (tmp_path / "data").mkdir()
    with ThreadPoolExecutor(1) as thread:
        load = thread.submit(keep_submitting)
        try:
            before = wait_for(lambda: accepted[:3] if len(accepted) > 3 else load.done())
            assert backup(copy := tmp_path / "data" / "flowshop.sqlite") == 0
        finally:
            stop.set()
            client.delete(running)
    assert copy.stat().st_mode & 0o777 == 0o600
    with serving_here(tmp_path, worker_timeout=2, run_workers=2) as restored:
        assert restored.get(f"{done}/result").content == client.get(f"{done}/result").content
        assert [finished(restored, address)["makespan"] for address in before] == [8] * 3
        assert solving(restored, running, attempt=2)["makespan"] <= so_far["makespan"]


def test_a_backup_goes_to_standard_output(backup, capsysbinary):
    assert backup("-") == 0
    with closing(sqlite3.connect(":memory:")) as copy:
        copy.deserialize(capsysbinary.readouterr().out)
        assert copy.execute("SELECT version FROM flowshop_format").fetchall() == [(1,)]


@pytest.mark.parametrize(
    ("file", "environment", "cause"),
    [
        ("earlier", {}, "exists already"),
        ("no/folder", {}, "No such file"),
        ("new", {"FLOWSHOP_DATA_DIR": "elsewhere"}, "no database"),
        ("new", {"FLOWSHOP_DATABASE_URL": "postgresql://db/plans"}, "pg_dump"),
    ],
)
def test_a_backup_that_cannot_be_taken_says_why_and_touches_nothing(
    backup, tmp_path, monkeypatch, capsys, file, environment, cause
):
    (tmp_path / "earlier").write_text("kept")
    for name, value in environment.items():
        monkeypatch.setenv(name, value)
    assert backup(file) == 2
    assert cause in capsys.readouterr().err
    assert {path.name: path.read_text() for path in tmp_path.iterdir()} == {"earlier": "kept"}
