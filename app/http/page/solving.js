// Gets results from the service, and shows that it is working. A long solve is a run, which outlives a reload.

import { call, callJson } from "./api.js";
import { byId } from "./dom.js";
import { Problem, showError } from "./errors.js";
import { length, percent } from "./format.js";
import { recall, remember } from "./session.js";

const SHORT_SECONDS = 5;
const PATIENCE_MILLISECONDS = 2000;
const POLL_MILLISECONDS = 400;

const pause = (milliseconds) => new Promise((resolve) => setTimeout(resolve, milliseconds));

const say = (text) => {
  // A screen reader would repeat even the same text.
  if (byId("progress-text").textContent !== text) byId("progress-text").textContent = text;
};

/** Shows the progress and the stop button for as long as `work(signal)` takes. */
export async function withProgress(work) {
  const stopper = new AbortController();
  const began = Date.now();
  const tick = () => (byId("elapsed").textContent = `${Math.floor((Date.now() - began) / 1000)} s`);
  const timer = setInterval(tick, 250);
  tick();
  say("Solving…");
  byId("stop").onclick = () => stopper.abort();
  byId("progress").hidden = false;
  try {
    return await work(stopper.signal);
  } finally {
    clearInterval(timer);
    if (document.activeElement === byId("stop")) byId("solve").focus();
    byId("progress").hidden = true;
  }
}

export async function solve(orders, signal) {
  const json = orders.request;
  const limit = json.options.time_limit;
  if (limit > SHORT_SECONDS) return follow(await startRun(orders), signal);

  const direct = new AbortController();
  signal.addEventListener("abort", () => direct.abort());
  const answer = callJson("schedule", { json, signal: direct.signal });
  // Without a limit only trying tells whether it is long, and a quick solve must not queue behind runs.
  if (limit || (await Promise.race([answer, pause(PATIENCE_MILLISECONDS)]))) return answer;
  const run = await startRun(orders).catch(() => null);
  if (!run) return answer; // it needs no database
  direct.abort();
  return follow(run, signal);
}

async function startRun(orders) {
  const { id } = await callJson("runs", { json: orders.request });
  const run = { id, orders };
  remember("run", run);
  return run;
}

export async function solveByRules({ request }, signal) {
  say("Solving with the six rules…");
  const json = { ...request, options: { ...request.options, time_limit: null } };
  const { results } = await callJson("compare", { json, signal });
  say("Solving with auto…");
  return results;
}

export const unfinishedRun = () => recall("run");

/** Waits for a run's result. A stop cancels the run, which keeps its best schedule so far. */
export async function follow({ id, orders }, signal) {
  const run = await waitForEnd(`runs/${id}`, orders.request, signal).catch((error) => {
    if (error.status === 404) remember("run", null);
    throw error;
  });
  const result = run.has_result && (await callJson(`runs/${id}/result`));
  remember("run", null);
  if (!result) throw new Problem(run.state === "failed" ? run.reason : "It was stopped before it had a schedule.");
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

function describe({ state, makespan, gap_percent }, request) {
  if (state === "queued") return "Waiting for a free solver…";
  if (makespan == null) return "Looking for a first schedule…";
  return `Best so far: ${length(makespan, request)}, at most ${percent(gap_percent)} above the best possible. Stop keeps it.`;
}
