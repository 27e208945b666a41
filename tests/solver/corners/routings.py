"""Lines of operations: flow shops, job shops, and lines that only just have or lack the paper's shape."""

from collections import defaultdict
from dataclasses import fields, replace

from solver import InvalidInputError, Job, Operation, Pin, Segment
from tests.solver.corners.plant import Draw

# Those that an operation draws by itself. Its progress depends on the rest of the job.
_OWN = [field.name for field in fields(Operation) if field.name not in ("times", "done", "running_on")]
_OF_JOB = ("release", "due", "weight", "family", "quantity", "attributes")
_OF_PLANT = ("group", "downtime", "stage2_machines", "setup_rules", "calendars", "min_piece", "time_step")
# "short_form" writes some of the jobs in the two-stage fields.
ROUTING_FIELDS = frozenset(
    {*_OWN, *_OF_JOB, *_OF_PLANT, "done", "running_on", "after", "previous", "short_form"}
)
# A field that means nothing without another brings it along.
_BRINGS = {"weight": "due", "family": "setup_rules", "demands": "resources", "min_piece": "preemptive"}
_SHAPES = ("flow", "flow", "job shop", "job shop", "job shop", "paper")


def routing_line(
    rng,
    most_jobs=3,
    allowed=ROUTING_FIELDS,
    *,
    required=(),
    fewest_jobs=2,
    fewest_operations=3,
    most_operations=7,
    most_centres=3,
    most_machines=2,
    longest=3,
):
    """A line with the `required` fields and some of the `allowed`. Most times go from 1 to `longest`.

    The numbers of operations are of those with work left, and `most_machines` is for each work centre.
    """
    share = rng.choice([0.1, 0.25, 0.5])
    used = {name for name in sorted(allowed) if rng.random() < share} | {*required}
    used |= {_BRINGS[name] for name in used & _BRINGS.keys()}
    while True:
        count = rng.randint(fewest_jobs, most_jobs)
        draw = _Draw(rng, used, count, most_centres, most_machines, longest)
        try:
            line = draw.line(rng.randint(fewest_operations, most_operations))
        except InvalidInputError:
            continue
        working = sum(each.done < 1 for routing in line.routings.values() for each in routing)
        if fewest_operations <= working <= most_operations:
            return line


class _Draw(Draw):
    """Each field of `Operation` has a method of its name, so a new field fails here until it has one."""

    def __init__(self, rng, used, count, most_centres, most_machines, longest):
        super().__init__(rng, used, count, longest)
        self._shape = rng.choice(_SHAPES)
        centres = "ABCDEFGHIJ"[: 2 if self._shape == "paper" else rng.randint(2, most_centres)]
        self._centres = {
            centre: [f"{centre}{number}" for number in range(rng.randint(1, most_machines))]
            for centre in centres
        }
        self._groups = self._some(centres, 0.8) if "group" in used else []
        self._testing = centres[-1] if "stage2_machines" in used else None
        self._capacities = self._draw_capacities()
        self._able = []  # the machines of the operation that is being drawn
        self._idle = [name for names in self._centres.values() for name in names]

    def line(self, operations):
        rng, lengths = self._rng, self._lengths(operations)
        self._span = self._longest * (max(lengths) + operations // len(self._centres)) // 3
        for length in lengths:
            models = [job for job in self._jobs if len(job.operations) == length]
            job = self._twin(rng.choice(models)) if models and rng.random() < 0.35 else self._job(length)
            self._jobs.append(job)
        self._jobs = [self._begun(replace(job, id=f"J{number}")) for number, job in enumerate(self._jobs)]
        if "after" in self._used:
            self._link()
        self._routed = self._jobs
        if "short_form" in self._used:
            self._jobs = [self._in_short_form(job) if rng.random() < 0.75 else job for job in self._jobs]
        rng.shuffle(self._jobs)
        stages = [], []
        for centre, names in self._centres.items():
            shared, group = self._machine(centre), centre if centre in self._groups else None
            for name in names:
                machine = shared if rng.random() < 0.6 else self._machine(name)
                stages[centre == self._testing].append(replace(machine, id=name, group=group))
        return self._instance(*stages)

    def _lengths(self, operations):
        if self._shape == "paper":
            return [2] * self._count
        lengths, is_even = [1] * self._count, self._rng.random() < 0.5
        for turn in range(operations - self._count):
            lengths[turn % self._count if is_even else self._rng.randrange(self._count)] += 1
        return lengths

    def _route(self, length):
        """A flow that is longer than the line goes round again."""
        rng, centres = self._rng, list(self._centres)
        if self._shape == "job shop":
            return rng.choices(centres, k=length)
        places = sorted(rng.sample(range(max(length, len(centres))), length))
        return [centres[place % len(centres)] for place in places]

    def _job(self, length):
        operations = [self._operation(centre) for centre in self._route(length)]
        if self._shape == "paper":
            first, test = operations
            is_preemptive = "preemptive" in self._used and self._rng.random() < 0.8
            is_plain = self._rng.random() > 0.5 / self._count
            operations = [
                replace(first, preemptive=is_preemptive),
                Operation(test.times) if is_plain else test,
            ]
        return Job("", operations=operations, **self._values(_OF_JOB, {"due": 0.8}))

    def _operation(self, centre):
        times = self._times(centre)
        self._able = list(self._by_machine(times))
        return Operation(
            times, **self._values(_OWN, {"preemptive": 0.3, "family": 0.3, "wait": 0.3, "pin": 0.2})
        )

    def _values(self, names, chances):
        drawn = (name for name in names if name in self._used and self._rng.random() < chances.get(name, 0.5))
        return {name: getattr(self, name)() for name in drawn}

    def _twin(self, job):
        """The same but for one field of the job or of an operation, unless chance gives it the same value."""
        rng, operations = self._rng, list(job.operations)
        name = rng.choice(["times", *(name for name in (*_OWN, *_OF_JOB) if name in self._used)])
        if name in _OF_JOB and (name not in _OWN or rng.random() < 0.5):
            return replace(job, **{name: getattr(self, name)()})
        old = operations[at := rng.randrange(len(operations))]
        self._able = list(self._by_machine(old.times))
        value = {key: self._time() for key in old.times} if name == "times" else getattr(self, name)()
        operations[at] = replace(old, **{name: not getattr(old, name) if isinstance(value, bool) else value})
        return replace(job, operations=operations)

    def _begun(self, job):
        rng, operations = self._rng, list(job.operations)
        operation = operations[at := rng.randrange(len(operations))]
        idle = [name for name in self._by_machine(operation.times) if name in self._idle]
        if "done" in self._used and rng.random() < 0.3:
            done = rng.choice([0.5, 0.5, 1])
            # What is left is whole too.
            times = {name: time * 2 for name, time in operation.times.items()}
            operation = replace(operation, done=done, times=times)
        if "running_on" in self._used and idle and rng.random() < 1 / self._count:
            operation = replace(operation, running_on=rng.choice(idle), preemptive=False, pin=None)
            self._idle.remove(operation.running_on)
            job = replace(job, release=0)
        if operation.done or operation.running_on:
            operations[:at] = [replace(each, done=rng.choice([0, 1])) for each in operations[:at]]
        operations[at] = operation
        return replace(job, operations=operations)

    def _link(self):
        """Some links pass through a job with no work, which has a release and a due date of its own."""
        rng, jobs = self._rng, self._jobs
        for number in range(rng.choice([0, 0, 1, 1, 2])):
            nothing = rng.choice([Operation({"A0": 0}), Operation({"A0": 1}, done=1, wait=1)])
            milestone = Job(f"N{number}", operations=[nothing], **self._values(_OF_JOB, {"due": 0.8}))
            jobs.insert(rng.randint(1, len(jobs)), milestone)
        for place, job in enumerate(jobs[1:], 1):
            is_running = any(each.running_on for each in job.operations)
            if not is_running and rng.random() < min(0.6, 4 / self._count):
                others = rng.sample(jobs[:place], min(place, rng.choice([1, 1, 2])))
                jobs[place] = replace(job, after=[other.id for other in others])

    def _in_short_form(self, job):
        """Its first operation and its last, where those fit the two stages. Without testers, the default."""
        first, last = job.operations[0], job.operations[-1]
        testers = set(self._centres.get(self._testing, ()))
        named = [first.times, *(units for units in first.demands.values() if isinstance(units, dict))]
        if len(job.operations) > 2 or any(testers & self._by_machine(each).keys() for each in named):
            return job
        if last is first:
            last = Operation({})
        is_at_testers = last.times and testers >= self._by_machine(last.times).keys()
        return replace(
            job,
            operations=(),
            stage1_times=first.times,
            stage1_done=first.done,
            stage2_times=last.times if is_at_testers else None,
            stage2_time=None if is_at_testers else max(last.times.values(), default=0),
            stage2_done=last.done,
            running_on=first.running_on or (last.running_on if is_at_testers else None),
            **{
                name: getattr(first, name)
                for name in ("resources", "demands", "wait", "preemptive", "may_pause")
            },
        )

    def _by_machine(self, table):
        shared = {
            name: table[group] for group in self._groups if group in table for name in self._centres[group]
        }
        return shared | {name: value for name, value in table.items() if name not in self._groups}

    def _moment(self):
        return self._rng.randint(0, self._span)

    def _times(self, centre):
        rng, names = self._rng, self._centres[centre]
        if centre in self._groups and rng.random() < 0.7:
            keys = [centre, *self._some(names, 0.2)]
            times = {key: self._time() for key in rng.sample(keys, len(keys))}
        else:
            same = rng.random() < 0.4 and self._time()
            times = {name: same or self._time() for name in self._some(names, 0.8) or [rng.choice(names)]}
        if rng.random() < 0.06:
            times[rng.choice(rng.choice(list(self._centres.values())))] = self._time()
        if rng.random() < 0.06:
            times[rng.choice(list(times))] = 0
        return times

    def demands(self):
        """Too much on some machines, but never on all."""
        rng, demands = self._rng, {}
        groups = [group for group in self._groups if self._centres[group][0] in self._able]
        for name in self._some(self._capacities, 0.7):
            capacity = self._capacities[name]
            by_machine = {
                key: rng.randint(0, capacity + (key in self._able[1:]))
                for key in self._some([*self._able, *groups], 0.6)
            }
            demands[name] = rng.choice([rng.randint(0, capacity), by_machine])
        return demands

    def name(self):
        return self._rng.choice(["cut", "mill", "weld"])

    def pin(self):
        return Pin(self._rng.choice(self._able), self._rng.choice([None, self._moment(), 2 * self._moment()]))

    def preemptive(self):
        return True

    def may_pause(self):
        return False

    def due(self):
        return self._moment() + self._rng.randint(-2, 2 * self._longest)

    def quantity(self):
        return self._rng.choice([0, 1, 2.5, 40])

    def attributes(self):
        return {"item": self._rng.choice(["Hub", "Shaft", 4711])}

    def _setup_rules(self):
        """A machine may have a rule of its own beside its group's."""
        rng, lists = self._rng, [[], [], []]
        for centre in self._some(self._centres, 0.6) or ["A"]:
            names = self._centres[centre]
            if centre in self._groups and rng.random() < 0.7:
                rng.choice(lists[:2]).append(centre)
                lists[2] += self._some(names, 0.3)
            else:
                rng.choice(lists[:2]).extend(self._some(names, 0.8) or names)
        return [self._setup_rule(names, may_hold=True) for names in rng.sample(lists, len(lists)) if names]

    def _old_segments(self):
        """Job by job, with no regard to set-ups, resources or `after`."""
        rng, free, segments = self._rng, defaultdict(int), []
        for job in self._some(rng.sample(self._routed, len(self._routed)), 0.8):
            ready = 0
            for stage, operation in enumerate(job.operations, 1):
                machine, time = rng.choice(list(self._by_machine(operation.times).items()))
                start = max(ready, free[machine])
                ready = free[machine] = start + (time or 1)
                segments.append(Segment(job.id, stage, machine, start, ready))
        return segments
