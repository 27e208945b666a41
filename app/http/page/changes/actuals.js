// The orders as they are now: the plan in force run up to the planner's time, with what really happened.

import { callJson } from "../common/api.js";
import { Clock } from "../common/clock.js";
import { desk, refresh } from "../common/desk.js";
import { inPlainWords } from "../common/refusals.js";
import { find, idOf, piecesOf } from "../common/request.js";
import { allMachines, machinesFor, routed } from "../common/routing.js";
import { applyEdits } from "./edits.js";
import { editedRequest, hasNewBase, pendingNow } from "./pending.js";

/** A change of the plant that came before the edit may have renamed its machine. */
const idInPlan = (edit, edits) =>
  edits
    .slice(0, edits.indexOf(edit))
    .reduceRight((id, { renamed = {} }) => Object.keys(renamed).find((old) => renamed[old] === id) ?? id, edit.id);

/** `lost` and `progress`, as /advance takes them. It knows only the machines and orders of the plan in force. */
function actualsIn(edits, request, now) {
  const lost = edits
    .filter(({ kind, list, from }) => kind === "away" && list !== "resources" && from < now)
    .map((edit) => ({
      machine: idInPlan(edit, edits),
      start: Math.max(0, edit.from),
      end: Math.max(0, Math.min(edit.until, now)),
    }))
    .filter(({ machine }) => find(allMachines(request), machine));
  const progress = edits
    .filter(({ kind }) => kind === "progress")
    .flatMap(({ id, stage, done, running_on }) => {
      const job = find(request.jobs, id);
      const operation = job && routed(request, job).operations[stage - 1];
      return operation
        ? [{ job: id, stage, done, running_on: machinesFor(request, operation).includes(running_on) ? running_on : null }]
        : [];
    });
  return { lost, progress };
}

let advanced = {};

/** The last answer is kept, as the order table and the replan ask for the same. */
async function advance(now, actuals, signal) {
  const { base, plan } = desk;
  const key = JSON.stringify([now, actuals]);
  if (advanced.result === plan.result && advanced.base === base && advanced.key === key) return advanced.request;
  const json = { ...base, ...piecesOf(plan.result), ...actuals, elapsed: now, options: null };
  const request = await callJson("advance", { json, signal }).catch((error) => Promise.reject(inPlainWords(error, base)));
  advanced = { base, result: plan.result, key, request };
  return request;
}

/** The orders with every edit, from the planner's `now` on, and with the plan in force as `previous`. */
export async function currentRequest(edits, signal, notes) {
  const { base, plan } = desk;
  const clock = new Clock(base);
  let now = pendingNow();
  let request = base;
  const actuals = plan && !hasNewBase() && actualsIn(edits, base, now);
  if (now || actuals?.progress?.length) {
    request = await advance(now, actuals, signal);
    // It is rounded up to the line's time step.
    now = clock.hasDates ? clock.time(request.start) : request.previous.elapsed;
  } else if (plan) {
    // A file that was read again may start at another time, which only the instants can tell.
    const { segments, setups } = hasNewBase() && clock.hasDates ? plan.result : piecesOf(plan.result);
    request = { ...base, previous: { segments, setups } };
  }
  return { now, ...applyEdits(request, edits, clock, now, notes) };
}

let floor = {};

/**
 * The open orders by id and the edits' notes, as of the planner's time. Null while the service works that out,
 * or if it cannot; a replan then says why.
 */
export function floorNow() {
  const { base, edits, plan } = desk;
  if (floor.base === base && floor.edits === edits && floor.result === plan?.result) return floor.state;
  const own = (floor = { base, edits, result: plan?.result, state: null });
  const stateOf = (request, notes) => ({ notes, jobs: new Map(request.jobs.map((job) => [idOf(job), routed(request, job)])) });
  const notes = [];
  if (!pendingNow()) return (own.state = stateOf(editedRequest(notes), notes));
  currentRequest(edits, undefined, notes).then(
    (request) => {
      own.state = stateOf(request, notes);
      if (own === floor) refresh();
    },
    () => {},
  );
  return null;
}
