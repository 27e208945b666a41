// The chosen order: what it is, why it is late, and the form that pins its operations. Below it, what a pin cost.

import { pastNote } from "../answers/asking.js";
import { desk, status, undo } from "../common/desk.js";
import { html, nothing, render } from "../common/dom.js";
import { momentField } from "../changes/dialog.js";
import { outcomeLine } from "../changes/outcome.js";
import { pendingNow } from "../changes/pending.js";
import { choose, chosenJob, chosenStage, jobLink } from "../plan/spotlight.js";
import { machinesFor } from "./moving.js";
import { isJustPinned, objectionTo, pin, unpin } from "./pins.js";
import { look, scroller } from "./viewport.js";
import { dueText, stepName, pinText, placeText, traitsText } from "./wording.js";

export const panel = Object.assign(document.createElement("div"), { className: "chart-panel" });

let inForm = null;

export const chosenOrder = () => look.model?.orders.get(chosenJob());

export function chosenOperation() {
  const steps = chosenOrder()?.steps;
  return steps?.find(({ stage }) => stage === chosenStage()) ?? steps?.[0];
}

export function showChosen() {
  const [order, operation] = [chosenOrder(), chosenOperation()];
  render([order ? orderView(order, operation) : nothing, html`<div id="pin-cost" role="status">${isJustPinned() ? costView() : nothing}</div>`], panel);
  // A field that has been typed in no longer follows its attributes.
  if (operation !== inForm) panel.querySelector("form")?.reset();
  inForm = operation;
}

/** For a button that is gone once it has been pressed. */
const thenToChart = (action) => () => {
  if (status.busy) return;
  scroller.focus({ preventScroll: true });
  action();
};

const costView = () =>
  html`<div class="row">
    <p class="grows">${outcomeLine(desk.plan.outcome)}</p>
    <button type="button" aria-disabled=${status.busy} @click=${thenToChart(undo)}>Undo that</button>
  </div>`;

function orderView(order, operation) {
  const { clock, orders } = look.model;
  const parts = order.after.filter((id) => orders.has(id));
  return html`<section id="chosen-order" aria-label="The chosen order">
    <p>
      <strong>${order.id}</strong> <span class="muted traits">${traitsText(order)}</span>
      <span class=${order.lateBy ? "worse" : ""}>${dueText(order, clock)}</span>
      ${parts.length ? html`It waits for ${parts.map((id, at) => html`${at ? ", " : ""}${jobLink(id)}`)}.` : nothing}
      ${order.whyLate ? html`<span class="why-late">${order.whyLate}</span>` : nothing}
    </p>
    <button type="button" class="link" aria-label="Choose no order" @click=${thenToChart(() => choose(null))}>Close</button>
    ${operation ? pinForm(operation, clock) : nothing}
  </section>`;
}

function pinForm(operation, clock) {
  const { order, pieces: [first] } = operation;
  const objection = objectionTo(operation);
  const option = (value, label, isChosen) => html`<option value=${value} ?selected=${isChosen}>${label}</option>`;
  const stepOption = (step) => option(step.stage, `${stepName(step)}: ${placeText(step, clock)}`, step === operation);
  const chooseStep = ({ target }) => choose(order.id, { stage: Number(target.value), reveals: true });
  const submit = (event) => {
    event.preventDefault();
    const { machine, start } = event.target.elements;
    // The field shows no seconds, so one that is untouched stands for the very start that the plan has.
    const time = start.value === start.defaultValue ? first.start : clock.fromField(start.value);
    start.setCustomValidity(time !== null && time < pendingNow() ? `Choose ${clock.show(pendingNow())} or later.` : "");
    if (start.reportValidity() && !objection) pin(operation, machine.value, time);
  };
  return html`<form class="row" @submit=${submit} @input=${({ target }) => target.setCustomValidity("")}>
    <label>Operation <select @change=${chooseStep}>${order.steps.map(stepOption)}</select></label>
    <label>Run on <select name="machine">${machinesFor(operation).map((id) => option(id, id, id === first.machine))}</select></label>
    ${momentField(clock, "Start", "start", first.start)}
    <button aria-disabled=${Boolean(objection)}>Pin</button>
    ${operation.pin ? html`<button type="button" aria-disabled=${status.busy} @click=${thenToChart(() => unpin([operation]))}>Unpin</button>` : nothing}
    <span class="muted grows">${objection ?? (pinText(operation, clock) || "An empty start pins only the machine.")}</span>
    ${pastNote() ? html`<span class="note">${pastNote()}</span>` : nothing}
  </form>`;
}
