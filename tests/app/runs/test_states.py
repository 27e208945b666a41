"""Each change of state and each race, step by step against both databases."""

import json
from concurrent.futures import ThreadPoolExecutor

import pytest
import sqlalchemy as sa
from dbos import DBOS, DBOSClient

from app.contract.figures import Figures
from app.contract.refusals import ProblemError
from app.contract.run import RunQuery
from app.runs import database as stored
from app.runs.checkpoints import Checkpoint
from app.runs.queue import Turn, TurnQueue
from app.runs.standing import Standing
from app.runs.store import RunStore
from app.runs.submission import Submission
from app.runs.sweep import Sweep
from app.runs.turns import Turns
from app.settings import Settings
from tests.service import wait_for

TIMEOUT = 1  # so the second look at a silent run ends its turn


class Runs:
    def __init__(self, engine):
        self.engine, self.queue = engine, TurnQueue(engine)
        self.store, self.turns = RunStore(engine, self.queue, most_queued=5), Turns(engine, self.queue)
        self.sweep = Sweep(engine, self.turns, self.queue, TIMEOUT)

    def submit(self, key=None):
        return Turn(self.store.submit("mes", Submission("{}", "print"), key).id, 1)

    def hand_out(self, turn):
        """What DBOS does to the queue when a worker has room."""
        DBOSClient(system_database_engine=self.engine).cancel_workflow(turn.workflow_id)

    def started(self):
        self.hand_out(turn := self.submit())
        assert self.turns.begin(turn) == "{}"
        return turn

    def get(self, turn):
        return self.store.get("mes", turn.run_id)

    def result(self, turn):
        return json.loads(self.store.result("mes", turn.run_id))


def checkpoint(makespan, stopped_by="cancelled", aims=None):
    text = json.dumps({"makespan": makespan, "stopped_by": stopped_by}, separators=(",", ":"))
    standing = Standing(objective="makespan", tardiness=None, aims=aims or (makespan, 0))
    return Checkpoint(text, makespan, 50, stopped_by, Figures("auto", 1, 2 * makespan - 100), standing)


@pytest.fixture
def runs(database, tmp_path):
    url = stored.database_url(Settings(data_dir=tmp_path / "odd name?#%20", **database))
    engine = stored.create_engine(url)
    stored.prepare(engine)
    DBOS.migrate(url)
    yield Runs(engine)
    engine.dispose()


def test_a_worker_given_up_for_dead_cannot_add_a_second_result(runs):
    first = runs.started()
    runs.sweep.look()
    runs.sweep.look()
    second = first._replace(number=2)
    assert runs.queue.waiting() == {second.workflow_id}
    assert [runs.turns.begin(turn) for turn in (first, second, second)] == [None, "{}", None]
    assert not runs.turns.heartbeat(first, checkpoint(51))
    assert runs.turns.end(first, "solved", checkpoint(51, "finished")) is None
    assert runs.turns.end(second, "solved", checkpoint(60, "finished")) == "succeeded"
    assert runs.turns.end(second, "solved", checkpoint(52, "finished")) is None
    assert (runs.result(first)["makespan"], runs.get(first).attempts) == (60, 2)


def test_the_sweep_spares_the_living_and_the_waiting_but_finds_a_run_that_was_never_claimed(runs):
    alive, waiting, dropped = runs.started(), runs.submit(), runs.submit()
    runs.hand_out(dropped)
    runs.sweep.look()
    runs.turns.heartbeat(alive, None)
    runs.sweep.look()
    assert runs.queue.waiting() == {waiting.workflow_id, dropped._replace(number=2).workflow_id}


def test_silence_does_not_count_while_the_database_is_away(runs, monkeypatch):
    turn = runs.started()
    runs.sweep.look()
    with monkeypatch.context() as outage, pytest.raises(ZeroDivisionError):
        outage.setattr(runs.turns, "unfinished", lambda: 1 / 0) or runs.sweep.look()
    runs.sweep.look()
    assert runs.get(turn).state == "running"


@pytest.mark.parametrize("database", ["postgresql"], indirect=True)
def test_a_worker_frozen_with_a_runs_lock_holds_up_no_other_run_and_then_loses_its_own(runs):
    frozen, dead = runs.started(), runs.started()
    with runs.engine.connect() as connection:
        connection.execute(stored.runs.update().where(stored.runs.c.id == frozen.run_id).values(attempts=9))
        assert [runs.turns.give_up(pulse) for pulse in runs.turns.unfinished()].count("queued") == 1
        assert runs.get(dead).state == "queued"
        wait_for(lambda: runs.sweep.look() or runs.get(frozen).state == "queued")
        with pytest.raises(sa.exc.DBAPIError):
            connection.commit()
    assert runs.get(frozen).attempts == 1


def test_a_cancelled_run_is_never_revived(runs):
    queued, orphan = runs.submit(), runs.started()
    runs.turns.heartbeat(orphan, checkpoint(70))
    for turn in (queued, orphan):
        runs.store.cancel("mes", turn.run_id)
    assert runs.turns.begin(queued) is None
    runs.sweep.look()
    runs.sweep.look()
    assert [(run.state, run.has_result) for run in map(runs.get, (queued, orphan))] == [
        ("cancelled", False),
        ("cancelled", True),
    ]


def test_shutdowns_cost_no_attempt_and_a_later_turn_keeps_the_better_schedule(runs):
    turn = runs.started()
    for _ in range(4):
        assert runs.turns.end(turn, "interrupted", checkpoint(55)) == "queued"
        runs.turns.begin(turn := turn._replace(number=turn.number + 1))
    runs.turns.heartbeat(turn, checkpoint(80))
    assert (runs.get(turn).makespan, runs.get(turn).attempts) == (55, 1)
    runs.turns.end(turn, "solved", checkpoint(60, "time_limit"))
    assert runs.result(turn) == {"makespan": 55, "stopped_by": "time_limit"}


def test_the_best_of_all_attempts_goes_by_the_first_aim_and_then_by_the_second(runs):
    turn, kept = runs.started(), []
    for makespan, first_aim in [(60, 9), (80, 5), (55, 6), (70, 5 + 1e-9), (75, 5)]:
        runs.turns.end(turn, "interrupted", checkpoint(makespan, aims=(first_aim, makespan)))
        runs.turns.begin(turn := turn._replace(number=turn.number + 1))
        kept.append(runs.get(turn).makespan)
    assert kept == [60, 80, 80, 70, 70]


def test_a_schedule_that_an_earlier_release_stored_is_ranked_by_its_makespan(runs):
    runs.turns.heartbeat(turn := runs.started(), checkpoint(60))
    stored.standings.drop(runs.engine)
    stored.prepare(runs.engine)
    runs.turns.heartbeat(turn, checkpoint(61))
    assert (runs.get(turn).makespan, runs.get(turn).objective) == (60, "makespan")
    runs.turns.heartbeat(turn, checkpoint(59))
    assert runs.get(turn).makespan == 59


def test_only_finished_runs_expire_and_they_take_their_documents_along(runs):
    done, waiting = runs.started(), runs.submit()
    runs.turns.end(done, "solved", checkpoint(60))
    runs.turns.expire(days=1)
    assert runs.get(done).state == "succeeded"
    runs.turns.expire(days=0)
    with runs.engine.connect() as connection:
        assert connection.scalars(sa.select(stored.requests.c.run_id)).all() == [waiting.run_id]
        assert connection.execute(stored.results.select()).all() == []
    workflows = DBOSClient(system_database_engine=runs.engine).list_workflows(load_input=False)
    assert [workflow.workflow_id for workflow in workflows] == [waiting.workflow_id]


def test_runs_are_paged_newest_first_and_a_full_queue_takes_only_repeats(runs):
    with ThreadPoolExecutor(4) as threads:
        [oldest] = set(threads.map(runs.submit, ["key"] * 4))
    ids = [turn.run_id for turn in [oldest, runs.started(), *(runs.submit() for _ in range(4))]][::-1]
    with pytest.raises(ProblemError, match="full"):
        runs.submit()
    assert runs.submit("key") == oldest
    first = runs.store.page("mes", RunQuery(limit=3))
    last = runs.store.page("mes", RunQuery(limit=3, cursor=first.next_cursor))
    assert ([run.id for run in first.runs + last.runs], last.next_cursor) == (ids, None)
    assert [run.id for run in runs.store.page("mes", RunQuery(state="running")).runs] == [ids[-2]]
    with pytest.raises(ProblemError, match="no such run"):
        runs.store.get("mes", "\0")


def test_a_database_of_a_later_release_is_left_alone(runs):
    with runs.engine.begin() as transaction:
        transaction.execute(stored.stored_format.update().values(version=stored.FORMAT_VERSION + 1))
    with pytest.raises(stored.NewerFormatError, match="upgrade flowshop"):
        stored.prepare(runs.engine)
