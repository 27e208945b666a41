"""The rules of a valid plan, one method each."""

from bisect import bisect_left
from collections import defaultdict
from itertools import pairwise, product

from solver import Segment
from tests.solver.oracle import terms
from tests.solver.oracle.fluid import Fluid
from tests.solver.oracle.program import Program, count, times
from tests.solver.oracle.slots import TICKS
from tests.solver.oracle.stays import Activity


class Model:
    def __init__(self, line, tasks, slots):
        self.program, self.slots, self._line = Program(), slots, line
        self._spare = {}  # by task, (least, whole) ticks on each machine, where it may get too much work
        self._fluid = Fluid(self.program, slots, [task for task in tasks if task.is_fluid])
        self._activities = {
            task: [] if task.is_fluid else self._many_stays(task) if task.preemptive else self._one_stay(task)
            for task in tasks
        }
        self._work, self._setups = [each for own in self._activities.values() for each in own], []
        for machine in terms.machines_of(line):
            if terms.rule_of(line, machine):
                self._set_up_between_tasks(machine)
            self._one_thing_at_a_time(machine)
        for activity in (*self._work, *self._setups):
            activity.close()
        for task in tasks:
            self._in_one_place(task)
            self._after_what_it_follows(task)
        for resource in line.resources:
            self._within_capacity(resource)

    def _activity(self, machine, needs, *, may_pause=True):
        return Activity(self.program, self.slots, machine, needs, may_pause=may_pause)

    def _stays(self, task):
        return [stay for each in self._activities[task] for stay in each.stays]

    def _one_stay(self, task):
        activities, release = [], self.slots.ticks(task.release)
        for machine, time in task.left.items():
            if task.running_on in (None, machine):
                ticks = self.slots.ticks(terms.stepped(self._line, time))
                activities.append(self._activity(machine, task.needs[machine], may_pause=task.may_pause))
                activities[-1].offer(task, ticks, ticks, earliest=release, running=bool(task.running_on))
        self.program.require(count(stay.flag for each in activities for stay in each.stays), 1, 1)
        return activities

    def _many_stays(self, task):
        """It gets at least its work. Without a time step, `read` cuts off what is too much."""
        line, slots, program = self._line, self.slots, self.program
        piece = slots.ticks(terms.stepped(line, line.min_piece))
        activities, done, short, allowances, sizes = [], [], [], [], {}
        for machine, time in task.left.items():
            whole, enough = slots.ticks(time), slots.ticks(terms.stepped(line, time))
            least = min(piece, enough)
            activity = self._activity(machine, task.needs[machine], may_pause=piece > 0)
            if piece:
                activity.offer(task, least, enough, earliest=slots.ticks(task.release))
            else:
                activity.offer_slots(task, earliest=slots.ticks(task.release))
            activities.append(activity)
            sizes[machine] = least, whole
            done += times(1 / whole, activity.work())
            short += [stay.flag for stay in activity.stays if least < piece]
            # Less than a step too much, on one of the machines that it uses.
            allowances.append((program.flag(), -(TICKS - 1) / whole))
            program.require([(allowances[-1][0], 1), *times(-1, activity.work())], most=0)
        program.require(done, least=1)
        program.require([*done, *allowances], most=1)
        program.require(count(flag for flag, _ in allowances), most=1)
        stays = [(stay.flag, sizes[each.machine]) for each in activities for stay in each.stays]
        # A stay below `min_piece` is the task's only one.
        program.require(
            [*count(flag for flag, _ in stays), *times(len(stays), count(short))], most=len(stays) + 1
        )
        if not line.time_step:
            program.require([(flag, least / whole) for flag, (least, whole) in stays], most=1)
            self._spare[task] = sizes
        return activities

    def _set_up_between_tasks(self, machine):
        """One path through time, from state to state: ("after", a task or None) and ("ready", a task)."""
        line, program = self._line, self.program
        setups = self._activity(machine.id, dict.fromkeys(terms.rule_of(line, machine).resources, 1))
        self._setups.append(setups)
        stays = [stay for each in self._work if each.machine == machine.id for stay in each.stays]
        tasks = list(dict.fromkeys(stay.task for stay in stays))
        balance = defaultdict(list)

        def arc(flag, first, old, stop, new):
            balance[first, old].append((flag, -1))
            balance[stop, new].append((flag, 1))

        for stay in stays:
            arc(stay.flag, stay.first, ("ready", stay.task), stay.stop, ("after", stay.task))
        states = [("after", None), *((kind, task) for task in tasks for kind in ("after", "ready"))]
        for slot in self.slots:
            for state in states:
                arc(program.flag(), slot, state, slot + 1, state)
        for before in (None, *tasks):
            for task in tasks:
                old, new = ("after", before), ("ready", task)
                if ticks := self.slots.ticks(terms.setup_time(line, machine, before, task)):
                    for stay in setups.offer(task, ticks, ticks):
                        arc(stay.flag, stay.first, old, stay.stop, new)
                else:
                    for slot in self.slots:
                        arc(program.flag(), slot, old, slot, new)
        for (slot, state), flow in balance.items():
            if (slot, state) == (0, states[0]):
                program.require(flow, -1, -1)
            elif slot < len(self.slots.lengths) or state[0] == "ready":
                program.require(flow, 0, 0)

    def _one_thing_at_a_time(self, machine):
        own = [each for each in (*self._work, *self._setups) if each.machine == machine.id]
        for slot in self.slots:
            holding = [term for each in own for term in each.holding[slot]]
            self.program.require([*holding, *self._fluid.on[machine.id, slot]], most=1)

    def _there(self, task, slot):
        """Above 0 if the task is on a machine in that slot."""
        holding = (term for each in self._activities[task] for term in each.holding[slot])
        return [*self._fluid.of[task, slot], *holding]

    def _in_one_place(self, task):
        for slot in self.slots if task.preemptive and not task.is_fluid else ():
            self.program.require(self._there(task, slot), most=1)

    def _once_there(self, tasks, slots):
        """By slot, a flag that is set from the first of `slots` on in which one of the tasks is there."""
        flags = {slot: self.program.flag() for slot in slots}
        for one, other in pairwise(flags.values()):
            self.program.require([(one, 1), (other, -1)], most=0)
        for task, slot in product(tasks, flags):
            self.program.require([*self._there(task, slot), (flags[slot], -1)], most=0)
        return flags

    def _begun(self, task):
        """For each slot, a sum that is 1 if the task begins in it or earlier."""
        if task.preemptive:
            return [count([flag]) for flag in self._once_there([task], self.slots).values()]
        stays = self._stays(task)
        return [count(stay.flag for stay in stays if stay.first <= slot) for slot in self.slots]

    def _after_what_it_follows(self, task):
        edges, begun = self.slots.edges, self._begun(task) if task.follows else []
        for earlier, wait in task.follows:
            ticks = self.slots.ticks(wait)
            for slot in self.slots:
                if there := self._there(earlier, slot):
                    too_soon = min(bisect_left(edges, edges[slot + 1] + ticks), len(begun)) - 1
                    self.program.require([*there, *begun[too_soon]], most=1)

    def _within_capacity(self, resource):
        name, program = resource.id, self.program
        users = [each for each in (*self._work, *self._setups) if name in each.needs]
        for slot, there in enumerate(self.slots.units[name]):
            held = [term for each in users for term in times(each.needs[name], each.working(slot))]
            program.require(held, most=there)
            for units in range(1, there + 1):
                if held and (shares := self._fluid.using[name, slot, units]):
                    room = program.flag()
                    program.require([*shares, (room, -1)], most=0)
                    program.require([*held, (room, units)], most=there)

    def less_tardy_than(self, below, endings):
        slots, total, certain = self.slots, [], 0
        for job in self._line.jobs:
            if job.due is None:
                continue
            earliest, lasts = endings[job.id]
            costs = [job.weight * max(0, max(slots.time(edge), earliest) - job.due) for edge in slots.edges]
            if len(lasts) == 1 and not lasts[0].preemptive:
                total += [(stay.flag, costs[stay.stop]) for stay in self._stays(lasts[0])]
            else:
                unfinished = self._once_there(lasts, list(slots)[::-1]) if lasts else {}
                total += [(flag, costs[slot + 1] - costs[slot]) for slot, flag in unfinished.items()]
                certain += costs[0]
        self.program.require(total, most=below - certain - slots.time(1))

    def read(self):
        """The segments and the set-ups of the solution."""
        work = list(self._fluid.pieces())
        for task, activities in self._activities.items():
            stays = [(each.machine, slots) for each in activities for _, slots in each.chosen()]
            kept = self._without_excess(stays, self._spare.get(task))
            for (machine, slots), ticks in zip(stays, kept, strict=True):
                work += self._pieces(task, machine, slots, ticks)
        setups = [
            piece
            for each in self._setups
            for stay, slots in each.chosen()
            for piece in self._pieces(stay.task, each.machine, slots, self.slots.edges[-1])
        ]
        return self._segments(work), self._segments(setups)

    def _without_excess(self, stays, sizes):
        """The ticks that each stay keeps. All give up the same share of what they have above the least."""
        lengths = [sum(self.slots.lengths[slot] for slot in slots) for _, slots in stays]
        if not sizes:
            return lengths
        rows = [(length, *sizes[machine]) for length, (machine, _) in zip(lengths, stays, strict=True)]
        excess = sum(length / whole for length, _, whole in rows) - 1
        surplus = sum((length - least) / whole for length, least, whole in rows)
        return [
            length - (length - least) * excess / surplus if surplus else length for length, least, _ in rows
        ]

    def _pieces(self, task, machine, slots, ticks):
        for slot in slots:
            if (length := min(ticks, self.slots.lengths[slot])) > 1e-6:
                yield task, machine, self.slots.edges[slot], self.slots.edges[slot] + length
                ticks -= length

    def _segments(self, pieces):
        joined, time = [], self.slots.time
        for *place, start, end in sorted((task.job, task.stage, *rest) for task, *rest in pieces):
            if joined and joined[-1][0] == place and start - joined[-1][2] < 1e-4:
                start = joined.pop()[1]
            joined.append((place, start, end))
        segments = [Segment(*place, time(start), time(end)) for place, start, end in joined]
        return sorted(segments, key=lambda segment: segment.start)
