// The scrolling window on the chart. It draws only what is in sight and a margin around that.

import { html, nothing, render } from "../common/dom.js";
import { AXIS_HEIGHT, axisView, columnsOf, cornerView, frameOf, namesView, rowsView } from "./picture.js";
import { Scale } from "./scale.js";
import { within } from "./spans.js";

// Of the window's size, on each side.
const MARGIN = 0.4;
// A browser scrolls no farther than some millions of pixels.
const WIDEST = 4_000_000;
const BEYOND_THE_END = 1.02;
const REST_MILLISECONDS = 120;
const REVEAL_MARGIN = 40;
const PANEL_MARGIN = 16;

/** What is shown and how: `{ model, colouring, now, folds, scale }`. */
export const look = { model: null };
/** The pixels of the whole chart that can be seen. */
export const sight = { left: 0, right: 0, top: 0, bottom: 0 };

export const scroller = Object.assign(document.createElement("div"), { id: "chart", tabIndex: 0, role: "application", ariaLabel: "Gantt chart" });

let columns, frame, resting;
let width = 0;
let overlay = () => nothing;
let onScroll = () => {};

const part = (name) => scroller.querySelector(`.${name}`);
const roomForRows = () => Math.max(100, scroller.clientWidth - columns.width);

export const wholePlan = () => ({ from: 0, to: look.model.makespan * BEYOND_THE_END });
export const rangeInSight = () => ({ from: look.scale.time(sight.left), to: look.scale.time(sight.right) });

/** `drawOverlay(frame)` gives what lies over the rows. */
export function setUpViewport(drawOverlay, whenScrolled, whenResized) {
  [overlay, onScroll] = [drawOverlay, whenScrolled];
  render(
    html`<div class="panes" aria-hidden="true">
      <svg class="gantt corner"></svg><div class="axis"><svg class="gantt ruler"></svg></div>
      <svg class="gantt names"></svg><div class="plot"><svg class="gantt rows"></svg><svg class="gantt overlay"></svg></div>
    </div>`,
    scroller,
  );
  scroller.onscroll = follow;
  const hasOtherWidth = () => look.model && scroller.clientWidth && (!columns || roomForRows() !== sight.right - sight.left);
  // A frame later, since to change a size while sizes are being reported is an error.
  new ResizeObserver(() => requestAnimationFrame(() => (hasOtherWidth() ? whenResized() : follow()))).observe(scroller);
}

export function scaleFor({ from, to }, pixels) {
  const { model: { clock, makespan }, folds } = look;
  const rate = Scale.rateFor(from, to, pixels, folds, clock.hours(1));
  return new Scale(Math.min(rate, WIDEST / makespan), folds, clock.hours(1));
}

/** Fills the window with that time. */
export function showRange(range) {
  columns = columnsOf(look.model, scroller.clientWidth);
  // Its height decides whether a scroll bar takes some of the width.
  part("panes").style.gridTemplateRows = `${AXIS_HEIGHT}px ${look.model.height}px`;
  look.scale = scaleFor(range, roomForRows());
  width = 0;
  scrollTo(look.scale.x(range.from));
  draw();
}

/** The chart grows if that is beyond its end. */
export function scrollTo(left) {
  const start = Math.round(Math.max(0, left));
  width = Math.floor(Math.max(width, look.scale.x(wholePlan().to), start + roomForRows()));
  part("panes").style.gridTemplateColumns = `${columns.width}px ${width}px`;
  scroller.scrollLeft = start;
  measure();
}

function measure() {
  const { scrollLeft, scrollTop, clientHeight } = scroller;
  const left = Math.round(scrollLeft);
  Object.assign(sight, { left, right: left + roomForRows(), top: scrollTop, bottom: scrollTop + clientHeight - AXIS_HEIGHT });
}

function follow() {
  if (!look.model || !frame || !scroller.clientWidth || roomForRows() !== sight.right - sight.left) return;
  measure();
  const isDrawn = frame.left <= sight.left && sight.right <= frame.right && frame.top <= sight.top && Math.min(sight.bottom, look.model.height) <= frame.bottom;
  if (isDrawn) drawAxis();
  else draw();
  onScroll();
  // The labels of bars that are cut off move into sight.
  clearTimeout(resting);
  resting = setTimeout(() => look.model && frame.sight.left !== sight.left && draw(), REST_MILLISECONDS);
}

export function draw() {
  const [across, down] = [sight.right - sight.left, sight.bottom - sight.top].map((size) => Math.round(MARGIN * size));
  const edges = {
    left: Math.max(0, sight.left - across),
    right: Math.min(width, sight.right + across),
    top: Math.max(0, Math.round(sight.top - down)),
    bottom: Math.min(look.model.height, Math.round(sight.bottom + down)),
  };
  frame = frameOf(look, edges, { ...sight });
  for (const name of ["rows", "overlay"]) place(name, edges);
  place("ruler", { ...edges, top: 0, bottom: AXIS_HEIGHT });
  render(cornerView(look.model, columns), part("corner"));
  render(namesView(frame.rows, columns), part("names"));
  render(rowsView(frame, "hatching"), part("rows"));
  drawAxis();
  drawOverlay();
}

function place(name, { left, right, top, bottom }) {
  part(name).setAttribute("viewBox", `${left} ${top} ${right - left} ${bottom - top}`);
  Object.assign(part(name).style, { left: `${left}px`, top: `${top}px`, width: `${right - left}px`, height: `${bottom - top}px` });
}

const drawAxis = () => render(axisView({ ...frame, sight }), part("ruler"));

export const drawOverlay = () => render(overlay(frame), part("overlay"));

/** A pointer's place in pixels of the whole chart. */
export function pointOf({ clientX, clientY }) {
  const { left, top } = part("plot").getBoundingClientRect();
  return { x: clientX - left, y: clientY - top };
}

/** Where a point of the chart is on the screen. */
export function onScreen(x, y) {
  const { left, top } = part("plot").getBoundingClientRect();
  return { left: left + x, top: top + y };
}

export const isInSight = ({ x, y }) => x >= sight.left && x <= sight.right && y >= sight.top && y <= sight.bottom;

/** The piece at a point, or else the nearest within so many pixels. */
export function pieceAt(point, reach = 2) {
  const { model, scale } = look;
  const row = isInSight(point) && model.rows.find(({ top, bottom }) => point.y >= top && point.y <= bottom);
  const near = within(row?.pieces ?? [], scale.time(point.x - reach), scale.time(point.x + reach));
  const time = scale.time(point.x);
  return near.find(({ start, end }) => start <= time && time < end) ?? near.at(-1) ?? null;
}

/** Scrolls the chart and the page until the start of a piece can be seen. */
export function reveal({ machine, start }) {
  const [x, row] = [look.scale.x(start), look.model.machines.get(machine)];
  if (row.top < sight.top || row.bottom > sight.bottom) scroller.scrollTop = row.middle - (sight.bottom - sight.top) / 2;
  const isBeforeEnd = x < look.scale.x(wholePlan().to);
  const wanted = x - roomForRows() / 3;
  const isHidden = x < sight.left || x > sight.right - REVEAL_MARGIN;
  if (isHidden) scrollTo(isBeforeEnd ? Math.min(wanted, width - roomForRows()) : wanted);
  follow();
  markAtHand()?.scrollIntoView({ block: "nearest", inline: "nearest" });
  uncover();
}

const markAtHand = () => part("ghost") ?? part("at-hand");

/** Scrolls the page if the panel at the foot of the screen has come to lie over the operation at hand. */
export function uncover() {
  const [mark, panel] = [markAtHand(), document.querySelector(".chart-panel")].map((node) => node?.getBoundingClientRect());
  const bottom = Math.min(mark?.bottom + PANEL_MARGIN, scroller.getBoundingClientRect().bottom);
  if (bottom > panel.top && mark.top < innerHeight) scrollBy(0, bottom - panel.top);
}
