"""The dispatch list's last columns: the quantity and the attributes of each row's job."""

from collections.abc import Iterator
from itertools import chain

from app.contract.refusals import bad_input
from solver import Fault, Job, Schedule

# Each job may have its own names, and each of its rows repeats its texts.
_MOST_COLUMNS = 1_000
_MOST_CHARACTERS = 100_000_000
_CHARACTERS_AROUND_A_CELL = 3


class JobLabels:
    def __init__(self, schedule: Schedule) -> None:
        jobs = schedule.instance.jobs
        self._has_quantities = any(job.quantity is not None for job in jobs)
        self._names = list(dict.fromkeys(name for job in jobs for name in job.attributes))
        if self._names:
            self._check_size(schedule)

    def headers(self, others: list[str]) -> Iterator[str]:
        """No two columns get the same header, as a program would read one for the other."""
        own = ["quantity"] * self._has_quantities
        yield from own
        fixed = {*others, *own}
        taken = fixed | {name.lower() for name in self._names}
        for name in self._names:
            if name.lower() in fixed:
                while name.lower() in taken:
                    name += " (attribute)"
                taken.add(name.lower())
            yield name

    def of(self, job: Job) -> list[str | float | None]:
        return [*[job.quantity] * self._has_quantities, *map(job.attributes.get, self._names)]

    def _check_size(self, schedule: Schedule) -> None:
        if len(self._names) > _MOST_COLUMNS:
            message = (
                f"The jobs have {len(self._names):,} different attributes, but a dispatch list has columns "
                f"for {_MOST_COLUMNS:,}; use the same names in all jobs."
            )
            raise bad_input([Fault(("jobs",), message)])
        empty = _CHARACTERS_AROUND_A_CELL * len(self._names)
        row = {
            job.id: empty + len("".join(map(str, job.attributes.values()))) for job in schedule.instance.jobs
        }
        size = sum(row[piece.job] for piece in chain(schedule.segments, schedule.setups))
        if size > _MOST_CHARACTERS:
            message = (
                f"The attributes would take {size:,} characters of the dispatch list, which has room for "
                f"{_MOST_CHARACTERS:,}; send fewer or shorter ones."
            )
            raise bad_input([Fault(("jobs",), message)])
