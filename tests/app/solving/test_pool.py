import asyncio
import json
import os
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, closing, suppress
from http.client import HTTPConnection

import psutil
import pytest
from prometheus_client.parser import text_string_to_metric_families

import solver
from app.contract.refusals import ProblemError
from app.solving.pool import Pool
from app.solving.worker import supervisor
from tests.app.requests import faults, hard, one_job
from tests.app.runs.polling import finished, solving, submit
from tests.service import running_service, wait_for


def overrun():
    supervisor.allow(0.05)
    time.sleep(600)


def fail(secret):
    raise KeyError(secret)


def until_stopped():
    while not supervisor.wants_stop():
        time.sleep(0.01)
    return "stopped"


def has_the_compiled_search():
    return solver.warm_up.cache_info().currsize == 1


def run(coroutine):
    """In a thread of its own, since Playwright may hold this one's event loop."""
    with ThreadPoolExecutor(1) as thread:
        return thread.submit(asyncio.run, coroutine).result()


@pytest.fixture(scope="module")
def pool():
    with closing(Pool("solver", workers=1, queue_size=1)) as pool:
        yield pool


@pytest.mark.parametrize(("task", "status"), [((overrun,), 422), ((os._exit, 1), 503)])
def test_a_worker_that_overruns_or_dies_is_replaced(pool, task, status):
    before = run(pool.run(os.getpid))
    with pytest.raises(ProblemError) as refusal:
        run(pool.run(*task))
    assert refusal.value.status == status
    assert run(pool.run(os.getpid)) != before
    assert run(pool.run(has_the_compiled_search))


def test_a_defect_costs_no_worker_and_leaks_no_data(pool, caplog):
    before = run(pool.run(os.getpid))
    with pytest.raises(ProblemError) as refusal:
        run(pool.run(fail, "order-4711"))
    assert refusal.value.status == 500
    assert "KeyError" in caplog.records[-1].failure
    assert "order-4711" not in caplog.records[-1].failure
    assert run(pool.run(os.getpid)) == before


def test_requests_wait_until_the_queue_is_full(pool):
    stop = threading.Event()

    async def three_at_once():
        first = asyncio.ensure_future(pool.run(until_stopped, should_stop=stop.is_set))
        second, third = (asyncio.ensure_future(pool.run(abs, -2)) for _ in range(2))
        await asyncio.wait([third])
        await asyncio.sleep(0.2)
        stop.set()
        return await asyncio.gather(first, second), third.exception().status

    assert run(three_at_once()) == (["stopped", 2], 503)


def test_a_slow_call_holds_up_no_other_where_there_is_a_reserve(monkeypatch):
    monkeypatch.setattr("app.solving.pool._PATIENCE_SECONDS", 0.01)
    stop = threading.Event()

    async def slow_then_small(pool):
        slow = asyncio.ensure_future(pool.run(until_stopped, should_stop=stop.is_set))
        await asyncio.sleep(0.05)
        small = await pool.run(abs, -2)
        stop.set()
        return small, await slow

    with closing(Pool("solver", workers=1, queue_size=0, reserves=1)) as pool:
        wait_for(lambda: pool.is_warm)
        assert [bool(worker._child) for worker in pool._workers] == [True, False]
        assert run(slow_then_small(pool)) == (2, "stopped")


@pytest.fixture(scope="module")
def small(tmp_path_factory):
    """One solver and no queue, among a user's own modules and on a platform that asks for two processes."""
    folder = tmp_path_factory.mktemp("small")
    for name in ("app", "solver"):
        (folder / f"{name}.py").write_text("raise SystemExit('the module of a user')")
    with pytest.MonkeyPatch.context() as patch, ExitStack() as stack:
        patch.setenv("WEB_CONCURRENCY", "2")
        patch.setenv("PYTHONPATH", ".")
        patch.delenv("PYTHONSAFEPATH", raising=False)
        service = stack.enter_context(running_service(folder, queue_size=0, run_workers=1))
        patch.undo()
        yield service


def test_a_busy_service_stays_alive_refuses_more_and_frees_the_worker_of_a_caller_who_left(small):
    client = small.client

    def busy_workers():
        families = text_string_to_metric_families(client.get("/metrics").text)
        return next(f.samples[0].value for f in families if f.name == "flowshop_busy_workers")

    with closing(HTTPConnection(client.base_url.host, client.base_url.port)) as impatient:
        impatient.request("POST", "/schedule", json.dumps(hard(120)))
        wait_for(busy_workers)
        refusal = client.post("/schedule", json=one_job())
        assert (faults(refusal, 503), refusal.headers["retry-after"]) == ({}, "2")
        assert client.get("/health").json() == {"status": "ok"}
        assert client.post("/runs", json=one_job()).status_code == 202
    wait_for(lambda: not busy_workers())
    assert client.post("/schedule", json=one_job()).json()["makespan"] == 8


def test_a_run_that_kills_its_solver_three_times_fails_with_a_reason(small):
    def solvers_of_runs():
        usual = psutil.Process(small.process.pid).nice()
        with suppress(psutil.NoSuchProcess):
            return [child for child in small.descendants() if child.nice() > usual]

    address = submit(small.client, hard(3600))
    for attempt in (1, 2, 3):
        solving(small.client, address, attempt)
        [solver_process] = wait_for(solvers_of_runs)
        solver_process.kill()
    run = finished(small.client, address)
    assert (run["state"], run["attempts"], run["has_result"]) == ("failed", 3, True)
    assert "died 3 times" in run["reason"]
