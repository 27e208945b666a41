// What the page knows of the days since the first file, beyond the plan in force. It is `source.history`:
//
//   start     the `start` of the file that was last planned, and as `unit` its `time_unit`
//   elapsed   how far the plan in force starts after the first one
//   listed    that file's downtime, as [list, id, end]
//   finished  the orders that have left the plan as finished
//   added     the ids of the orders that the planner added by hand
//   overtime  the edits that added shifts to a file's own calendars, where no plant keeps them
//
// Its times outlast any plan: they are instants or, without dates, count from the start of the first plan.

import { Clock } from "../common/clock.js";
import { desk } from "../common/desk.js";
import { equipmentOf, find, idOf } from "../common/request.js";
import { routed, withPosition } from "../common/routing.js";
import { plantAfter } from "../plant/keeping.js";

const MOST_FINISHED = 2000;

export const historyOf = (source) => ({ elapsed: 0, listed: [], finished: [], added: [], overtime: [], ...source.history });

/** On the clock of the plan in force. */
export const timeOfLasting = (clock, moment, { elapsed }) => (typeof moment === "number" ? moment - elapsed : clock.time(moment));

const lasting = (clock, moment, elapsed) =>
  typeof moment !== "number" ? moment : clock.hasDates ? clock.moment(moment) : moment + elapsed;

/** What a file's request adds to the history once it is planned. */
export function factsOfFile(request) {
  const clock = new Clock(request);
  const listed = Object.entries(equipmentOf(request)).flatMap(([list, items]) =>
    items.flatMap((item) => (item.downtime ?? []).map(({ end }) => [list, idOf(item), lasting(clock, end, 0)])),
  );
  return { start: request.start, unit: request.time_unit, listed };
}

/** Each with `due` as a time of the plan in force. */
export function finishedOrders() {
  const clock = new Clock(desk.base);
  const history = historyOf(desk.source);
  return history.finished.map((job) => ({ ...job, due: timeOfLasting(clock, job.due, history) }));
}

/** `edited` is the request before time moved on to `now`, and `request` the one that has been planned. */
export function historyAfter(edits, edited, request, now) {
  const old = historyOf(desk.source);
  const clock = new Clock(desk.base);
  const [open, known] = [request, edited].map(({ jobs }) => new Set(jobs.map(idOf)));
  const exported = edits.find(({ kind }) => kind === "export");
  const inExport = exported && new Set(exported.request.jobs.map(idOf));
  const reported = edits
    .filter(({ kind, id }) => kind === "progress" && !known.has(id))
    .flatMap(({ id }) => find(desk.base.jobs, id) ?? []);
  const ended = [...edited.jobs, ...reported]
    .filter((job) => !open.has(idOf(job)))
    .map((given) => {
      const { release, after, operations, ...job } = routed(edited, given);
      const done = withPosition(
        { operations: operations.map(({ pin, ...step }) => step) },
        { stage: operations.length, done: 1 },
      );
      return { ...job, ...done, due: lasting(clock, job.due, old.elapsed) };
    });
  // Once the export has dropped an order, its id is free again.
  const earlier = old.finished.filter((job) => !open.has(idOf(job)) && (!exported || inExport.has(idOf(job))));
  const byHand = [
    ...edits.filter(({ kind }) => kind === "rush").map(({ job }) => idOf(job)),
    ...[...open].filter((id) => !known.has(id)),
  ];
  return {
    ...old,
    ...exported?.facts,
    elapsed: old.elapsed + now,
    overtime: plantAfter(edits) ? [] : [...old.overtime, ...edits.filter(({ kind }) => kind === "shifts")],
    finished: [...earlier, ...ended].slice(-MOST_FINISHED),
    added: [...old.added.filter((id) => !inExport?.has(id)), ...byHand].filter((id) => open.has(id)),
  };
}
