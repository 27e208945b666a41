// Each operation's times as inputs.

import { html, nothing } from "../common/dom.js";
import { Problem } from "../common/errors.js";
import { isSkipped, operationLabel, operationName } from "../common/routing.js";

const placesOf = ({ times }) => Object.keys(times).filter((place) => times[place] !== null);

/** Those before the operation `from`, counted from 1, are done and left out. */
export function timeFields(operations, clock, from = 1) {
  const field = (step, stage) => (place, at) =>
    html`<label class="inline"><span><span class="unseen">Time </span>on ${place}</span> <input name="time-${stage}-${at}"
      type="number" min="0" step="any" value=${step.times[place]}></label>`;
  const row = (step, at) =>
    at + 1 < from || isSkipped(step)
      ? nothing
      : html`<div class="operation" role="group" aria-label=${operationName(step, at + 1)}>
          <span>${operationLabel(step, at + 1)}</span><div class="row">${placesOf(step).map(field(step, at + 1))}</div>
        </div>`;
  return html`<fieldset class="stack">
    <legend>Times for the whole order, in ${clock.symbol}. Empty a machine's time to rule it out.</legend>
    ${operations.map(row)}
  </fieldset>`;
}

/** The `times` of each operation, as typed in `container`. */
export const timesIn = (container, operations) =>
  operations.map((step, at) => {
    const inputs = placesOf(step).map((place, index) => [place, container.querySelector(`[name=time-${at + 1}-${index}]`)]);
    if (!inputs[0][1]) return step.times;
    const typed = inputs.filter(([, input]) => input.value !== "").map(([place, input]) => [place, input.valueAsNumber]);
    if (!typed.length) throw new Problem(`Give ${operationName(step, at + 1)} a time on at least one machine; 0 skips it.`);
    return Object.fromEntries(typed);
  });
