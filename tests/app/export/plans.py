"""Schedules written out in full, so that the tests do not depend on the solver's choices."""

from solver import Instance, Job, Machine, Resource, Schedule, Segment, Window

SHOP = Schedule(
    Instance(
        machines=[Machine("M1", [Window(40, 50), Window(45, 60), Window(500, 600)]), Machine("M2")],
        resources=[Resource("operator", 2, [Window(60, 80, 1)])],
        jobs=[Job("A", {"M1": 60}, 20, ["operator"]), Job("B", {"M2": 20.5}, 10, ["operator"])],
    ),
    (
        Segment("A", 1, "M1", 0, 40),
        Segment("B", 1, "M2", 10, 30.5),
        Segment("B", 2, "stage2", 30.5, 40.5),
        Segment("A", 1, "M1", 60, 80),
        Segment("A", 2, "stage2", 80, 100),
    ),
)


def one_job(name="J", length=10):
    """The job, its machine and its resource all have this name."""
    instance = Instance([Machine(name)], [Job(name, {name: length}, 0, [name])], [Resource(name, 1)])
    return Schedule(instance, (Segment(name, 1, name, 0, length),))
