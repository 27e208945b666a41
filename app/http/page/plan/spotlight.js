// The order that the planner has chosen, in the chart or in a list, and which of its operations is at hand.

import { html } from "../common/dom.js";

let chosen = { id: null, stage: null };
const listeners = [];

export const chosenJob = () => chosen.id;

/** Null stands for the first that has work. */
export const chosenStage = () => chosen.stage;

export const whenChosen = (listener) => listeners.push(listener);

/** An `id` of null chooses none. With `reveals`, the chart scrolls to it. */
export function choose(id, { stage = null, reveals = false } = {}) {
  chosen = { id, stage };
  for (const listener of listeners) listener({ reveals });
}

/** A job's id as a button that shows it in the chart. */
export const jobLink = (id, stage = null) =>
  html`<button type="button" class="link" title="Show it in the chart" @click=${() => choose(id, { stage, reveals: true })}>${id}</button>`;
