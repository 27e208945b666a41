"""The DBOS queue of turns. The names here are part of the stored format."""

from collections.abc import Collection
from datetime import datetime
from typing import NamedTuple

import sqlalchemy as sa
from dbos import DBOSClient, DBOSPortableJSONSerializer, EnqueueOptions

APPLICATION = "flowshop"
# DBOS would derive a version from the source, and an upgrade would then strand the queued runs.
APPLICATION_VERSION = "1"
QUEUE = "runs"
WORKFLOW = "take_turn"


class Turn(NamedTuple):
    run_id: str
    number: int

    @property
    def workflow_id(self) -> str:
        return f"{self.run_id}-{self.number}"


class TurnQueue:
    def __init__(self, engine: sa.Engine) -> None:
        self._client = DBOSClient(
            system_database_engine=engine,
            serializer=DBOSPortableJSONSerializer(),
            application_name=APPLICATION,
            retry_connection_errors=False,
        )

    def add(self, transaction: sa.Connection, turn: Turn) -> None:
        options: EnqueueOptions = {
            "queue_name": QUEUE,
            "workflow_name": WORKFLOW,
            "workflow_id": turn.workflow_id,
            "app_version": APPLICATION_VERSION,
            # A run that has had a turn has waited once already.
            "priority": 2 if turn.number == 1 else 1,
        }
        self._client.enqueue_in_transaction(transaction, options, *turn)

    def waiting(self) -> set[str]:
        """The workflow ids that no worker has taken yet."""
        found = self._client.list_workflows(status="ENQUEUED", load_input=False, load_output=False)
        return {workflow.workflow_id for workflow in found}

    def forget(self, before: datetime, keep: Collection[str]) -> None:
        old = self._client.list_workflows(end_time=before.isoformat(), load_input=False, load_output=False)
        if ids := [workflow.workflow_id for workflow in old if workflow.workflow_id not in keep]:
            self._client.delete_workflows(ids[:1000])
