"""The same line in PyJobShop, which cannot interrupt an operation. Times must be whole."""

from collections import defaultdict
from itertools import pairwise, permutations

from pyjobshop import Model, Task

from solver import Instance, Segment, Verdict, validate

SECONDS = 5
WORKERS = 2


def solve_with_pyjobshop(instance: Instance) -> Verdict | None:
    """flowshop's verdict on its schedule, or None if it found none.

    The model has routings, waits, resources, demands, due dates and set-ups. On a line with any other field,
    the checker refuses its schedule.
    """
    model = Model()
    machines = {each.id: model.add_machine() for each in instance.all_machines}
    resources = {resource.id: model.add_renewable(resource.capacity) for resource in instance.resources}
    modes, tasks_on = [], defaultdict(list)
    for job in instance.jobs:
        own = model.add_job(weight=int(job.weight), due_date=None if job.due is None else int(job.due))
        last, wait = None, 0
        for stage, operation in enumerate(instance.routings[job.id], 1):
            if operation.done == 1:
                continue
            task = model.add_task(own)
            for machine, time in operation.times.items():
                units = operation.units_on(machine)
                if all(count <= resources[name].capacity for name, count in units.items()):
                    held = [machines[machine], *map(resources.get, units)]
                    model.add_mode(task, held, int(time), [0, *units.values()])
                    modes.append((job.id, stage, machine))
                    tasks_on[machine].append((task, family_of(instance, job.id, stage)))
            if last:
                model.add_end_before_start(last, task, wait)
            last, wait = task, int(operation.wait)
    add_setups(model, instance, tasks_on)
    model.set_objective(**{"weight_total_tardiness" if instance.has_due_dates else "weight_makespan": 1})
    tasks = model.solve(time_limit=SECONDS, display=False, num_workers=WORKERS).best.tasks
    if not tasks:
        return None
    segments = [Segment(*modes[task.mode], task.start, task.end) for task in tasks if task.mode < len(modes)]
    verdict = validate(instance, segments, setups=setups_between(instance, segments))
    assert verdict.valid, verdict.violations[0]
    return verdict


def family_of(instance: Instance, job: str, stage: int) -> str:
    return instance.routings[job][stage - 1].family or job


def add_setups(model: Model, instance: Instance, tasks_on: dict[str, list[tuple[Task, str]]]) -> None:
    for machine, own in zip(instance.all_machines, model.resources, strict=False):
        if rule := instance.rule_by_machine.get(machine.id):
            pairs = list(permutations(tasks_on[machine.id], 2))
            if machine.family is not None:
                # An empty task at time 0 stands for what the machine is set up for.
                opening = model.add_task(latest_end=0)
                model.add_mode(opening, own, 0)
                pairs += [((opening, machine.family), task) for task in tasks_on[machine.id]]
            for (before, old), (after, new) in pairs:
                model.add_setup_time(own, before, after, int(rule.time(old, new)))


def setups_between(instance: Instance, segments: list[Segment]) -> list[Segment]:
    """PyJobShop only leaves room for them."""
    setups = []
    for machine in instance.all_machines:
        if rule := instance.rule_by_machine.get(machine.id):
            own = sorted(
                (each for each in segments if each.machine == machine.id), key=lambda each: each.start
            )
            families = [machine.family, *(family_of(instance, each.job, each.stage) for each in own)]
            for segment, (old, new) in zip(own, pairwise(families), strict=True):
                if old is not None and (time := rule.time(old, new)):
                    setups.append(segment._replace(start=segment.start - time, end=segment.start))
    return setups
