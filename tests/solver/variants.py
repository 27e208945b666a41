"""The same line put differently, and lines that allow less."""

from dataclasses import replace

from solver import InvalidInputError, Job, Window
from tests.solver.oracle.tasks import operations_of

# Most have no exact double, so that what fitted exactly is now off by a rounding error either way.
_FACTORS = (0.1, 0.1, 0.01, 0.3, 0.7, 1.1, 1 / 3, 1 / 60, 0.217, 60, 12_345.6, 1e7 / 3)
_UNITS = {60: "minute", 3600: "second"}
_UNBROKEN = {"preemptive": False, "may_pause": False}
_OF_ANY_JOB = ("release", "due", "weight", "family", "after", "quantity", "attributes")


def any_factor(line, rng):
    """Calendars keep to the clock, so a line in hours that has some can only change to a real unit."""
    return rng.choice(list(_UNITS) if line.calendars else _FACTORS)


def scaled(line, factor):
    def stretch(value):
        if isinstance(value, dict):
            return {key: stretch(each) for key, each in value.items()}
        return value and value * factor

    def stretched(item, *names, **changes):
        return replace(item, **{name: stretch(getattr(item, name)) for name in names}, **changes)

    def equipment(items):
        return [
            replace(item, downtime=[stretched(window, "start", "end") for window in item.downtime])
            for item in items
        ]

    def machines(items):
        return [
            replace(m, setup_left=m.setup_left and stretched(m.setup_left, "time")) for m in equipment(items)
        ]

    def work(job):
        operations = tuple(
            stretched(each, "times", "wait", pin=each.pin and stretched(each.pin, "start"))
            for each in job.operations
        )
        times = ("stage1_times", "stage2_time", "stage2_times", "release", "due", "wait")
        return stretched(job, *times, operations=operations)

    if previous := line.previous:
        segments = [
            each._replace(start=each.start * factor, end=each.end * factor) for each in previous.segments
        ]
        previous = stretched(previous, "elapsed", "freeze", "move_cost", segments=segments)
    return stretched(
        line,
        "min_piece",
        "time_step",
        machines=machines(line.machines),
        resources=equipment(line.resources),
        stage2_machines=machines(line.stage2_machines),
        jobs=[work(job) for job in line.jobs],
        setup_rules=[stretched(rule, "default", "same_family", "to", "from_to") for rule in line.setup_rules],
        time_unit=_UNITS[factor] if line.calendars else line.time_unit,
        previous=previous,
    )


def shuffled(line, rng):
    def mixed(items):
        return rng.sample(items, len(items))

    jobs = [replace(job, after=mixed(job.after)) if job.after else job for job in mixed(line.jobs)]
    lists = {name: mixed(getattr(line, name)) for name in ("machines", "stage2_machines", "resources")}
    return replace(line, jobs=jobs, **lists)


def long_form(line):
    """With `operations` in place of each job's two-stage fields."""
    jobs = [
        Job(job.id, operations=operations_of(line, job), **{name: getattr(job, name) for name in _OF_ANY_JOB})
        for job in line.jobs
    ]
    return replace(line, jobs=jobs)


def constrained(line, rng):
    """A line whose every plan is a plan of this one too, and is no more tardy here."""
    job, machine = rng.choice(line.jobs), rng.choice(line.machines)
    at = rng.randrange(len(job.operations)) if job.operations else 0
    operation = line.routings[job.id][at]
    time = max(operation.times.values())

    def with_job(changed):
        return {"jobs": [changed if each is job else each for each in line.jobs]}

    options = [
        with_job(_edited(job, {at}, **_UNBROKEN)),
        with_job(replace(job, release=job.release + 1)),
        {"jobs": [_edited(each, range(len(each.operations)), **_UNBROKEN) for each in line.jobs]},
    ]
    if all(operation.times.values()) and not operation.running_on:
        times = dict([rng.choice(list(operation.times.items()))])
        options.append(with_job(_edited(job, {at}, **{"times" if job.operations else "stage1_times": times})))
    if job.operations:
        options.append(with_job(_edited(job, {at}, wait=operation.wait + 1)))
        options.append(with_job(replace(job, after=sorted({*job.after, rng.choice(line.jobs).id}))))
    # More downtime also allows more pauses, and so does not only constrain a line that counts stays.
    there = [each for routing in line.routings.values() for each in routing if machine.id in each.times]
    if not (line.setup_rules or line.min_piece or any(each.may_pause for each in there)):
        stopped = replace(machine, downtime=[*machine.downtime, Window(time, time + 1)])
        options.append({"machines": [stopped if each is machine else each for each in line.machines]})
    try:
        return replace(line, **rng.choice(options))
    except InvalidInputError:
        return line


def _edited(job, places, **changes):
    """Changes its operations at `places`. In the short form the job's own fields are those of the first."""
    if not job.operations:
        return replace(job, **changes)
    operations = [
        replace(each, **changes) if at in places else each for at, each in enumerate(job.operations)
    ]
    return replace(job, operations=operations)
