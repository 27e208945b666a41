"""Real processes and a real database, killed at the worst moment."""

import sqlite3
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing, suppress
from pathlib import Path

import psutil

from tests.app.requests import hard, one_job
from tests.app.runs.polling import finished, poll, solving, submit
from tests.service import Flowshop, running_service, wait_for

QUICK_TO_NOTICE = {"run_workers": 1, "worker_timeout": 2}


def cancelled_with_its_best(client, address, so_far):
    client.post(f"{address}/cancel").raise_for_status()
    run, result = finished(client, address), client.get(f"{address}/result").json()
    assert (run["state"], result["stopped_by"]) == ("cancelled", "cancelled")
    assert result["makespan"] == run["makespan"] <= so_far["makespan"]
    assert client.post("/validate", json=hard(0.1) | {"segments": result["segments"]}).json()["valid"]


def is_gone(process):
    with suppress(psutil.NoSuchProcess):
        return process.status() == psutil.STATUS_ZOMBIE
    return True


def test_runs_survive_kill_9_of_the_service(tmp_path, database):
    with running_service(tmp_path, **QUICK_TO_NOTICE, **database) as service:
        long = submit(service.client, hard(3600))
        so_far = solving(service.client, long)
        queued = {submit(service.client, one_job(stage2_time=time)): 6 + time for time in (1, 2, 3)}
        assert {service.client.get(address).json()["state"] for address in queued} == {"queued"}
        children = psutil.Process(service.process.pid).children()
        service.kill()
    wait_for(lambda: all(map(is_gone, children)))
    with running_service(tmp_path, **QUICK_TO_NOTICE, **database) as service:
        solving(service.client, long, attempt=2)
        cancelled_with_its_best(service.client, long, so_far)
        assert {address: finished(service.client, address)["makespan"] for address in queued} == queued


def test_another_worker_takes_over_from_one_that_never_returns(tmp_path, database):
    with (
        closing(Flowshop(tmp_path, "worker", **QUICK_TO_NOTICE, **database)) as doomed,
        closing(Flowshop(tmp_path, "worker", **QUICK_TO_NOTICE, **database)) as survivor,
        running_service(tmp_path, run_workers=0, **database) as service,
    ):
        client = service.client
        addresses = [submit(client, hard(3600)) for _ in range(2)]
        so_far = {address: solving(client, address) for address in addresses}
        doomed.kill()
        [orphan] = wait_for(lambda: [a for a in addresses if client.get(a).json()["state"] == "queued"])
        [other] = set(addresses) - {orphan}
        cancelled_with_its_best(client, other, so_far[other])
        solving(client, orphan, attempt=2)
        cancelled_with_its_best(client, orphan, so_far[orphan])
        assert client.get(other).json()["attempts"] == 1
        survivor.process.terminate()
        assert survivor.process.wait(60) == 0


def test_a_restart_of_the_database_loses_nothing_and_schedule_goes_on(tmp_path, postgres):
    with running_service(tmp_path, **QUICK_TO_NOTICE, database_url=postgres.new_database()) as service:
        client = service.client
        running = submit(client, hard(3))
        poll(client, running, lambda run: run["attempts"])
        queued = submit(client, one_job())
        postgres.crash()
        try:
            statuses = [client.get(path).status_code for path in ("/ready", running, "/health")]
            assert statuses == [503, 503, 200]
            assert client.post("/runs", json=one_job()).status_code == 503
            # Long enough for the run to end with nowhere to put its result.
            assert client.post("/schedule", json=hard(3)).status_code == 200
        finally:
            postgres.start()
        runs = [finished(client, address) for address in (running, queued)]
        assert [(run["state"], run["attempts"]) for run in runs] == [("succeeded", 1)] * 2
        assert client.get("/ready").status_code == 200


def test_the_service_starts_without_its_database_connects_later_and_expires_old_runs(tmp_path):
    (tmp_path / "data").write_text("a file where the folder should be")
    with running_service(tmp_path, until="/health", run_retention_days=1 / 86_400) as service:
        assert service.client.get("/ready").status_code == 503
        assert service.client.post("/schedule", json=one_job()).status_code == 200
        (tmp_path / "data").unlink()
        wait_for(lambda: service.client.get("/ready").is_success)
        address = submit(service.client, one_job())
        wait_for(lambda: service.client.get(address).status_code == 404)


def test_a_run_that_kills_its_solver_three_times_fails_with_a_reason(tmp_path):
    with running_service(tmp_path, run_workers=1) as service:
        parent = psutil.Process(service.process.pid)
        pool = set(parent.children())
        address = submit(service.client, hard(3600))
        for attempt in (1, 2, 3):
            solving(service.client, address, attempt)
            [solver_process] = set(parent.children()) - pool
            solver_process.kill()
        run = finished(service.client, address)
        assert (run["state"], run["attempts"], run["has_result"]) == ("failed", 3, True)
        assert "died 3 times" in run["reason"]


def test_sigterm_answers_the_calls_in_hand_and_gives_the_runs_back(tmp_path):
    with running_service(tmp_path) as service, ThreadPoolExecutor() as threads:
        solving(service.client, submit(service.client, hard(3600)))
        call = threads.submit(service.client.post, "/schedule", json=hard(1.5))
        wait_for(lambda: "flowshop_busy_workers 1" in service.client.get("/metrics").text or call.done())
        service.process.terminate()
        assert call.result().json()["stopped_by"] == "time_limit"
        assert service.process.wait(60) == 0
    with closing(sqlite3.connect(tmp_path / "data" / "flowshop.sqlite")) as connection:
        runs = connection.execute("SELECT state, attempts, makespan > 0 FROM flowshop_runs").fetchall()
    assert runs == [("queued", 0, True)]


def test_a_database_of_format_1_opens_and_its_runs_go_on(tmp_path):
    """The dump is what that release wrote. It must never be made again by a later one."""
    (tmp_path / "data").mkdir()
    with closing(sqlite3.connect(tmp_path / "data" / "flowshop.sqlite")) as connection:
        connection.executescript(Path(__file__).with_name("format_1.sql").read_text())
    with running_service(tmp_path, **QUICK_TO_NOTICE, run_retention_days=36_500) as service:
        client = service.client
        queued, running, cancelled, succeeded = (
            f"/runs/{run['id']}" for run in client.get("/runs").json()["runs"]
        )
        assert submit(client, one_job(), headers={"Idempotency-Key": "kept"}) == succeeded
        assert client.get(f"{succeeded}/result").json()["makespan"] == 8
        assert client.get(f"{succeeded}/result", headers={"Accept": "text/csv"}).text.count("J1") == 2
        assert client.get(cancelled).json()["state"] == "cancelled"
        assert [finished(client, address)["makespan"] for address in (queued, running)] == [11, 10]
