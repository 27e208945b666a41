// Lights up all segments of one job: the one under the pointer, or else the one clicked, found or stepped to.

import { byId, html, render } from "../common/dom.js";

const MOST_LINES = 10;

let view, layer;
let jobs = new Map();
let chosen = null;
let lit = null;
let onChoice = () => {};

export const chosenJob = () => chosen;

export function whenChosen(listener) {
  onChoice = listener;
}

/** A job's id as a button that shows it in the chart. */
export function jobLink(id) {
  const reveal = () => {
    choose(id);
    layer?.querySelector(".lit")?.scrollIntoView({ block: "nearest", inline: "nearest" });
  };
  return html`<button type="button" class="link" title="Show it in the chart" @click=${reveal}>${id}</button>`;
}

export function setUpSpotlight(chartView) {
  view = chartView;
  const jobAt = (event) => event.target.closest("[data-job]")?.dataset.job ?? null;
  view.onpointermove = (event) => light(jobAt(event) ?? chosen, jobAt(event) === null ? null : event.target);
  view.onpointerleave = view.onscroll = () => light(chosen);
  view.onclick = (event) => {
    chosen = jobAt(event);
    light(chosen, chosen === null ? null : event.target);
    onChoice();
  };
  byId("find").oninput = ({ target }) => {
    const wanted = target.value.trim().toLowerCase();
    const matches = wanted ? [...jobs.keys()].filter((id) => id.toLowerCase().includes(wanted)) : [];
    choose(matches.find((id) => id.toLowerCase() === wanted) ?? matches[0] ?? null);
    target.setCustomValidity(wanted && !matches.length ? "No order in this plan has such a name." : "");
    target.reportValidity();
  };
}

export function spotlightOn(chart) {
  // The page has a richer tooltip than the browser would make of these titles.
  chart.ariaLabel = chart.firstElementChild.textContent;
  chart.firstElementChild.remove();
  for (const title of chart.querySelectorAll(".job title, .lateness title")) {
    title.parentElement.dataset.line = title.textContent;
    title.remove();
  }
  const firstStart = (group) => group.firstElementChild.x.baseVal.value;
  const groups = [...chart.querySelectorAll(".job")].sort((a, b) => firstStart(a) - firstStart(b));
  jobs = new Map(groups.map((group) => [group.dataset.job, group]));
  render([...jobs.keys()].map((id) => html`<option value=${id}></option>`), byId("job-ids"));
  layer = chart.querySelector(".jobs").cloneNode(false);
  layer.setAttribute("class", "spotlight");
  chart.append(layer);
  lit = null;
  if (!jobs.has(chosen)) {
    chosen = null;
    byId("find").value = "";
  }
  light(chosen);
}

/** To the next or previous job by start, or with null to none. */
export function stepSpotlight(step) {
  const ids = [...jobs.keys()];
  const from = chosen === null && step < 0 ? 0 : ids.indexOf(chosen);
  choose(step && ids.length ? ids.at((from + step) % ids.length) : null);
}

function choose(id) {
  chosen = id;
  const bar = jobs.get(id)?.firstElementChild;
  const { left, width } = view.getBoundingClientRect();
  const x = bar?.getBoundingClientRect().left - left;
  if (x < width / 4 || x > width * 0.9) view.scrollLeft += x - width / 3;
  light(id);
  onChoice();
}

function light(id, pointedBar) {
  const group = jobs.get(id);
  if (id !== lit) {
    lit = id;
    // A copy above one veil, because dimming every other job is slow with thousands of them.
    layer?.replaceChildren(...(group ? [veil(), ...dueLine(group), litCopy(group)] : []));
  }
  showDetails(group, pointedBar ?? group?.firstElementChild);
}

const laneBoxes = () => [...view.querySelectorAll(".lane")].map((lane) => lane.getBBox());

function path(className, outline) {
  const node = document.createElementNS(layer.namespaceURI, "path");
  node.setAttribute("class", className);
  node.setAttribute("d", outline);
  return node;
}

const veil = () => path("veil", laneBoxes().map(({ x, y, width, height }) => `M${x} ${y}h${width}v${height}H${x}z`).join(""));

function dueLine({ dataset: { dueX } }) {
  const [first, last] = [laneBoxes()[0], laneBoxes().at(-1)];
  return dueX ? [path("due-line", `M${dueX} ${last.y + last.height}V${first.y}l-5 -5l5 -5l5 5l-5 5`)] : [];
}

function litCopy(group) {
  const copy = group.cloneNode(true);
  copy.setAttribute("class", "lit");
  return copy;
}

function showDetails(group, bar) {
  const box = byId("job-details");
  const lines = [...(group?.querySelectorAll("rect") ?? [])].map((rect) => rect.dataset.line);
  if (lines.length > MOST_LINES) lines.splice(MOST_LINES - 2, lines.length - MOST_LINES + 1, "…");
  if (group?.dataset.due) lines.push(`It is ${group.dataset.due}`);
  box.hidden = !group;
  if (!group) return;
  render(lines.map((line) => html`<div>${line}</div>`), box);
  // Where it hides none of the job's bars, and never above the chart, where the controls are.
  const [bars, chart] = [group, view].map((node) => node.getBoundingClientRect());
  const above = bars.top - box.offsetHeight - 8;
  const top = above >= Math.max(chart.top, document.querySelector("header").offsetHeight) ? above : bars.bottom + 8;
  const left = Math.max(chart.left, Math.min(bar.getBoundingClientRect().left, chart.right - box.offsetWidth));
  // From the chart's corner, so that it stays with the chart when something above it grows.
  box.style.translate = `${left - chart.left}px ${top - chart.top}px`;
}
