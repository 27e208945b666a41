"""What `/promise` reads and writes."""

from datetime import datetime

import solver
from app.contract.clock import Clock
from app.contract.fields import Id, Output
from app.contract.request import ScheduleRequest
from app.contract.result import ScheduleResult
from app.contract.writing import result_model


class PromiseRequest(ScheduleRequest):
    """A request with `previous`, and the new job that is asked about."""

    job: Id
    """The id of one of `jobs` that `previous` does not have. Its `due` and `weight` play no part."""


class Offer(Output):
    """One way to fit the job in."""

    end: float
    """When the job ends."""
    end_at: datetime | None
    """`end` as an instant; null without `start`."""
    made_late: list[str]
    """The other jobs that end after both their `due` and their end in the plan in force."""
    result: ScheduleResult
    """The whole plan."""

    @classmethod
    def of(cls, offer: solver.Offer, clock: Clock | None) -> "Offer":
        return cls(
            end=offer.end,
            end_at=clock.instant(offer.end) if clock else None,
            made_late=list(offer.made_late),
            result=result_model(offer.result, clock),
        )


class Promise(Output):
    """When a new job can be delivered."""

    safe: Offer
    """As early as it can end while no other job is made late."""
    rush: Offer
    """Ahead of everything that is not running, frozen or pinned. The rest is then planned as usual."""
