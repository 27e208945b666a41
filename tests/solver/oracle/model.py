"""The rules of a valid plan, one method each."""

from collections import defaultdict
from itertools import pairwise

from solver import Segment
from tests.solver.oracle import terms
from tests.solver.oracle.fluid import Fluid
from tests.solver.oracle.program import Program, count, times
from tests.solver.oracle.slots import TICKS
from tests.solver.oracle.stays import Activity


class Model:
    def __init__(self, line, slots, tardiness_below):
        self.program, self.slots, self._line = Program(), slots, line
        self._stage1, self._tests = defaultdict(list), defaultdict(list)  # each job's activities
        self._setups = []
        self._spare = {}  # by job, (least, whole) ticks on each machine, where it may get too much work
        working = [job for job in line.jobs if terms.stage1_left(line, job)]
        self._fluid = Fluid(self.program, slots, line, [job for job in working if terms.is_fluid(line, job)])
        for job in working:
            if not job.preemptive:
                self._stage1[job.id] = self._one_stay(job, 1, terms.stage1_left(line, job))
            elif not terms.is_fluid(line, job):
                self._stage1[job.id] = self._many_stays(job)
        for job in line.jobs:
            if left := terms.stage2_left(line, job):
                self._tests[job.id] = self._one_stay(job, 2, left)
        self._work = [each for own in (*self._stage1.values(), *self._tests.values()) for each in own]
        for machine in (*line.machines, *line.stage2_machines):
            if terms.rule_of(line, machine.id):
                self._set_up_between_jobs(machine)
            self._one_thing_at_a_time(machine)
        for activity in (*self._work, *self._setups):
            activity.close()
        for job in working:
            self._in_one_place_and_then_tested(job)
        for resource in line.resources:
            self._within_capacity(resource)
        if tardiness_below is not None:
            self._less_tardy_than(tardiness_below)

    def _activity(self, machine, needs, *, may_pause=True):
        return Activity(self.program, self.slots, machine, needs, may_pause=may_pause)

    def _release(self, job):
        return self.slots.ticks(job.release)

    def _one_stay(self, job, stage, left):
        """A test, or the stage 1 of a job that may not be split."""
        running = any(job.running_on == each.id for each in self._machines(stage))
        activities = []
        for machine, time in left.items():
            if not running or machine == job.running_on:
                needs = terms.units_held(job, machine) if stage == 1 else {}
                ticks = self.slots.ticks(terms.stepped(self._line, time))
                activities.append(self._activity(machine, needs, may_pause=stage == 2 or job.may_pause))
                activities[-1].offer(job.id, ticks, ticks, earliest=self._release(job), running=running)
        self.program.require(count(stay.flag for each in activities for stay in each.stays), 1, 1)
        return activities

    def _machines(self, stage):
        return self._line.machines if stage == 1 else self._line.stage2_machines

    def _many_stays(self, job):
        """It gets at least its work. Without a time step, `read` cuts off what is too much."""
        line, slots, program = self._line, self.slots, self.program
        piece = slots.ticks(terms.stepped(line, line.min_piece))
        activities, done, short, allowances, sizes = [], [], [], [], {}
        for machine, time in terms.stage1_left(line, job).items():
            whole, enough = slots.ticks(time), slots.ticks(terms.stepped(line, time))
            least = min(piece, enough)
            activity = self._activity(machine, terms.units_held(job, machine), may_pause=piece > 0)
            if piece:
                activity.offer(job.id, least, enough, earliest=self._release(job))
            else:
                activity.offer_slots(job.id, earliest=self._release(job))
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
        # A stay below `min_piece` is the job's only one.
        program.require(
            [*count(flag for flag, _ in stays), *times(len(stays), count(short))], most=len(stays) + 1
        )
        if not line.time_step:
            program.require([(flag, least / whole) for flag, (least, whole) in stays], most=1)
            self._spare[job.id] = sizes
        return activities

    def _set_up_between_jobs(self, machine):
        """One path through time, from state to state: ("after", a job or None) and ("ready", a job)."""
        line, program = self._line, self.program
        rule = terms.rule_of(line, machine.id)
        setups = self._activity(
            machine.id, dict.fromkeys(rule.resources, 1) if machine in line.machines else {}
        )
        self._setups.append(setups)
        stays = [stay for each in self._work if each.machine == machine.id for stay in each.stays]
        jobs = [job for job in line.jobs if any(stay.job == job.id for stay in stays)]
        balance = defaultdict(list)

        def arc(flag, first, old, stop, new):
            balance[first, old].append((flag, -1))
            balance[stop, new].append((flag, 1))

        for stay in stays:
            arc(stay.flag, stay.first, ("ready", stay.job), stay.stop, ("after", stay.job))
        states = [("after", None), *((kind, job.id) for job in jobs for kind in ("after", "ready"))]
        for slot in self.slots:
            for state in states:
                arc(program.flag(), slot, state, slot + 1, state)
        for before in (None, *jobs):
            for job in jobs:
                old, new = ("after", before and before.id), ("ready", job.id)
                if ticks := self.slots.ticks(terms.setup_time(line, machine, before, job)):
                    for stay in setups.offer(job.id, ticks, ticks):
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

    def _at_stage1(self, job, slot):
        return [
            *self._fluid.of[job.id, slot],
            *(term for each in self._stage1[job.id] for term in each.holding[slot]),
        ]

    def _in_one_place_and_then_tested(self, job):
        edges, wait = self.slots.edges, self.slots.ticks(job.wait)
        tests = [stay for each in self._tests[job.id] for stay in each.stays]
        for slot in self.slots:
            if there := self._at_stage1(job, slot):
                too_soon = count(test.flag for test in tests if edges[test.first] < edges[slot + 1] + wait)
                self.program.require([*there, *too_soon], most=1)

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

    def _less_tardy_than(self, below):
        slots, program = self.slots, self.program
        total, certain = [], 0
        for job in self._line.jobs:
            if job.due is None:
                continue
            costs = [job.weight * max(0, slots.time(edge) - job.due) for edge in slots.edges]
            if tests := self._tests[job.id]:
                total += [(stay.flag, costs[stay.stop]) for each in tests for stay in each.stays]
            elif terms.stage1_left(self._line, job):
                unfinished = [program.flag() for _ in slots]
                for earlier, later in pairwise(unfinished):
                    program.require([(later, 1), (earlier, -1)], most=0)
                for slot, flag in enumerate(unfinished):
                    program.require([*self._at_stage1(job, slot), (flag, -1)], most=0)
                    total.append((flag, costs[slot + 1] - costs[slot]))
                certain += costs[0]
            else:
                certain += job.weight * max(0, slots.earliest(job) - job.due)
        program.require(total, most=below - certain - slots.time(1))

    def read(self):
        """The segments and the set-ups of the solution."""
        work = list(self._fluid.pieces())
        for job, activities in (*self._stage1.items(), *self._tests.items()):
            stays = [(each.machine, slots) for each in activities for _, slots in each.chosen()]
            at_stage1 = activities is self._stage1.get(job)
            kept = self._without_excess(stays, self._spare.get(job) if at_stage1 else None)
            for (machine, slots), ticks in zip(stays, kept, strict=True):
                work += self._pieces(job, machine, slots, ticks)
        setups = [
            piece
            for each in self._setups
            for stay, slots in each.chosen()
            for piece in self._pieces(stay.job, each.machine, slots, self.slots.edges[-1])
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

    def _pieces(self, job, machine, slots, ticks):
        for slot in slots:
            if (length := min(ticks, self.slots.lengths[slot])) > 1e-6:
                yield job, machine, self.slots.edges[slot], self.slots.edges[slot] + length
                ticks -= length

    def _segments(self, pieces):
        joined = []
        for job, machine, start, end in sorted(pieces):
            if joined and joined[-1][:2] == (job, machine) and start - joined[-1][3] < 1e-4:
                start = joined.pop()[2]
            joined.append((job, machine, start, end))
        stage1, time = {machine.id for machine in self._line.machines}, self.slots.time
        segments = [
            Segment(job, 1 if machine in stage1 else 2, machine, time(start), time(end))
            for job, machine, start, end in joined
        ]
        return sorted(segments, key=lambda segment: segment.start)
