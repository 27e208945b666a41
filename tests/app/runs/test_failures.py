"""Real processes and a real database, killed at the worst moment."""

import sqlite3
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, closing, suppress

import psutil

from tests.app.in_process import serving_here
from tests.app.requests import hard, one_job
from tests.app.runs.polling import finished, poll, solving, submit
from tests.service import running_service, wait_for

QUICK_TO_NOTICE = {"run_workers": 1, "worker_timeout": 3}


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


def test_runs_survive_kill_9_and_another_process_takes_them_over(tmp_path, database):
    with (
        running_service(tmp_path, until=None, **QUICK_TO_NOTICE, **database) as doomed,
        running_service(tmp_path, command="worker", run_workers=2, worker_timeout=3, **database) as survivor,
    ):
        doomed.wait_until("/ready")
        # Each process takes as many runs as its own setting says.
        long = [submit(doomed.client, hard(3600)) for _ in range(3)]
        short = {submit(doomed.client, one_job(stage2_time=time)): 6 + time for time in (1, 2, 3)}
        so_far = {address: solving(doomed.client, address) for address in long}
        wait_for(lambda: 'flowshop_runs{state="running"} 3' in survivor.client.get("/metrics").text)
        assert {doomed.client.get(address).json()["state"] for address in short} == {"queued"}
        assert [survivor.client.get(path).status_code for path in ("/health", "/runs")] == [200, 404]
        descendants = doomed.descendants()
        doomed.kill()
        wait_for(lambda: all(map(is_gone, descendants)))
        with serving_here(tmp_path, until="/health", run_workers=0, **database) as client:
            [orphan] = wait_for(lambda: [a for a in long if client.get(a).json()["state"] == "queued"])
            for other in set(long) - {orphan}:
                cancelled_with_its_best(client, other, so_far[other])
                assert client.get(other).json()["attempts"] == 1
            solving(client, orphan, attempt=2)
            cancelled_with_its_best(client, orphan, so_far[orphan])
            assert {address: finished(client, address)["makespan"] for address in short} == short
        survivor.process.terminate()
        assert survivor.process.wait(60) == 0


def test_a_restart_of_the_database_loses_nothing_and_schedule_goes_on(tmp_path, postgres):
    url = postgres.new_database("WIN1252")
    with running_service(tmp_path, **QUICK_TO_NOTICE, database_url=url) as service:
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
        wait_for(lambda: client.get("/ready").is_success)
        run = finished(client, submit(client, one_job(id="Łódź")))
        assert (run["state"], "UTF8" in run["reason"]) == ("failed", True)


def test_the_service_starts_without_its_database_connects_later_and_expires_old_runs(tmp_path):
    (tmp_path / "data").write_text("a file where the folder should be")
    with serving_here(tmp_path, until="/health", run_retention_days=1 / 86_400) as client:
        assert client.get("/ready").status_code == 503
        assert client.post("/schedule", json=one_job()).status_code == 200
        (tmp_path / "data").unlink()
        wait_for(lambda: client.get("/ready").is_success)
        address = submit(client, one_job())
        wait_for(lambda: client.get(address).status_code == 404)


def test_the_service_is_not_ready_while_its_disk_is_full(tmp_path):
    with running_service(tmp_path, run_workers=0, log_level="error") as service, ExitStack() as stack:
        client, process = service.client, psutil.Process(service.process.pid)
        # The limit is for each file, so SQLite could make room by emptying its log. A reader prevents that.
        reader = stack.enter_context(closing(sqlite3.connect(service.data_dir / "flowshop.sqlite")))
        reader.execute("BEGIN").execute("SELECT * FROM sqlite_master")
        _, unlimited = process.rlimit(psutil.RLIMIT_FSIZE)
        room = (service.data_dir / "flowshop.sqlite-wal").stat().st_size + 300_000
        process.rlimit(psutil.RLIMIT_FSIZE, (room, unlimited))
        accepted = submit(client, one_job())
        wait_for(lambda: client.post("/runs", json=one_job()).status_code == 503)
        assert [client.get(path).status_code for path in ("/ready", "/health", accepted)] == [503, 200, 200]
        process.rlimit(psutil.RLIMIT_FSIZE, (unlimited, unlimited))
        wait_for(lambda: client.get("/ready").is_success)
        submit(client, one_job())


def test_sigterm_answers_the_calls_in_hand_and_gives_the_runs_back(tmp_path):
    with running_service(tmp_path) as service, ThreadPoolExecutor() as threads:
        solving(service.client, submit(service.client, hard(3600)))
        call = threads.submit(service.client.post, "/schedule", json=hard(1.5))
        wait_for(lambda: "flowshop_busy_workers 1" in service.client.get("/metrics").text or call.done())
        for process in [*service.descendants(), service.process]:  # as a service manager does
            process.terminate()
        assert call.result().json()["stopped_by"] == "time_limit"
        assert service.process.wait(60) == 0
    with closing(sqlite3.connect(tmp_path / "data" / "flowshop.sqlite")) as connection:
        runs = connection.execute("SELECT state, attempts, makespan > 0 FROM flowshop_runs").fetchall()
    assert runs == [("queued", 0, True)]
