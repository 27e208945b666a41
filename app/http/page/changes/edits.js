// What each kind of edit does to a request. An edit is plain data with a `text` that tells it, and its times
// count from the start of the plan in force, so it can be applied before or after that start has moved on.

import { Problem } from "../common/errors.js";
import { entry, equipmentOf, find, idOf, isRouted, machineOf } from "../common/request.js";
import { positionOf, routed, withOperation, withTesterNamed } from "../common/routing.js";

const MOMENTS = ["due", "release"];

const withItem = (request, list, id, changed) => ({
  ...request,
  [list]: (equipmentOf(request)[list] ?? request[list]).map((item) => (idOf(item) === id ? changed(item) : item)),
});

const withMoments = (fields, times) =>
  Object.fromEntries(
    Object.entries(fields).map(([name, value]) => {
      if (!MOMENTS.includes(name) || value === null) return [name, value];
      return [name, name === "due" ? times.moment(value) : times.fromNowOn(value)];
    }),
  );

/** A job that is taken off its machine keeps what is done of it. */
function stopped({ running_on, ...job }) {
  if (isRouted(job)) {
    // That an operation runs says that those before it are done.
    const at = job.operations.findIndex((step) => step.running_on != null);
    return { ...job, operations: job.operations.map(({ running_on, ...step }, place) => (place < at ? { ...step, done: 1 } : step)) };
  }
  const wasOnTester = running_on != null && entry(job.stage1_times, running_on) == null;
  return wasOnTester ? { ...job, stage1_done: 1 } : job;
}

const KINDS = {
  // /advance does this one.
  now: (request) => request,

  capacity: (request, { id, units }) => withItem(request, "resources", id, (item) => ({ ...item, capacity: units })),

  order(request, { id, fields }, times) {
    if (!find(request.jobs, id)) {
      throw new Problem(`By the plan, ${id} is done by now. Take back its change, or set an earlier time.`);
    }
    return withItem(request, "jobs", id, (job) => ({ ...job, ...withMoments(fields, times) }));
  },

  rush: (request, { job }, times) => ({ ...request, jobs: [...request.jobs, withMoments(job, times)] }),

  remove(request, { id }) {
    const freed = (machines) => machines?.map((each) => (each.setup_left && String(each.setup_left.job) === id ? { ...each, setup_left: undefined } : each));
    const jobs = request.jobs.filter((job) => idOf(job) !== id);
    return { ...request, jobs, machines: freed(request.machines), stage2_machines: freed(request.stage2_machines) };
  },

  stop: (request, { id }) => withItem(request, "jobs", id, stopped),

  pin(request, { id, stage, machine, start }, times) {
    const found = find(request.jobs, id);
    const job = found && routed(request, found);
    const at = job && positionOf(job);
    if (!job || at.stage > stage || (at.stage === stage && at.done === 1)) {
      throw new Problem(`By the plan, that operation of ${id} is done by now. Take back its pin, or set an earlier time.`);
    }
    const isRunning = at.stage === stage && at.running_on != null;
    const goesOn = isRunning && at.running_on === machine && !(start > times.now);
    const pin = start == null || goesOn ? { machine } : { machine, start: times.fromNowOn(start) };
    return withItem(request, "jobs", id, () => withOperation(isRunning && !goesOn ? stopped(job) : job, stage, (step) => ({ ...step, pin })));
  },

  unpin: (request, { id, stage }) =>
    withItem(request, "jobs", id, (job) => (isRouted(job) ? withOperation(job, stage, ({ pin, ...step }) => step) : job)),

  away(request, { list, id, from, until, units }, times) {
    if (until <= times.now) return request;
    const window = { start: times.fromNowOn(from), end: times.moment(until), ...(units && { units }) };
    const next = withItem(request, list, id, (item) => ({ ...item, downtime: [...(item.downtime ?? []), window] }));
    if (list === "resources" || from > times.now) return next;
    return { ...next, jobs: next.jobs.map((job) => (machineOf(job) === id ? stopped(job) : job)) };
  },

  // By its end, which stays the same when the start of the plan moves into it.
  back: (request, { list, id, until }, times) =>
    withItem(request, list, id, (item) => ({
      ...item,
      downtime: item.downtime?.filter(({ end }) => Math.abs(times.time(end) - until) > 1e-6),
    })),

  shifts: (request, { shifts }) => ({
    ...request,
    calendars: request.calendars.map((each) => ({ ...each, shifts: [...each.shifts, ...(entry(shifts, idOf(each)) ?? [])] })),
  }),

  copy(request, { list, id, name }) {
    const items = equipmentOf(request)[list];
    const twinned = (byMachine) => (entry(byMachine, id) == null ? byMachine : { ...byMachine, [name]: byMachine[id] });
    const demandsOf = ({ demands }) => demands && Object.fromEntries(Object.entries(demands).map(([key, units]) => [key, twinned(units)]));
    const jobs = request.jobs.map((job) => ({
      ...job,
      stage1_times: twinned(job.stage1_times),
      stage2_times: twinned(job.stage2_times),
      demands: demandsOf(job),
      operations: job.operations?.map((step) => ({ ...step, times: twinned(step.times), demands: demandsOf(step) })),
    }));
    const setup_rules = request.setup_rules?.map((rule) =>
      rule.machines.map(String).includes(id) ? { ...rule, machines: [...rule.machines, name] } : rule,
    );
    return { ...request, [list]: [...items, { ...find(items, id), id: name, downtime: undefined, setup_left: undefined }], jobs, setup_rules };
  },
};

/** `clock` is that of the plan in force, and `now` the time on it at which `request` starts. */
export function applyEdits(request, edits, clock, now = 0) {
  const moment = (time) => clock.moment(clock.hasDates ? time : time - now);
  const times = {
    now,
    moment,
    fromNowOn: (time) => moment(Math.max(time, now)),
    time: (given) => clock.time(given) + (typeof given === "number" ? now : 0),
  };
  return edits.reduce((changed, edit) => withTesterNamed(KINDS[edit.kind](changed, edit, times)), request);
}

export const withCapacities = (request, capacities) =>
  [...capacities].reduce((changed, [id, units]) => KINDS.capacity(changed, { id, units }), request);
