// Explains the colours and the marks that the chart uses, and no others.

import { html, nothing } from "../common/dom.js";
import { number } from "../common/format.js";
import { lateOutline, pinOutline } from "./bars.js";
import { hatchingView } from "./picture.js";
import { box, svg } from "./shapes.js";

const MOST_COLOURS = 20;
const WHOLE = box(0, 1, 20, 13);

export function legendView({ model, scale, colouring }, hatching) {
  const steps = [...model.orders.values()].flatMap((order) => order.steps);
  const used = new Set(steps.map(colouring.of));
  const colours = colouring.key.filter(([colour]) => used.has(colour));
  const inRows = (has) => model.rows.some(has);
  const mark = (kind, outline = WHOLE) => svg`<path class=${kind} d=${outline}></path>`;
  const marks = [
    [steps.some(({ setups }) => setups.length), "set-up", mark("setups", box(0, 5, 20, 5))],
    [steps.some(({ order }) => order.lateBy), "late order", [mark("closed"), mark("late", lateOutline(0, 1, 20))]],
    [steps.some(({ pin }) => pin), "pinned", mark("pin", pinOutline(10, 3))],
    [inRows(({ closed, use, down }) => closed.length || (use && down.length)), "off shift", mark("closed")],
    [inRows(({ pieces, down }) => pieces && down.length), "down", svg`${hatchingView(hatching)}<path fill="url(#${hatching})" d=${WHOLE}></path>`],
    [scale.folds.length, "closed hours, folded", mark("closed-folds", box(6, -1, 8, 17))],
    [inRows(({ use }) => use), "units in use", mark("use")],
  ];
  const item = (label, sample) => html`<li><svg class="gantt" width="20" height="15" aria-hidden="true">${sample}</svg>${label}</li>`;
  return html`<ul class="chart-legend" aria-label="Legend">
    ${colours.slice(0, MOST_COLOURS).map(([colour, label]) => item(label, svg`<path fill=${colour} d=${WHOLE}></path>`))}
    ${colours.length > MOST_COLOURS ? html`<li>and ${number(colours.length - MOST_COLOURS)} more</li>` : nothing}
    ${marks.filter(([isUsed]) => isUsed).map(([, label, sample]) => item(label, sample))}
  </ul>`;
}
