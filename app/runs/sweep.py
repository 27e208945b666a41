"""Finds the runs whose worker has fallen silent."""

import logging

from app import metrics
from app.runs.queue import TurnQueue
from app.runs.turns import Pulse, Turns

log = logging.getLogger(__name__)


class Sweep:
    """Silence is timed on this process's own clock, so the clocks of the machines need not agree."""

    def __init__(self, turns: Turns, queue: TurnQueue, timeout: float) -> None:
        self._turns, self._queue, self._timeout = turns, queue, timeout
        self._first_seen: dict[Pulse, float] = {}

    def look(self, now: float) -> None:
        # A look that fails forgets all: no worker could be heard while the database was away.
        first_seen, self._first_seen = self._first_seen, {}
        pulses, waiting = self._turns.unfinished(), self._queue.waiting()
        for state in ("queued", "running"):
            metrics.RUNS.labels(state).set(sum(pulse.state == state for pulse in pulses))
        # A queued run counts too if DBOS has handed it out: its worker may have died before the claim.
        taken = {
            pulse: first_seen.get(pulse, now) for pulse in pulses if pulse.turn.workflow_id not in waiting
        }
        for pulse, since in taken.items():
            if now - since > self._timeout and (new_state := self._turns.give_up(pulse)):
                log.warning("A worker fell silent", extra={"run_id": pulse.turn.run_id, "state": new_state})
        self._first_seen = taken
