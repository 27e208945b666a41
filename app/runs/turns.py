"""How a run changes in the hands of workers. A write for a turn that is over does nothing."""

from typing import Any, Literal, NamedTuple

import sqlalchemy as sa

from app.runs.checkpoints import Checkpoint
from app.runs.database import requests, results, runs, standings
from app.runs.queue import Turn, TurnQueue
from app.runs.standing import Standing
from app.runs.store import instant, now

MOST_ATTEMPTS = 3
_DIED = f"Its worker died {MOST_ATTEMPTS} times, perhaps for lack of memory; send fewer jobs or add memory."

# `interrupted` is a stop in good order, by a cancel or a shutdown; `died` is any other end of the worker.
Ending = Literal["solved", "failed", "interrupted", "died"]


class Pulse(NamedTuple):
    """It differs between two looks if the run has moved on in between."""

    turn: Turn
    state: str
    heartbeats: int


class Turns:
    def __init__(self, engine: sa.Engine, queue: TurnQueue) -> None:
        self._engine, self._queue = engine, queue

    def begin(self, turn: Turn) -> str | None:
        """The request, or None if the run no longer waits for this turn."""
        claim = runs.update().where(_current(turn), runs.c.state == "queued")
        with self._engine.begin() as transaction:
            if not transaction.execute(claim.values(state="running", attempts=runs.c.attempts + 1)).rowcount:
                return None
            query = sa.select(requests.c.json).where(requests.c.run_id == turn.run_id)
            return str(transaction.execute(query).scalar_one())

    def heartbeat(self, turn: Turn, progress: Checkpoint | None) -> bool:
        """Whether to go on."""
        with self._engine.begin() as transaction:
            row = _touch(transaction, _current(turn))
            if row and progress:
                _keep_if_no_worse(transaction, row, progress)
        return row is not None and not row.cancel_requested

    def end(
        self, turn: Turn, ending: Ending, best: Checkpoint | None = None, reason: str | None = None
    ) -> str | None:
        """The run's new state, or None if the turn was over already."""
        with self._engine.begin() as transaction:
            if (row := _touch(transaction, _current(turn))) is None:
                return None
            if best and not _keep_if_no_worse(transaction, row, best) and ending == "solved":
                # An earlier turn's schedule stands, and it was stored as if cancelled.
                text = sa.func.replace(
                    results.c.json, '"stopped_by":"cancelled"', f'"stopped_by":"{best.stopped_by}"'
                )
                transaction.execute(results.update().where(results.c.run_id == row.id).values(json=text))
            return self._move_on(transaction, row, ending, reason)

    def unfinished(self) -> list[Pulse]:
        with self._engine.connect() as connection:
            rows = connection.execute(runs.select().where(runs.c.finished_at.is_(None)))
            return [Pulse(Turn(row.id, row.turn), row.state, row.heartbeats) for row in rows]

    def give_up(self, pulse: Pulse) -> str | None:
        """Ends the turn of a silent worker, unless it has spoken since `pulse`."""
        unchanged = _current(pulse.turn), runs.c.state == pulse.state, runs.c.heartbeats == pulse.heartbeats
        # A row that a frozen process holds waits for a later look, and keeps no other run waiting.
        free = sa.select(runs.c.id).where(*unchanged).with_for_update(skip_locked=True).correlate(None)
        with self._engine.begin() as transaction:
            row = _touch(transaction, runs.c.id.in_(free))
            return self._move_on(transaction, row, "died", None) if row else None

    def expire(self, days: float) -> None:
        cutoff = now() - round(days * 86_400e6)
        with self._engine.begin() as transaction:
            transaction.execute(runs.delete().where(runs.c.finished_at < cutoff))
        self._queue.forget(instant(cutoff), keep={pulse.turn.workflow_id for pulse in self.unfinished()})

    def _move_on(self, transaction: sa.Connection, row: Any, ending: Ending, reason: str | None) -> str:
        change: dict[str, Any] = {"finished_at": now()}
        if ending == "solved":
            change["state"] = "succeeded"
        elif row.cancel_requested:
            change["state"] = "cancelled"
        elif ending == "failed" or (ending == "died" and row.attempts >= MOST_ATTEMPTS):
            change |= {"state": "failed", "reason": reason or _DIED}
        else:
            forgiven = ending == "interrupted" and row.state == "running"
            change = {"state": "queued", "turn": row.turn + 1, "attempts": row.attempts - forgiven}
            self._queue.add(transaction, Turn(row.id, row.turn + 1))
        transaction.execute(runs.update().where(runs.c.id == row.id).values(change))
        return str(change["state"])


def _current(turn: Turn) -> sa.ColumnElement[bool]:
    return sa.and_(runs.c.id == turn.run_id, runs.c.turn == turn.number, runs.c.finished_at.is_(None))


def _touch(transaction: sa.Connection, which: sa.ColumnElement[bool]) -> Any:
    """Reads the row by writing it, which locks it in both databases until the transaction ends."""
    update = runs.update().where(which).values(heartbeats=runs.c.heartbeats + 1)
    return transaction.execute(update.returning(runs)).first()


def _keep_if_no_worse(transaction: sa.Connection, row: Any, new: Checkpoint) -> bool:
    """A new turn starts from nothing, and must not undo what an earlier one found."""
    text = transaction.scalar(sa.select(standings.c.json).where(standings.c.run_id == row.id))
    if (old := Standing.stored(text, row.makespan)) and old.beats(new.standing):
        return False
    figures = {
        "makespan": new.makespan,
        "lower_bound": new.lower_bound,
        "gap_percent": new.figures.gap_percent,
    }
    transaction.execute(runs.update().where(runs.c.id == row.id).values(figures))
    for table, document in [(results, new.json), (standings, new.standing.model_dump_json())]:
        transaction.execute(table.delete().where(table.c.run_id == row.id))
        transaction.execute(table.insert().values(run_id=row.id, json=document))
    return True
