"""The same line in PyJobShop, which cannot interrupt a job. Times must be whole."""

from itertools import pairwise, permutations

from pyjobshop import Model

from solver import Instance, Segment, Verdict, validate

SECONDS = 5
WORKERS = 2


def solve_with_pyjobshop(instance: Instance) -> Verdict | None:
    """flowshop's verdict on its schedule, or None if it found none.

    The model has resources, demands, due dates, one tester and set-ups at stage 1. On a line with any other
    field, the checker refuses its schedule.
    """
    model = Model()
    machines = {each.id: model.add_machine() for each in (*instance.machines, *instance.stage2_machines)}
    resources = {resource.id: model.add_renewable(resource.capacity) for resource in instance.resources}
    tester = instance.stage2_machines[0].id
    modes, firsts = [], {}
    for job in instance.jobs:
        own = model.add_job(weight=int(job.weight), due_date=None if job.due is None else int(job.due))
        firsts[job.id] = first = model.add_task(own)
        for machine, time in job.stage1_times.items():
            units = job.units_on(machine)
            if all(count <= resources[name].capacity for name, count in units.items()):
                held = [machines[machine], *map(resources.get, units)]
                model.add_mode(first, held, int(time), [0, *units.values()])
                modes.append((job.id, 1, machine))
        if job.stage2_time:
            second = model.add_task(own)
            model.add_mode(second, machines[tester], int(job.stage2_time))
            modes.append((job.id, 2, tester))
            model.add_end_before_start(first, second)
    for machine in instance.machines:
        if rule := instance.rule_by_machine.get(machine.id):
            tasks = [(firsts[job.id], job.setup_family) for job in instance.jobs]
            pairs = list(permutations(tasks, 2))
            if machine.family is not None:
                # An empty task at time 0 stands for what the machine is set up for.
                opening = model.add_task(latest_end=0)
                model.add_mode(opening, machines[machine.id], 0)
                pairs += [((opening, machine.family), task) for task in tasks]
            for (before, old), (after, new) in pairs:
                model.add_setup_time(machines[machine.id], before, after, int(rule.time(old, new)))
    model.set_objective(**{"weight_total_tardiness" if instance.has_due_dates else "weight_makespan": 1})
    tasks = model.solve(time_limit=SECONDS, display=False, num_workers=WORKERS).best.tasks
    if not tasks:
        return None
    segments = [Segment(*modes[task.mode], task.start, task.end) for task in tasks if task.mode < len(modes)]
    verdict = validate(instance, segments, setups=setups_between(instance, segments))
    assert verdict.valid, verdict.violations[0]
    return verdict


def setups_between(instance: Instance, segments: list[Segment]) -> list[Segment]:
    """PyJobShop only leaves room for them."""
    setups = []
    for machine in instance.machines:
        if rule := instance.rule_by_machine.get(machine.id):
            own = sorted(
                (each for each in segments if each.machine == machine.id), key=lambda each: each.start
            )
            families = [machine.family, *(instance.job_by_id[each.job].setup_family for each in own)]
            for segment, (old, new) in zip(own, pairwise(families), strict=True):
                if old is not None and (time := rule.time(old, new)):
                    setups.append(segment._replace(start=segment.start - time, end=segment.start))
    return setups
