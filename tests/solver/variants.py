"""The same line put differently, and lines that allow less."""

from dataclasses import replace

from solver import InvalidInputError, Window

# Most have no exact double, so that what fitted exactly is now off by a rounding error either way.
_FACTORS = (0.1, 0.1, 0.01, 0.3, 0.7, 1.1, 1 / 3, 1 / 60, 0.217, 60, 12_345.6, 1e7 / 3)
_UNITS = {60: "minute", 3600: "second"}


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

    if previous := line.previous:
        segments = [
            each._replace(start=each.start * factor, end=each.end * factor) for each in previous.segments
        ]
        previous = stretched(previous, "elapsed", "freeze", "move_cost", segments=segments)
    job_times = ("stage1_times", "stage2_time", "stage2_times", "release", "due", "wait")
    return stretched(
        line,
        "min_piece",
        "time_step",
        machines=equipment(line.machines),
        resources=equipment(line.resources),
        stage2_machines=equipment(line.stage2_machines),
        jobs=[stretched(job, *job_times) for job in line.jobs],
        setup_rules=[stretched(rule, "default", "same_family", "to", "from_to") for rule in line.setup_rules],
        time_unit=_UNITS[factor] if line.calendars else line.time_unit,
        previous=previous,
    )


def shuffled(line, rng):
    lists = {name: getattr(line, name) for name in ("jobs", "machines", "stage2_machines", "resources")}
    return replace(line, **{name: rng.sample(items, len(items)) for name, items in lists.items()})


def constrained(line, rng):
    """A line whose every plan is a plan of this one too."""
    job, machine = rng.choice(line.jobs), rng.choice(line.machines)
    time = max(job.stage1_times.values())

    def with_job(**changes):
        return {"jobs": [replace(job, **changes) if each is job else each for each in line.jobs]}

    options = [
        with_job(preemptive=False, may_pause=False),
        with_job(release=job.release + 1),
        {"jobs": [replace(each, preemptive=False, may_pause=False) for each in line.jobs]},
    ]
    if all(job.stage1_times.values()) and not job.running_on:
        options.append(with_job(stage1_times=dict([rng.choice(list(job.stage1_times.items()))])))
    # More downtime also allows more pauses, and so does not only constrain a line that counts stays.
    if not (line.setup_rules or line.min_piece or any(each.may_pause for each in line.jobs)):
        stopped = replace(machine, downtime=[*machine.downtime, Window(time, time + 1)])
        options.append({"machines": [stopped if each is machine else each for each in line.machines]})
    try:
        return replace(line, **rng.choice(options))
    except InvalidInputError:
        return line
