"""The same line in PyJobShop, which cannot interrupt a job."""

from pyjobshop import Model

from solver import Instance, Segment, validate

SECONDS = 10
WORKERS = 2


def solve_with_pyjobshop(instance: Instance) -> float | None:
    """The makespan of its schedule, checked by flowshop, or None if it found none. Times must be whole."""
    model = Model()
    machines = {
        machine.id: model.add_machine() for machine in (*instance.machines, *instance.stage2_machines)
    }
    resources = {resource.id: model.add_renewable(resource.capacity) for resource in instance.resources}
    tester = instance.stage2_machines[0].id
    modes = []
    for job in instance.jobs:
        own = model.add_job()
        first, second = model.add_task(own), model.add_task(own)
        held = [resources[name] for name in job.resources]
        for machine, time in job.stage1_times.items():
            model.add_mode(first, [machines[machine], *held], int(time), [0, *[1] * len(held)])
            modes.append((job.id, 1, machine))
        model.add_mode(second, machines[tester], int(job.stage2_time))
        modes.append((job.id, 2, tester))
        model.add_end_before_start(first, second)
    model.set_objective(weight_makespan=1)
    tasks = model.solve(time_limit=SECONDS, display=False, num_workers=WORKERS).best.tasks
    if not tasks:
        return None
    verdict = validate(instance, [Segment(*modes[task.mode], task.start, task.end) for task in tasks])
    assert verdict.valid, verdict.violations[0]
    return verdict.makespan
