// One dialog for every form that changes the orders.

import { byId, html, nothing, render } from "../common/dom.js";
import { Problem } from "../common/errors.js";
import { makeEdit } from "./pending.js";

/**
 * `fields(form)` gives the content, again after every change. `edits(form)` gives or resolves to the edits to make,
 * or throws a `Problem` that is shown in place.
 */
export function askForEdits({ title, fields, action, extra = nothing, edits }) {
  const dialog = byId("edit-dialog");
  const form = document.createElement("form");
  const draw = (fault) =>
    render(
      html`<h2 id="edit-title">${title}</h2>
        ${fields(form.elements)}
        <p class="fault" role="alert" ?hidden=${!fault}>${fault}</p>
        <div class="row">
          <button class="primary">${action}</button>
          <button type="button" @click=${() => dialog.close()}>Cancel</button>
          ${extra}
        </div>`,
      form,
    );
  form.onchange = () => draw(form.querySelector(".fault").textContent);
  form.onsubmit = async (event) => {
    event.preventDefault();
    try {
      const made = await edits(form.elements);
      // It may have been cancelled, or sent twice, in the meantime.
      if (dialog.open && form.isConnected) closeWith(...made);
    } catch (error) {
      if (!(error instanceof Problem)) throw error;
      draw(error.message);
    }
  };
  draw();
  dialog.replaceChildren(form);
  dialog.showModal();
}

/** For a button that makes its own edit. */
export function closeWith(...edits) {
  if (edits.length) makeEdit(...edits);
  byId("edit-dialog").close();
}

/** A date and time on the plant's clock, or a number where the orders have no start. */
export const momentField = (clock, label, name, time, required = false) =>
  html`<label>${label}${clock.hasDates ? "" : ` (${clock.symbol})`}
    <input name=${name} type=${clock.hasDates ? "datetime-local" : "number"} value=${clock.field(time)} ?required=${required}
      step=${clock.hasDates ? (clock.symbol === "s" ? 1 : 60) : "any"} max=${clock.hasDates ? "9000-01-01T00:00" : 1e9}>
  </label>`;

/** A day, and an hour unless it is the end of that day. */
export function dueFields(clock, time, required = false) {
  if (!clock.hasDates) return momentField(clock, "Due", "due", time, required);
  const isEndOfDay = time !== null && clock.isMidnight(time);
  const [day, hour] = clock.field(isEndOfDay ? time - clock.hours(1) : time).split("T");
  return html`<label>Due <input name="due" type="date" value=${day} max="9000-01-01" ?required=${required}></label>
    <label>At (empty for the end of that day)
      <input name="due_hour" type="time" step=${clock.symbol === "s" ? 1 : 60} value=${isEndOfDay ? "" : (hour ?? "")}>
    </label>`;
}

export function dueIn(form, clock) {
  if (!clock.hasDates || !form.due.value) return clock.fromField(form.due.value);
  const time = clock.fromField(`${form.due.value}T${form.due_hour.value || "12:00"}`);
  return form.due_hour.value ? time : clock.nextMidnight(time);
}

export const numberField = (label, name, value, required = false) =>
  html`<label>${label} <input name=${name} type="number" min="0" step="any" value=${value ?? ""} ?required=${required}></label>`;

export const numberIn = (input) => (input.value === "" ? null : input.valueAsNumber);

export const isChanged = (input) => Boolean(input) && input.value !== input.defaultValue;
