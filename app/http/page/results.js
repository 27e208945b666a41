// Shows a result's figures, its chart and its downloads, and several results side by side.

import { call } from "./api.js";
import { showChart } from "./chart.js";
import { byId, element, save } from "./dom.js";
import { attempt } from "./errors.js";
import { count, inDaysAndHours, length, number, percent, usesDecimalComma } from "./format.js";
import { METHODS } from "./plan.js";

const LONGEST_BAR = 160;
const ENDINGS = { cancelled: ", stopped early", time_limit: ", at the time limit" };

export function hideResults() {
  byId("result").hidden = byId("comparison").hidden = true;
}

export function markStale() {
  byId("stale").hidden = false;
}

/** Shows the last of the best results; several are also compared. */
export async function showResults(orders, results) {
  const shortest = Math.min(...results.map(({ makespan }) => makespan));
  const excess = ({ makespan }) => (makespan - shortest > 1e-9 * shortest ? 100 * (makespan / shortest - 1) : 0);
  const widest = Math.max(...results.map(excess));
  const rows = results.map((result) => methodRow(orders, result, excess(result), widest));
  byId("methods").replaceChildren(...rows);
  byId("comparison").hidden = results.length === 1;
  byId("stale").hidden = true;
  await showResult(orders, results.findLast((result) => !excess(result)));
  byId("result-title").focus({ preventScroll: true });
  byId(results.length === 1 ? "result" : "comparison").scrollIntoView({ block: "nearest" });
}

function methodRow(orders, result, excess, widest) {
  const { algorithm } = result;
  const onclick = () => attempt("The chart cannot be drawn", () => showResult(orders, result));
  const bar = element("span", { className: "excess" });
  bar.style.width = `${excess && (LONGEST_BAR * excess) / widest}px`;
  return element(
    "tr",
    { className: excess ? "" : "best" },
    element("th", { scope: "row" }, element("button", { type: "button", value: algorithm, onclick }, algorithm)),
    element("td", {}, METHODS[algorithm]),
    element("td", {}, length(result.makespan, orders.request)),
    element("td", {}, bar, element("span", { className: "share" }, excess ? percent(excess) : "best")),
    element("td", {}, number(result.interruptions)),
    element("td", {}, `${result.solve_seconds.toFixed(2)} s`),
  );
}

async function showResult(orders, result) {
  for (const button of byId("methods").querySelectorAll("button")) {
    button.ariaPressed = button.value === result.algorithm;
  }
  showFigures(orders, result);
  byId("result").hidden = false;

  const body = JSON.stringify({ ...orders.request, segments: result.segments.map(bare), lower_bound: result.lower_bound });
  const zone = orders.time_zone ? { time_zone: orders.time_zone } : {};
  const draw = (accept, query) => call("chart", { body, accept, query: { ...zone, ...query } });
  const files = {
    svg: async () => (await draw("image/svg+xml")).blob(),
    csv: async () => (await draw("text/csv", { decimal: usesDecimalComma() ? "comma" : "point" })).blob(),
    json: async () => new Blob([JSON.stringify(result, null, 2)], { type: "application/json" }),
  };
  const stem = `${orders.name.replace(/\.\w+$/, "")}-${result.algorithm}`;
  for (const button of document.querySelectorAll("[data-download]")) {
    const kind = button.dataset.download;
    button.onclick = () => attempt("The download failed", async () => save(await files[kind](), `${stem}.${kind}`));
  }
  const chart = await showChart(async (width) => (await draw("image/svg+xml", { width })).text());
  // From the chart, which knows the plant's clock.
  byId("makespan-note").textContent = makespanNote(orders.request, result, chart.dataset.end);
}

const bare = ({ job, stage, machine, start, end }) => ({ job, stage, machine, start, end });

function makespanNote(request, { makespan }, end) {
  const notes = [inDaysAndHours(makespan, request), end && `done ${end}`];
  return notes.filter(Boolean).join(", ") || "until the last job is done";
}

function showFigures({ name, request }, result) {
  const proved = result.status === "optimal";
  const interrupted = result.jobs.filter((job) => job.interruptions).length;
  const texts = {
    "result-title": `Plan for ${name} by ${result.algorithm}${ENDINGS[result.stopped_by] ?? ""}`,
    makespan: length(result.makespan, request),
    "makespan-note": makespanNote(request, result),
    gap: percent(result.gap_percent),
    "gap-note": proved ? "proved optimal" : `no plan beats ${length(result.lower_bound, request)}`,
    interruptions: number(result.interruptions),
    "interruptions-note": `in ${number(interrupted)} of ${count(result.jobs.length, "job")}`,
    bottleneck: result.bottleneck.message,
  };
  for (const [id, text] of Object.entries(texts)) byId(id).textContent = text;
  byId("gap").classList.toggle("proved", proved);
}
