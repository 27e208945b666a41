// Inputs that write straight into a part of the draft. The editor draws again after every change and click.

import { html } from "../common/dom.js";

export const textInput = (item, field, label, { readonly = false, after } = {}) =>
  html`<input aria-label=${label} maxlength="200" autocomplete="off" ?readonly=${readonly} .value=${item[field]}
    title=${readonly ? "The orders call it by this name" : ""}
    @change=${({ target }) => {
      const old = item[field];
      item[field] = target.value.trim();
      after?.(old);
    }}>`;

/** `type` is `date` or `time`. */
export const clockInput = (type, item, field, label) =>
  html`<input type=${type} aria-label=${label} max=${type === "date" ? "9000-01-01" : ""} .value=${item[field]}
    @change=${({ target }) => (item[field] = target.value)}>`;

/** `set` gets null for an empty one. */
export const amountInput = (value, set, label, { step = "1", placeholder = "" } = {}) =>
  html`<input type="number" min="0" step=${step} aria-label=${label} placeholder=${placeholder} .value=${String(value ?? "")}
    @change=${({ target }) => set(target.value === "" ? null : target.valueAsNumber)}>`;

export const numberInput = (item, field, label, options) =>
  amountInput(item[field], (value) => (item[field] = value), label, options);

export const calendarSelect = (item, { calendars }, label, none) =>
  html`<select aria-label=${label} @change=${({ target }) => (item.calendar = calendars[target.selectedIndex - 1] ?? null)}>
    ${[null, ...calendars].map((calendar) => html`<option .selected=${calendar === item.calendar}>${calendar ? calendar.id : none}</option>`)}
  </select>`;

export const tick = (set, member, label, disabled = false) =>
  html`<label class="inline">
    <input type="checkbox" ?disabled=${disabled} .checked=${set.has(member)}
      @change=${({ target }) => (target.checked ? set.add(member) : set.delete(member))}>
    ${label}
  </label>`;

export const removeButton = (list, item, label, after) =>
  html`<button type="button" class="link" aria-label="Remove ${label}"
    @click=${() => (list.splice(list.indexOf(item), 1), after?.())}>Remove</button>`;

export const addButton = (label, add) => html`<button type="button" @click=${add}>${label}</button>`;

/** `name`, or else the first of `name 2`, `name 3` and so on that is free. */
export function freeName(name, taken) {
  let free = name;
  for (let copy = 2; taken.includes(free); copy += 1) free = `${name} ${copy}`;
  return free;
}
