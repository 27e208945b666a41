import { setUpChart } from "./chart.js";
import { byId } from "./dom.js";
import { attempt, clearError } from "./errors.js";
import { ordersSettled, setUpOrders } from "./orders.js";
import { currentOrders, setUpPlan, showOrders } from "./plan.js";
import { hideResults, markStale, showResults } from "./results.js";
import { follow, solve, solveByRules, unfinishedRun, withProgress } from "./solving.js";

let busy = false;
let edits = 0;

function ordersChanged(isNew) {
  edits += 1;
  if (isNew) hideResults();
  else markStale();
}

/** `work(signal)` gives the results for these orders. */
async function present(orders, work) {
  const editsBefore = edits;
  setBusy(true);
  clearError();
  await attempt("There is no plan", async () => {
    const results = await withProgress(work);
    await attempt("The chart cannot be drawn", () => showResults(orders, results));
    if (edits !== editsBefore) markStale();
  });
  setBusy(false);
}

function setBusy(state) {
  // Not `disabled`, which would take the keyboard's focus away.
  busy = byId("solve").ariaDisabled = byId("compare").ariaDisabled = state;
}

async function compare(orders, signal) {
  const rules = await solveByRules(orders, signal);
  const request = { ...orders.request, options: { ...orders.request.options, algorithm: "auto" } };
  return [...rules, await solve({ ...orders, request }, signal)];
}

byId("solve-form").onsubmit = async (event) => {
  event.preventDefault();
  await ordersSettled();
  const orders = currentOrders();
  if (busy || !orders) return;
  const compares = event.submitter === byId("compare");
  await present(orders, async (signal) => (compares ? compare(orders, signal) : [await solve(orders, signal)]));
};

setUpPlan();
setUpChart();
setUpOrders(ordersChanged);

const run = unfinishedRun();
if (run) {
  showOrders(run.orders);
  present(run.orders, async (signal) => [await follow(run, signal)]);
}
