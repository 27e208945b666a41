"""What a client can do with its runs."""

import re
import time
import uuid
from datetime import UTC, datetime, timedelta
from typing import Any

import sqlalchemy as sa

from app.contract.refusals import ProblemError, bad_input
from app.contract.run import Run, RunPage, RunQuery
from app.runs.database import requests, results, runs, standings, try_storing
from app.runs.queue import Turn, TurnQueue
from app.runs.standing import Standing
from app.runs.submission import Submission
from solver import Fault

_RUN_ID = re.compile(r"[0-9a-f]{32}")
_QUOTED = re.compile(r'"((?:[^"\\]|\\["\\])+)"')  # a string by RFC 8941, as the header's draft has it
_RUNS = sa.select(runs, standings.c.json.label("standing")).select_from(runs.outerjoin(standings))
_EPOCH = datetime.fromtimestamp(0, UTC)


def now() -> int:
    return time.time_ns() // 1000


def instant(microseconds: int) -> datetime:
    return _EPOCH + timedelta(microseconds=microseconds)


class RunStore:
    """Another client's run is as unknown as one that never was."""

    def __init__(self, engine: sa.Engine, queue: TurnQueue, most_queued: int) -> None:
        self._engine, self._queue, self._most_queued = engine, queue, most_queued

    def probe(self, size: int) -> None:
        try_storing(self._engine, size)

    def submit(self, client: str, submission: Submission, key: str | None) -> Run:
        if earlier := self._submitted(client, submission, key):
            return earlier
        try:
            return self._insert(client, submission, key)
        except sa.exc.IntegrityError:
            # The same key came in on another connection just now.
            if earlier := self._submitted(client, submission, key):
                return earlier
            raise

    def get(self, client: str, run_id: str) -> Run:
        with self._engine.connect() as connection:
            row = connection.execute(_RUNS.where(_own(client, run_id))).first()
        if row is None:
            raise _unknown()
        return _run(row)

    def page(self, client: str, wanted: RunQuery) -> RunPage:
        limit = wanted.limit
        query = _RUNS.where(runs.c.client == client).order_by(runs.c.created_at.desc(), runs.c.id.desc())
        if wanted.state:
            query = query.where(runs.c.state == wanted.state)
        if wanted.cursor:
            created_at, run_id = wanted.cursor.split("-")
            query = query.where(sa.tuple_(runs.c.created_at, runs.c.id) < (int(created_at), run_id))
        with self._engine.connect() as connection:
            rows = connection.execute(query.limit(limit + 1)).all()
        following = f"{rows[limit - 1].created_at}-{rows[limit - 1].id}" if len(rows) > limit else None
        return RunPage(runs=[_run(row) for row in rows[:limit]], next_cursor=following)

    def request(self, client: str, run_id: str) -> str:
        return self._document(requests, client, run_id)

    def result(self, client: str, run_id: str) -> str:
        run = self.get(client, run_id)
        if run.has_result:
            return self._document(results, client, run_id)
        causes = {
            "failed": f"The run failed. {run.reason}",
            "cancelled": "The run was cancelled before it had a schedule.",
        }
        raise ProblemError(
            409, causes.get(run.state, f"The run is still {run.state}; wait for it or cancel it.")
        )

    def cancel(self, client: str, run_id: str) -> None:
        """A queued run ends here. A running one is ended by its worker, which has the best schedule."""
        queued = runs.c.state == "queued"
        with self._engine.begin() as transaction:
            transaction.execute(
                runs.update()
                .where(_own(client, run_id), runs.c.finished_at.is_(None))
                .values(
                    cancel_requested=True,
                    state=sa.case((queued, "cancelled"), else_=runs.c.state),
                    finished_at=sa.case((queued, sa.literal(now(), sa.BigInteger))),
                )
            )

    def delete(self, client: str, run_id: str) -> None:
        with self._engine.begin() as transaction:
            if not transaction.execute(runs.delete().where(_own(client, run_id))).rowcount:
                raise _unknown()

    def _document(self, table: sa.Table, client: str, run_id: str) -> str:
        with self._engine.connect() as connection:
            text = connection.scalar(sa.select(table.c.json).join(runs).where(_own(client, run_id)))
        if text is None:
            raise _unknown()
        return str(text)

    def _submitted(self, client: str, submission: Submission, key: str | None) -> Run | None:
        if key is None:
            return None
        # Earlier releases stored a key as it came, and may have a run for each spelling.
        spellings = key, _bare(key), _quoted(_bare(key))
        query = _RUNS.where(runs.c.client == client, runs.c.idempotency_key.in_(spellings))
        with self._engine.connect() as connection:
            row = connection.execute(query.order_by(runs.c.idempotency_key != key)).first()
        if row and row.fingerprint != submission.fingerprint:
            message = (
                f"This Idempotency-Key belongs to run {row.id}, which has another request; use a new key."
            )
            raise bad_input([Fault((), message)])
        return _run(row) if row else None

    def _insert(self, client: str, submission: Submission, key: str | None) -> Run:
        count = sa.select(sa.func.count()).where(runs.c.finished_at.is_(None), runs.c.state == "queued")
        new = runs.insert().values(
            id=uuid.uuid4().hex,
            client=client,
            idempotency_key=key and _bare(key),
            fingerprint=submission.fingerprint,
            state="queued",
            created_at=now(),
        )
        with self._engine.begin() as transaction:
            if transaction.execute(count).scalar_one() >= self._most_queued:
                raise ProblemError(503, "The queue of runs is full; try again later.")
            row = transaction.execute(new.returning(runs, sa.null().label("standing"))).one()
            transaction.execute(requests.insert().values(run_id=row.id, json=submission.json))
            self._queue.add(transaction, Turn(row.id, row.turn))
        return _run(row)


def _bare(key: str) -> str:
    quoted = _QUOTED.fullmatch(key)
    return re.sub(r"\\(.)", r"\1", quoted[1]) if quoted else key


def _quoted(key: str) -> str:
    return '"' + re.sub(r'["\\]', r"\\\g<0>", key) + '"'


def _own(client: str, run_id: str) -> sa.ColumnElement[bool]:
    if not _RUN_ID.fullmatch(run_id):
        raise _unknown()
    return sa.and_(runs.c.id == run_id, runs.c.client == client)


def _unknown() -> ProblemError:
    return ProblemError(404, "There is no such run; it may have expired or been deleted.")


def _run(row: Any) -> Run:
    standing = Standing.stored(row.standing, row.makespan)
    return Run(
        id=row.id,
        state=row.state,
        makespan=row.makespan,
        lower_bound=row.lower_bound,
        gap_percent=row.gap_percent,
        has_result=row.finished_at is not None and row.makespan is not None,
        reason=row.reason,
        attempts=row.attempts,
        created_at=instant(row.created_at),
        finished_at=instant(row.finished_at) if row.finished_at else None,
        objective=standing.objective if standing else None,
        tardiness=standing.tardiness if standing else None,
    )
