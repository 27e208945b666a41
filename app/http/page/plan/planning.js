// From the desk to a new plan: afresh, by all methods, or near the plan in force.

import { Clock } from "../common/clock.js";
import { change, desk, status } from "../common/desk.js";
import { byId, html } from "../common/dom.js";
import { attempt, clearError, showError } from "../common/errors.js";
import { some } from "../common/format.js";
import { inPlainWords } from "../common/refusals.js";
import { idOf } from "../common/request.js";
import { currentRequest } from "../changes/actuals.js";
import { applyEdits } from "../changes/edits.js";
import { outcomeOf } from "../changes/outcome.js";
import { editedRequest, hasNewBase, makeEdit } from "../changes/pending.js";
import { historyAfter } from "../orders/history.js";
import { ordersSettled } from "../orders/opening.js";
import { plantAfter } from "../plant/keeping.js";
import { bestOf } from "./methods.js";
import { follow, solve, solveByRules, withProgress } from "./solving.js";

export { currentRequest };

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

async function plan(how) {
  if (status.busy || !desk.base) return;
  const { staysNear, compares, trial, extra } = how;
  const edits = [...desk.edits, ...(trial ? [trial] : (extra ?? []))];
  let task;
  const work = async (signal) => {
    const notes = [];
    const { now, previous, ...request } = await currentRequest(edits, signal, notes);
    const algorithm = staysNear || compares ? "auto" : desk.method.algorithm;
    request.options = { ...editedRequest().options, ...desk.method, algorithm };
    if (staysNear) {
      const freeze = desk.freezeHours && !trial ? new Clock(request).hours(desk.freezeHours) : null;
      request.previous = { ...previous, freeze, move_cost: trial ? 0 : desk.base.previous?.move_cost };
    } else if (!desk.plan) request.previous = previous;
    const reasons = [...(hasNewBase() ? [`${desk.source.name} was read again`] : []), ...edits.map(({ text }) => text), ...notes];
    task = { request, reasons, now, edits, isTrial: Boolean(trial) };
    try {
      return [task, [...(compares ? await solveByRules(task, signal) : []), await solve(task, signal)]];
    } catch (error) {
      throw inPlainWords(error, request);
    }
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

function adopt({ request, reasons, now, isTrial, edits = desk.edits }, results) {
  // A trial's licence to move everything must not pass on to the next replan.
  if (isTrial) request = { ...request, previous: { ...request.previous, move_cost: desk.base.previous?.move_cost } };
  const next = { request, result: bestOf(results), others: results };
  const outcome = desk.plan && results.length === 1 ? outcomeOf(desk.plan, now, reasons, next) : null;
  const history = historyAfter(edits, applyEdits(desk.base, edits, new Clock(desk.base)), request, now);
  const source = { ...desk.source, history, isNewFile: false, parked: undefined };
  status.unfolded = false;
  change("the new plan", { source, base: request, plant: plantAfter(edits), edits: [], plan: { ...next, outcome } });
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
