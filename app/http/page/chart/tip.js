// The note beside the bar that is pointed at or moved.

import { html, render } from "../common/dom.js";
import { look, onScreen, sight } from "./viewport.js";
import { dueText, pieceText, pinText, traitsText } from "./wording.js";

const DISTANCE = 8;

export const tip = Object.assign(document.createElement("div"), { id: "job-details", hidden: true });

export const hideTip = () => (tip.hidden = true);

/** Below the row of the piece, or above it where the screen ends. */
export function showTip([first, ...others], { machine, start }) {
  render([html`<strong>${first}</strong>`, others.filter(Boolean).map((line) => html`<div>${line}</div>`)], tip);
  tip.hidden = false;
  const row = look.model.machines.get(machine);
  const { left, top } = onScreen(Math.max(sight.left, look.scale.x(start)), row.bottom + DISTANCE);
  const { clientWidth, clientHeight } = document.documentElement;
  const fitsBelow = top + tip.offsetHeight < clientHeight;
  const x = Math.max(DISTANCE, Math.min(left, clientWidth - tip.offsetWidth - DISTANCE));
  tip.style.translate = `${Math.round(x)}px ${Math.round(fitsBelow ? top : top - row.height - 2 * DISTANCE - tip.offsetHeight)}px`;
}

export function describe(piece) {
  const [{ clock }, { operation }] = [look.model, piece];
  const { order } = operation;
  showTip([pieceText(piece, clock), traitsText(order), pinText(operation, clock), dueText(order, clock), order.whyLate], piece);
}
