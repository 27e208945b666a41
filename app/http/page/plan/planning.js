// From the desk to a new plan: afresh, by all methods, or near the plan in force.

import { callJson } from "../common/api.js";
import { Clock } from "../common/clock.js";
import { change, desk, status } from "../common/desk.js";
import { byId, html } from "../common/dom.js";
import { attempt, clearError, showError } from "../common/errors.js";
import { some } from "../common/format.js";
import { idOf, piecesOf } from "../common/request.js";
import { applyEdits } from "../changes/edits.js";
import { outcomeOf } from "../changes/outcome.js";
import { hasNewBase, makeEdit, pendingNow } from "../changes/pending.js";
import { ordersSettled } from "../orders/opening.js";
import { bestOf } from "./methods.js";
import { follow, solve, solveByRules, withProgress } from "./solving.js";

export function setUpPlanning() {
  byId("solve-form").onsubmit = async (event) => {
    event.preventDefault();
    await ordersSettled();
    plan({ compares: event.submitter === byId("compare") });
  };
}

/** `trial` is an edit whose gain is to show, so that nothing is held back for the sake of a quiet floor. */
export const replan = (trial) => plan({ staysNear: true, trial });

/** With these edits too, as one step, and without moving the page: for a change that is made in the chart. */
export const replanWith = (...extra) => plan({ staysNear: true, extra });

export function resumeRun() {
  const { run } = desk;
  if (run) present(async (signal) => [run.task, [await follow(run, signal)]]);
}

/** The orders with every edit, from the planner's `now` on, and with the plan in force as `previous`. */
export async function currentRequest(edits, signal) {
  const { base, plan } = desk;
  let now = pendingNow();
  const clock = new Clock(base);
  let request = base;
  if (now) {
    const json = { ...base, ...piecesOf(plan.result), elapsed: now, options: null };
    request = await callJson("advance", { json, signal });
    // It is rounded up to the line's time step.
    now = clock.hasDates ? clock.time(request.start) : request.previous.elapsed;
  } else if (plan) {
    // A file that was read again may start at another time, which only the instants can tell.
    const { segments, setups } = hasNewBase() && clock.hasDates ? plan.result : piecesOf(plan.result);
    request = { ...base, previous: { segments, setups } };
  }
  return { now, ...applyEdits(request, edits, clock, now) };
}

async function plan(how) {
  if (status.busy || !desk.base) return;
  const { staysNear, compares, trial, extra } = how;
  const edits = [...desk.edits, ...(trial ? [trial] : (extra ?? []))];
  let task;
  const work = async (signal) => {
    const { now, previous, ...request } = await currentRequest(edits, signal);
    const algorithm = staysNear || compares ? "auto" : desk.method.algorithm;
    request.options = { ...desk.base.options, ...desk.method, algorithm };
    if (staysNear) {
      const freeze = desk.freezeHours && !trial ? new Clock(request).hours(desk.freezeHours) : null;
      request.previous = { ...previous, freeze, move_cost: trial ? 0 : desk.base.previous?.move_cost };
    } else if (!desk.plan) request.previous = previous;
    const reasons = [...(hasNewBase() ? [`${desk.source.name} was read again`] : []), ...edits.map(({ text }) => text)];
    task = { request, reasons, now, isTrial: Boolean(trial) };
    return [task, [...(compares ? await solveByRules(task, signal) : []), await solve(task, signal)]];
  };
  await present(work, (error) => task && offerToStop(error, task.request, () => plan(how)), !extra);
}

/** `work(signal)` gives the task and its results. */
async function present(work, remedyFor, turnsToIt = true) {
  clearError();
  await attempt("There is no plan", async () => {
    let task, results;
    try {
      [task, results] = await withProgress("Solving…", work);
    } catch (error) {
      const remedy = remedyFor?.(error);
      if (!remedy) throw error;
      return showError("There is no plan", error, { remedy });
    }
    adopt(task, results);
    if (!turnsToIt) return;
    byId("result-title").focus({ preventScroll: true });
    byId(results.length === 1 ? "result" : "comparison").scrollIntoView();
  });
}

/** Makes a plan from elsewhere the one in force. `request` and `now` come from `currentRequest(desk.edits)`. */
export async function adoptPlan({ request, result, reasons, now = 0 }) {
  adopt({ request, now, reasons: [...desk.edits.map(({ text }) => text), ...reasons] }, [result]);
  byId("result-title").focus({ preventScroll: true });
  byId("result").scrollIntoView();
}

function adopt({ request, reasons, now, isTrial }, results) {
  // A trial's licence to move everything must not pass on to the next replan.
  if (isTrial) request = { ...request, previous: { ...request.previous, move_cost: desk.base.previous?.move_cost } };
  const next = { request, result: bestOf(results), others: results };
  const outcome = desk.plan && results.length === 1 ? outcomeOf(desk.plan, now, reasons, next) : null;
  change("the new plan", { base: request, edits: [], plan: { ...next, outcome } });
}

/** Whether a running order is stopped for an absence is the planner's decision. */
function offerToStop(error, request, again) {
  const places = (error.faults ?? []).map(({ pointer }) => /^\/jobs\/(\d+)(?:\/operations\/\d+)?\/running_on$/.exec(pointer)?.[1]);
  const ids = [...new Set(places.filter(Boolean).map((at) => idOf(request.jobs[at])))];
  const stop = () => {
    makeEdit(...ids.map((id) => ({ kind: "stop", id, text: `${id} may be taken off its machine` })));
    again();
  };
  return ids.length > 0 && html`<p><button type="button" @click=${stop}>Interrupt ${some(ids)} and plan again</button></p>`;
}
