"""Finds the runs whose worker has fallen silent."""

import logging

import sqlalchemy as sa

from app import metrics
from app.runs.database import end_frozen_sessions, try_storing
from app.runs.queue import TurnQueue
from app.runs.turns import Pulse, Turns

log = logging.getLogger(__name__)

LOOK_SECONDS = 1


class Sweep:
    """Silence is counted in looks, so clocks need not agree, and a pause of this process blames no other."""

    def __init__(self, engine: sa.Engine, turns: Turns, queue: TurnQueue, timeout: float) -> None:
        self._engine, self._turns, self._queue, self._timeout = engine, turns, queue, timeout
        self._silent_looks: dict[Pulse, int] = {}

    def look(self) -> None:
        # A look that fails forgets all: no worker could be heard while the database was away.
        before, self._silent_looks = self._silent_looks, {}
        end_frozen_sessions(self._engine, self._timeout)
        pulses, waiting = self._turns.unfinished(), self._queue.waiting()
        for state in ("queued", "running"):
            metrics.RUNS.labels(state).set(sum(pulse.state == state for pulse in pulses))
        # A queued run counts too if DBOS has handed it out: its worker may have died before the claim.
        silent = {
            pulse: before.get(pulse, -1) + 1 for pulse in pulses if pulse.turn.workflow_id not in waiting
        }
        if any(silent.values()):
            try_storing(self._engine)  # nor while it could be read but not written
        for pulse, looks in silent.items():
            if looks * LOOK_SECONDS >= self._timeout and (new_state := self._turns.give_up(pulse)):
                log.warning("A worker fell silent", extra={"run_id": pulse.turn.run_id, "state": new_state})
        self._silent_looks = silent
