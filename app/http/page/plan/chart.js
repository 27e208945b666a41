// Shows the service's chart. To zoom, it asks for a wider one and scrolls, so the page draws nothing itself.

import { byId } from "../common/dom.js";
import { attempt } from "../common/errors.js";
import { setUpSpotlight, spotlightOn, stepSpotlight } from "./spotlight.js";

const NARROWEST = 600;
const WIDEST = 400_000;
const MOST_ZOOM = 256;
const PAPER_WIDTH = 1100;
const HEADING_HEIGHT = 54;

const view = byId("chart");
let fetchChart = null;
let zoom = 1;
let anchor = null;
let drawing = null;
let outdated = false;

export function setUpChart() {
  byId("zoom-in").onclick = () => zoomTo(zoom * 2);
  byId("zoom-out").onclick = () => zoomTo(zoom / 2);
  byId("zoom-fit").onclick = () => zoomTo(1);
  view.ondblclick = (event) => zoomTo(zoom * 2, event.clientX);
  view.onwheel = (event) => {
    if (!event.ctrlKey) return;
    event.preventDefault();
    if (!drawing) zoomTo(event.deltaY < 0 ? zoom * 2 : zoom / 2, event.clientX);
  };
  view.onkeydown = (event) => {
    const action = KEYS[event.key];
    if (!action || event.ctrlKey || event.metaKey || event.altKey) return;
    event.preventDefault();
    action();
  };
  new ResizeObserver(() => {
    const drawn = view.firstElementChild?.width.baseVal.value;
    if (view.clientWidth && drawn && drawn !== wantedWidth()) attempt("The chart cannot be drawn", redraw);
  }).observe(view);
  setUpSpotlight(view);
}

const KEYS = {
  "+": () => zoomTo(zoom * 2),
  "=": () => zoomTo(zoom * 2),
  "-": () => zoomTo(zoom / 2),
  0: () => zoomTo(1),
  ArrowDown: () => stepSpotlight(1),
  ArrowUp: () => stepSpotlight(-1),
  Escape: () => stepSpotlight(null),
};

/** `source(width)` gives the SVG text. */
export async function showChart(source) {
  fetchChart = source;
  zoom = 1;
  stepSpotlight(null);
  byId("find").value = "";
  byId("paper-chart").replaceChildren();
  // If the new chart fails, the old one must not stand beside the new figures.
  await redraw().catch((error) => {
    view.replaceChildren();
    throw error;
  });
  const text = await source(PAPER_WIDTH);
  if (source === fetchChart) byId("paper-chart").replaceChildren(forPaper(parse(text)));
}

const parse = (text) => new DOMParser().parseFromString(text, "image/svg+xml").documentElement;

/** Paper has its own chart, whatever the zoom, and that its own hatching: one in a hidden chart paints nothing. */
function forPaper(chart) {
  const { id } = chart.querySelector("pattern");
  chart.querySelector("pattern").id = `${id}-paper`;
  for (const hatched of chart.querySelectorAll(`[fill="url(#${id})"]`)) hatched.setAttribute("fill", `url(#${id}-paper)`);
  chart.querySelector(".heading").remove();
  const { width, height } = chart.viewBox.baseVal;
  chart.setAttribute("viewBox", `0 ${HEADING_HEIGHT} ${width} ${height - HEADING_HEIGHT}`);
  return chart;
}

function zoomTo(factor, clientX) {
  const next = Math.min(MOST_ZOOM, Math.max(1, factor));
  if (next === zoom) return;
  zoom = next;
  const lit = view.querySelector(".lit rect")?.getBoundingClientRect();
  const { left, right } = view.getBoundingClientRect();
  const focus = clientX ?? (lit && lit.left > left && lit.left < right ? lit.left : (left + right) / 2);
  anchor = focus - left;
  attempt("The chart cannot be drawn", redraw);
}

const wantedWidth = () => Math.min(WIDEST, Math.max(NARROWEST, view.clientWidth) * zoom);

/** One request at a time; what changes meanwhile is drawn by the next. */
function redraw() {
  outdated = true;
  byId("zoom").value = `${zoom}×`;
  byId("zoom-in").ariaDisabled = zoom === MOST_ZOOM;
  byId("zoom-out").ariaDisabled = byId("zoom-fit").ariaDisabled = zoom === 1;
  drawing ??= drawUntilCurrent().finally(() => {
    drawing = anchor = null;
    view.ariaBusy = false;
  });
  return drawing;
}

async function drawUntilCurrent() {
  view.ariaBusy = true;
  let text;
  while (outdated) {
    outdated = false;
    text = await fetchChart(wantedWidth());
  }
  const chart = parse(text);
  const offset = anchor ?? view.clientWidth / 2;
  const before = plot();
  const share = before && (view.scrollLeft + offset - before.x) / before.width;
  view.replaceChildren(chart, stickyNames(chart));
  view.scrollLeft = before ? plot().x + share * plot().width - offset : 0;
  spotlightOn(chart);
}

const plot = () => view.querySelector(".lane")?.getBBox();

/** Moves the names of the rows to a layer that stays in sight while the bars scroll. */
function stickyNames(chart) {
  const layer = document.createElementNS(chart.namespaceURI, "svg");
  for (const name of ["height", "viewBox", "font-family", "font-size"]) {
    layer.setAttribute(name, chart.getAttribute(name));
  }
  layer.setAttribute("preserveAspectRatio", "xMinYMin slice");
  layer.setAttribute("width", NARROWEST);
  layer.classList.add("names");
  layer.append(chart.querySelector(".fixed"));
  return layer;
}
