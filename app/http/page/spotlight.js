// Lights up all segments of one job: the one under the pointer, or else the one clicked, found or stepped to.

import { byId, element } from "./dom.js";

const MOST_LINES = 10;

let view, layer;
let jobs = new Map();
let chosen = null;
let lit = null;

export function setUpSpotlight(chartView) {
  view = chartView;
  const jobAt = (event) => event.target.closest(".job")?.dataset.job ?? null;
  view.onpointermove = (event) => light(jobAt(event) ?? chosen, jobAt(event) === null ? null : event.target);
  view.onpointerleave = view.onscroll = () => light(chosen);
  view.onclick = (event) => {
    chosen = jobAt(event);
    light(chosen, chosen === null ? null : event.target);
  };
  byId("find").oninput = ({ target }) => {
    const wanted = target.value.trim().toLowerCase();
    const matches = wanted ? [...jobs.keys()].filter((id) => id.toLowerCase().includes(wanted)) : [];
    choose(matches.find((id) => id.toLowerCase() === wanted) ?? matches[0] ?? null);
    target.setCustomValidity(wanted && !matches.length ? "No job in this plan has such an id." : "");
    target.reportValidity();
  };
}

export function spotlightOn(chart) {
  // The page has a richer tooltip than the browser would make of these titles.
  chart.ariaLabel = chart.firstElementChild.textContent;
  chart.firstElementChild.remove();
  for (const title of chart.querySelectorAll(".job title")) {
    title.parentElement.dataset.line = title.textContent;
    title.remove();
  }
  const firstStart = (group) => group.firstElementChild.x.baseVal.value;
  const groups = [...chart.querySelectorAll(".job")].sort((a, b) => firstStart(a) - firstStart(b));
  jobs = new Map(groups.map((group) => [group.dataset.job, group]));
  byId("job-ids").replaceChildren(...[...jobs.keys()].map((value) => element("option", { value })));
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
}

function light(id, pointedBar) {
  const group = jobs.get(id);
  if (id !== lit) {
    lit = id;
    // A copy above one veil, because dimming every other job is slow with thousands of them.
    layer?.replaceChildren(...(group ? [veil(), litCopy(group)] : []));
  }
  showDetails(group, pointedBar ?? group?.firstElementChild);
}

function veil() {
  const lanes = [...view.querySelectorAll(".lane")].map((lane) => lane.getBBox());
  const path = document.createElementNS(layer.namespaceURI, "path");
  path.setAttribute("d", lanes.map(({ x, y, width, height }) => `M${x} ${y}h${width}v${height}H${x}z`).join(""));
  path.setAttribute("class", "veil");
  return path;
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
  if (box.textContent !== lines.join("")) box.replaceChildren(...lines.map((line) => element("div", {}, line)));
  if (!group) return;
  // Above the job's topmost bar, where it hides none of them.
  const top = Math.max(group.getBoundingClientRect().top - box.offsetHeight - 8, 4);
  const { left, right } = view.getBoundingClientRect();
  const x = Math.max(left, Math.min(bar.getBoundingClientRect().left, right - box.offsetWidth));
  box.style.translate = `${x + scrollX}px ${top + scrollY}px`;
}
