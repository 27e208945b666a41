// The edit that puts a new export's orders in place of the old ones, and keeps what the export cannot know.
//
//   request        the export, with the plant laid over it and its times as numbers on the plan in force
//   keepsProgress  whether the plan says how far the orders have come, and not the export
//   planned        the ids of the orders that were planned so far; those that are gone by now are finished
//   added          the ids of the orders that the planner added by hand
//   listed         the downtime that the last file listed, which this one replaces; see `windowKey`

import { count, some } from "../common/format.js";
import { equipmentOf, find, grouped, idOf, mapValues, withJobs } from "../common/request.js";
import { fitted, isSkipped, positionOf, routed, shareAfter, withPosition } from "../common/routing.js";
import { centreOf, namesIn } from "../plant/model.js";

export const windowKey = (list, item, end) => JSON.stringify([list === "resources", idOf(item), Number(end.toFixed(3))]);

/** With `ahead` applied to the times that cannot lie in the past, and `any` to the others. */
export function withTimesAs(request, any, ahead = any) {
  const or = (changed, time) => (time == null ? undefined : changed(time));
  const step = (each) => (each.pin?.start == null ? each : { ...each, pin: { ...each.pin, start: ahead(each.pin.start) } });
  const item = (each) => ({
    ...each,
    downtime: each.downtime?.map((window) => ({ ...window, start: ahead(window.start), end: any(window.end) })),
  });
  return {
    ...request,
    ...Object.fromEntries(["machines", "stage2_machines", "resources"].map((list) => [list, request[list]?.map(item)])),
    jobs: request.jobs.map((job) => ({
      ...job,
      due: or(any, job.due),
      release: or(ahead, job.release),
      operations: job.operations?.map(step),
    })),
  };
}

export function withNewExport(old, edit, times, { reported, notes }) {
  const fresh = withTimesAs(edit.request, times.moment, times.fromNowOn);
  const next = { ...fresh, ...equipmentKept(old, fresh, edit, times), start: old.start, previous: old.previous };
  const [before, planned] = [new Map(old.jobs.map((job) => [idOf(job), job])), new Set(edit.planned)];
  const keepsProgress = (id) => edit.keepsProgress || reported.has(id);
  const isFinished = (job) => keepsProgress(idOf(job)) && planned.has(idOf(job)) && !before.has(idOf(job));
  const changed = [];
  const jobs = fresh.jobs
    .filter((job) => !isFinished(job))
    .map((job) => {
      const id = idOf(job);
      return before.has(id)
        ? carriedOver(old, routed(old, before.get(id)), next, job, keepsProgress(id), () => changed.push(id))
        : job;
    });
  const added = edit.added.filter((id) => before.has(id) && !find(fresh.jobs, id));
  const finished = fresh.jobs.filter(isFinished).map(idOf);
  if (finished.length) notes.push(`Still in the export, but finished and left out: ${some(finished)}`);
  if (added.length) notes.push(`Not in the export, but added by you and kept: ${some(added)}`);
  if (changed.length)
    notes.push(`${count(changed.length, "order")} with a changed routing lost progress or a pin: ${some(changed)}`);
  return withJobs(next, [...jobs, ...added.map((id) => before.get(id))]);
}

function equipmentKept(old, fresh, { listed, keepsProgress, added }, times) {
  const replaced = new Set(listed);
  const olds = equipmentOf(old);
  return mapValues(equipmentOf(fresh), (items, list) =>
    [...items, ...stillWanted(old, fresh, list, added)].map((item) => {
      const same = find(list === "resources" ? olds.resources : [...olds.machines, ...olds.stage2_machines], idOf(item));
      const keyOf = ({ end }) => windowKey(list, item, times.time(end));
      const own = (item.downtime ?? []).filter(({ end }) => times.time(end) > times.now);
      const kept = (same?.downtime ?? []).filter(
        (window) => !replaced.has(keyOf(window)) && !own.some((each) => keyOf(each) === keyOf(window)),
      );
      const isSetUp = same && list !== "resources" && (keepsProgress ? same.family != null : item.family == null);
      return { ...item, downtime: [...own, ...kept], ...(isSetUp && { family: same.family, setup_left: same.setup_left }) };
    }),
  );
}

/** An export names only what its orders use. The rest matters if it has downtime, or an added order needs it. */
function stillWanted(old, fresh, list, added) {
  const steps = old.jobs.filter((job) => added.includes(idOf(job))).flatMap((job) => routed(old, job).operations);
  const needed = new Set(
    steps.flatMap(({ times, resources, demands }) => [
      ...Object.keys({ ...times, ...demands }),
      ...(resources ?? []).map(String),
    ]),
  );
  const known = list === "resources" ? new Set(fresh.resources?.map(idOf)) : namesIn(equipmentOf(fresh));
  return equipmentOf(old)
    [list].filter((item) => {
      const names = [idOf(item), centreOf(item)];
      return !names.some((name) => known.has(name)) && (item.downtime?.length || names.some((name) => needed.has(name)));
    })
    .map(({ downtime, calendar, ...item }) => ({ ...item, calendar: find(fresh.calendars, String(calendar)) && calendar }));
}

/** For each new operation the place of the old one: by name, as an export may leave out those that are done. */
function matches(old, operations) {
  if ([...old, ...operations].some(({ name }) => name == null))
    return operations.map((_, at) => (old.length === operations.length ? at : undefined));
  const places = grouped(old.keys(), (at) => old[at].name);
  return operations
    .toReversed()
    .map(({ name }) => places.get(name)?.pop())
    .reverse();
}

function carriedOver(oldRequest, oldJob, request, given, keepsProgress, tellOfLoss) {
  const position = positionOf(oldJob);
  const isBegun = keepsProgress && (position.stage > 1 || position.done > 0 || position.running_on != null);
  if (!isBegun && !oldJob.operations.some(({ pin }) => pin)) return given;
  const old = withPosition(oldJob, position).operations;
  const job = routed(request, given);
  const places = matches(old, job.operations);
  const operations = job.operations.map((step, at) => {
    const was = old[places[at]];
    const { running_on, preemptive, may_pause } = was ?? {};
    const progress = isBegun && {
      done: was && shareAfter(oldRequest, idOf(job), places[at] + 1, was, step.times),
      running_on,
      ...(running_on != null && { preemptive, may_pause }),
    };
    return fitted(request, { ...step, ...progress, pin: step.pin ?? was?.pin });
  });
  const isLost = (was, at) => {
    const next = operations[places.indexOf(at)];
    if (was.done === 1 || isSkipped(was)) return isBegun && places.every((place) => place === undefined);
    return next ? was.pin && !next.pin && next.done !== 1 : keepsProgress && (was.pin || was.done);
  };
  if (old.some(isLost)) tellOfLoss();
  const next = { ...job, operations, ...(isBegun && { release: oldJob.release, after: oldJob.after }) };
  return withPosition(next, positionOf(next));
}
