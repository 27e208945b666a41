// Gets results from the service, and shows that it is working. A long solve is a run, which outlives a reload.

import { call, callJson } from "../common/api.js";
import { Clock } from "../common/clock.js";
import { amend, desk, refresh, status } from "../common/desk.js";
import { byId } from "../common/dom.js";
import { Problem, showError } from "../common/errors.js";
import { count, percent } from "../common/format.js";
import { inPlainWords } from "../common/refusals.js";

const SHORT_SECONDS = 5;
const PATIENCE_MILLISECONDS = 2000;
const POLL_MILLISECONDS = 400;

const pause = (milliseconds) => new Promise((resolve) => setTimeout(resolve, milliseconds));

const say = (text) => {
  // A screen reader would repeat even the same text.
  if (byId("progress-text").textContent !== text) byId("progress-text").textContent = text;
};

let current = null;

/** Shows the progress and the stop button for as long as `work(signal)` takes. */
export async function withProgress(text, work) {
  current = { stopper: new AbortController(), base: desk.base };
  const { stopper, base } = current;
  const began = Date.now();
  const tick = () => (byId("elapsed").textContent = `${Math.floor((Date.now() - began) / 1000)} s`);
  const timer = setInterval(tick, 250);
  tick();
  say(text);
  byId("stop").onclick = () => stopper.abort();
  setBusy(true);
  try {
    return await work(stopper.signal);
  } finally {
    clearInterval(timer);
    current = null;
    setBusy(false);
    // Whatever came of it was for orders that are gone.
    if (desk.base !== base) throw new DOMException("Other orders were opened.", "AbortError");
  }
}

export function stopIfOrdersAreGone() {
  if (current && current.base !== desk.base) current.stopper.abort();
}

function setBusy(busy) {
  const isInDock = document.activeElement.closest(".dock");
  status.busy = busy;
  byId("progress").hidden = !busy;
  refresh();
  if (isInDock) (busy ? byId("stop") : (byId("replan") ?? byId("solve"))).focus({ preventScroll: true });
}

/** A task is a `request` and whatever else its caller needs once there is a result, even after a reload. */
export async function solve(task, signal) {
  const json = task.request;
  const limit = json.options.time_limit;
  if (limit > SHORT_SECONDS) return follow(await startRun(task), signal);

  const direct = new AbortController();
  signal.addEventListener("abort", () => direct.abort());
  const answer = callJson("schedule", { json, signal: direct.signal });
  // Without a limit only trying tells whether it is long, and a quick solve must not queue behind runs.
  if (limit || (await Promise.race([answer, pause(PATIENCE_MILLISECONDS)]))) return answer;
  const run = await startRun(task).catch(() => null);
  if (!run) return answer; // it needs no database
  direct.abort();
  return follow(run, signal);
}

async function startRun(task) {
  const { id } = await callJson("runs", { json: task.request });
  amend({ run: { id, task } });
  return desk.run;
}

export async function solveByRules({ request }, signal) {
  say("Solving with the six rules…");
  const json = { ...request, options: { ...request.options, time_limit: null } };
  const { results } = await callJson("compare", { json, signal });
  say("Solving with auto…");
  return results;
}

/** Waits for a run's result. A stop cancels the run, which keeps its best schedule so far. */
export async function follow({ id, task }, signal) {
  const run = await waitForEnd(`runs/${id}`, task.request, signal).catch((error) => {
    if (error.status === 404) amend({ run: null });
    throw error;
  });
  const result = run.has_result && (await callJson(`runs/${id}/result`));
  amend({ run: null });
  if (!result && run.state === "failed") throw inPlainWords(new Problem(run.reason, 422), task.request);
  if (!result) throw new Problem("It was stopped before it had a schedule.");
  if (run.state === "failed") showError("The search failed; this is the best plan it had", new Problem(run.reason));
  return result;
}

async function waitForEnd(path, request, signal) {
  let cancelled = false;
  for (;;) {
    try {
      if (signal.aborted && !cancelled) {
        await call(`${path}/cancel`, { method: "POST" });
        cancelled = true;
      }
      const run = await callJson(path);
      if (run.state !== "queued" && run.state !== "running") return run;
      say(cancelled ? "Stopping…" : describe(run, request));
    } catch (error) {
      const passes = error.status === 0 || error.status > 500;
      if (!passes || signal.aborted) throw error;
      say("The service does not answer. The solve is stored, and the page keeps trying…");
    }
    await pause(POLL_MILLISECONDS);
  }
}

function describe({ state, objective, tardiness, makespan, gap_percent }, request) {
  if (state === "queued") return "Waiting for a free solver…";
  if (makespan == null) return "Looking for a first schedule…";
  const clock = new Clock(request);
  const best =
    objective === "tardiness" && tardiness
      ? `${count(tardiness.late_jobs, "late order")}, lateness ${clock.total(tardiness.total)}`
      : `${clock.length(makespan)}, at most ${percent(gap_percent)} above the best possible`;
  return `Best so far: ${best}. Stop keeps it.`;
}
