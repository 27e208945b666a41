// Shows the plan's figures, its warnings and its downloads.

import { call } from "../common/api.js";
import { Clock } from "../common/clock.js";
import { desk } from "../common/desk.js";
import { byId, html, listItems, nothing, render, save, show } from "../common/dom.js";
import { attempt } from "../common/errors.js";
import { count, number, percent, usesDecimalComma } from "../common/format.js";
import { piecesOf } from "../common/request.js";
import { fileStem } from "../orders/summary.js";
import { latenessName, setupTime } from "./facts.js";

const ENDINGS = { cancelled: ", stopped early", time_limit: ", at the time limit" };

let shown = null;

export function showFigures() {
  const plan = desk.base && desk.plan;
  byId("result").hidden = !plan;
  if (!plan) shown = null;
  if (!plan || plan.result === shown) return;
  const { request, result } = plan;
  shown = result;
  byId("result-title").textContent = `Plan for ${desk.source.name} by ${result.algorithm}${ENDINGS[result.stopped_by] ?? ""}`;
  render(figures(request, result), byId("figures"));
  show("plan-warnings", result.warnings.length && listItems(result.warnings.map(({ message }) => message)));
  offerDownloads(request, result);
}

function offerDownloads(request, result) {
  const draw = (accept, query) =>
    call("chart", { json: { ...request, previous: null, ...piecesOf(result), lower_bound: result.lower_bound }, accept, query });
  const files = {
    svg: async () => (await draw("image/svg+xml")).blob(),
    csv: async () => (await draw("text/csv", { decimal: usesDecimalComma() ? "comma" : "point" })).blob(),
    json: async () => new Blob([JSON.stringify(result, null, 2)], { type: "application/json" }),
  };
  for (const button of document.querySelectorAll("[data-download]")) {
    const kind = button.dataset.download;
    const name = `${fileStem()}-${result.algorithm}.${kind}`;
    button.onclick = () => attempt("The download failed", async () => save(await files[kind](), name));
  }
}

const figure = (id, name, value, ...notes) =>
  html`<div><dt>${name}</dt><dd id=${id}>${value}</dd>${notes.filter(Boolean).map((note) => html`<dd class="muted">${note}</dd>`)}</div>`;

const proof = (text) => html`<span class="better">${text}</span>`;

/** A shorter plan may have more lateness, so where that comes first the gap is no fault of this one. */
function gapOf({ status, objective, tardiness, gap_percent }) {
  if (status === "optimal") return proof("proved: no plan ends sooner");
  if (objective === "tardiness" && tardiness) return "the due dates come first";
  return `at most ${percent(gap_percent < 100 ? gap_percent : Math.ceil(gap_percent))} above the best possible`;
}

function figures(request, result) {
  const clock = new Clock(request);
  const { makespan, interruptions, pauses, setups } = result;
  const length = clock.hasDates && `makespan ${clock.duration(makespan)}`;
  const end = clock.hasDates ? clock.show(makespan) : clock.length(makespan);
  return [
    result.tardiness ? lateness(request, result.tardiness, clock) : nothing,
    figure("makespan", clock.hasDates ? "All done" : "All done after", end, length, gapOf(result)),
    setups.length ? figure("setup-time", "Set-ups", clock.total(setupTime(result)), "on all machines together") : nothing,
    figure("interruptions", "Interruptions", number(interruptions - pauses), pauses && `and ${count(pauses, "pause")} in place`),
    figure("bottleneck", "Bottleneck", result.bottleneck.message),
  ];
}

function lateness(request, { late_jobs, total, lower_bound, status }, clock) {
  const due = request.jobs.filter((job) => job.due != null).length;
  if (!late_jobs) return figure("late", "Late orders", "None", `${number(due)} on time`);
  const bound = lower_bound ? `no plan has less than ${clock.total(lower_bound)}` : "a plan with less may exist";
  return figure(
    "late",
    "Late orders",
    html`<span class="worse">${number(late_jobs)}</span> of ${number(due)}`,
    `${latenessName(request).toLowerCase()} ${clock.total(total)}`,
    status === "optimal" ? proof("proved: no plan has less") : bound,
  );
}
