// What each kind of edit does to a request. An edit is plain data with a `text` that tells it, and its times
// count from the start of the plan in force, so it can be applied before or after that start has moved on.

import { Problem } from "../common/errors.js";
import { entry, equipmentOf, find, idOf, machineOf } from "../common/request.js";
import { stopped, withTesterNamed } from "../common/routing.js";
import { withPlant } from "../plant/overlay.js";
import { withNewExport } from "./new_export.js";
import { ORDER_EDITS } from "./order_edits.js";

function withItem(request, list, id, changed) {
  const items = equipmentOf(request)[list];
  if (!find(items, id)) throw new Problem(`The plant no longer has ${id}. Take back what you said of it.`);
  return { ...request, [list]: items.map((item) => (idOf(item) === id ? changed(item) : item)) };
}

const KINDS = {
  ...ORDER_EDITS,

  // /advance does this one.
  now: (request) => request,

  export: withNewExport,

  // `start` is for orders that had no dates.
  plant(request, { plant, start, ...changes }, times) {
    const dated = start && !request.start ? { ...request, start: times.after(start) } : request;
    return withPlant(dated, plant, changes);
  },

  capacity: (request, { id, units }) => withItem(request, "resources", id, (item) => ({ ...item, capacity: units })),

  // What lies in the past, /advance takes as lost time.
  away(request, { list, id, from, until, units }, times) {
    if (until <= times.now) return request;
    const window = { start: times.fromNowOn(from), end: times.moment(until), ...(units && { units }) };
    const next = withItem(request, list, id, (item) => ({ ...item, downtime: [...(item.downtime ?? []), window] }));
    if (list === "resources" || from > times.now) return next;
    return { ...next, jobs: next.jobs.map((job) => (machineOf(job) === id ? stopped(next, job) : job)) };
  },

  // By its end, which stays the same when the start of the plan moves into it.
  back: (request, { list, id, until }, times) =>
    withItem(request, list, id, (item) => ({
      ...item,
      downtime: item.downtime?.filter(({ end }) => Math.abs(times.time(end) - until) > 1e-6),
    })),

  shifts: (request, { shifts }) => ({
    ...request,
    calendars: request.calendars?.map((each) => ({ ...each, shifts: [...each.shifts, ...(entry(shifts, idOf(each)) ?? [])] })),
  }),

  copy(request, { list, id, name }) {
    const items = equipmentOf(request)[list];
    const twinned = (byMachine) => (entry(byMachine, id) == null ? byMachine : { ...byMachine, [name]: byMachine[id] });
    const demandsOf = ({ demands }) =>
      demands && Object.fromEntries(Object.entries(demands).map(([key, units]) => [key, twinned(units)]));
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
    return {
      ...request,
      [list]: [...items, { ...find(items, id), id: name, downtime: undefined, setup_left: undefined }],
      jobs,
      setup_rules,
    };
  },
};

/**
 * `clock` is that of the plan in force, and `now` the time on it at which `request` starts.
 * `notes` gains a sentence for whatever an edit does that its text does not tell.
 */
export function applyEdits(request, edits, clock, now = 0, notes = []) {
  const moment = (time) => clock.moment(clock.hasDates ? time : time - now);
  const times = {
    now,
    moment,
    fromNowOn: (time) => moment(Math.max(time, now)),
    time: (given) => clock.time(given) + (typeof given === "number" ? now : 0),
    after: (start) => new Date(Date.parse(start) + (now / clock.hours(1)) * 3_600_000).toISOString(),
  };
  const reported = new Set(edits.filter(({ kind }) => kind === "progress").map(({ id }) => id));
  return edits.reduce((changed, edit) => withTesterNamed(KINDS[edit.kind](changed, edit, times, { reported, notes })), request);
}

/** Without those that have lost their subject, such as the pin of an order that is gone. */
export function applicable(request, edits, clock) {
  return edits.filter((edit) => {
    try {
      request = applyEdits(request, [edit], clock);
      return true;
    } catch (error) {
      if (error instanceof Problem) return false;
      throw error;
    }
  });
}

/** A resource that the request does not have is passed over. */
export const withCapacities = (request, capacities) =>
  [...capacities]
    .filter(([id]) => find(request.resources, id))
    .reduce((changed, [id, units]) => KINDS.capacity(changed, { id, units }), request);
