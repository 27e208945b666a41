// Draws what lies over the chart: an order's path through the work centres, and an operation that is being moved.

import { nothing } from "../common/dom.js";
import { barOf, marksView, setupOutline, singleBars } from "./bars.js";
import { box, placeOf, round, svg } from "./shapes.js";

const LEAST_BEND = 14;

/** All else fades behind a `chosen` order, in which `operation` is the one at hand. */
export function pathView(order, frame, { chosen, operation }) {
  const { model, scale, colouring, left, right, top, bottom, from, to } = frame;
  const barsOf = (pieces) => pieces.filter(({ start, end }) => end >= from && start <= to).map((piece) => barOf(piece, frame));
  const bars = barsOf(order.steps.flatMap(({ pieces }) => pieces));
  const parts = order.after.map((id) => model.orders.get(id)?.steps.at(-1)).filter((last) => last && order.steps.length);
  const partBars = barsOf(parts.flatMap(({ pieces }) => pieces));
  const link = (before, next) => {
    const [last, first] = [before.pieces.at(-1), next.pieces[0]];
    const [x1, x2] = [scale.x(last.end), scale.x(first.start)].map(round);
    const [y1, y2] = [last, first].map(({ machine }) => model.machines.get(machine).middle);
    const bend = Math.max(LEAST_BEND, Math.min(3 * LEAST_BEND, (x2 - x1) / 2));
    return `M${x1} ${y1}C${x1 + bend} ${y1} ${x2 - bend} ${y2} ${x2} ${y2}`;
  };
  const atHand = bars.filter(({ piece }) => piece.operation === operation);
  return svg`${chosen ? svg`<path class="veil" d=${box(left, top, right - left, bottom - top)}></path>` : nothing}
    ${order.due === null ? nothing : dueView(order, frame)}
    <path class="setups" d=${barsOf(order.steps.flatMap(({ setups }) => setups)).map(setupOutline).join("")}></path>
    <path class="links" d=${order.steps.slice(1).map((step, at) => link(order.steps[at], step)).join("")}></path>
    <path class="links of-parts" d=${parts.map((last) => link(last, order.steps[0])).join("")}></path>
    ${singleBars(partBars, colouring)}
    <path class="at-hand" d=${atHand.map(({ row, x, width }) => box(x, row.top, width, row.height)).join("")}></path>
    <g class="lit" data-job=${order.id}>${singleBars(bars, colouring)}</g>
    ${marksView([...bars, ...partBars], frame)}`;
}

function dueView({ due, lateBy }, { scale, top, bottom, sight }) {
  const x = round(scale.x(Math.max(0, due)));
  return svg`<g class=${lateBy ? "due missed" : "due"}><path d="M${x} ${top}V${bottom}"></path><text x=${x + 4} y=${sight.top + 14}>due</text></g>`;
}

/** The machines that cannot take it are veiled. */
export function moveView({ operation, machine, spans }, frame) {
  const { model, rows, left, right, colouring } = frame;
  const row = model.machines.get(machine);
  const barred = rows.filter(({ id, pieces }) => !pieces || !operation.times.has(id));
  const ghost = spans.map((span) => placeOf(span, frame)).map(({ x, width }) => box(x, row.top, Math.max(2, width), row.height));
  return svg`<path class="veil" d=${barred.map(({ top, height }) => box(left, top - 1, right - left, height + 2)).join("")}></path>
    ${pathView(operation.order, frame, { operation })}
    <path class="ghost" fill=${colouring.of(operation)} d=${ghost.join("")}></path>`;
}
