// The editor's operators and tools, and where they are needed.

import { html, nothing } from "../common/dom.js";
import { addButton, amountInput, calendarSelect, freeName, numberInput, removeButton, textInput } from "./inputs.js";

function resourceCard(resource, draft) {
  const { id, needs, isUsed } = resource;
  const need = (centre) =>
    html`<label>${centre.name} ${amountInput(needs.get(centre), (units) => needs.set(centre, units), `${id} needed at ${centre.name}`, { placeholder: "0" })}</label>`;
  return html`<div class="part">
    <div class="row bottom">
      <label>Name ${textInput(resource, "id", `Name of ${id}`, { readonly: isUsed })}</label>
      <label>How many ${numberInput(resource, "capacity", `How many of ${id}`)}</label>
      <label>Shifts ${calendarSelect(resource, draft, `Shifts of ${id}`, "Always there")}</label>
      <span class="end">${isUsed ? nothing : removeButton(draft.resources, resource, id)}</span>
    </div>
    <fieldset>
      <legend>How many does a running machine need?${isUsed ? " An operation that names its own keeps those." : ""}</legend>
      <div class="row bottom">${draft.centres.map(need)}</div>
    </fieldset>
  </div>`;
}

function addResource({ resources }) {
  resources.push({
    id: freeName(
      "operator",
      resources.map(({ id }) => id),
    ),
    capacity: 1,
    calendar: null,
    needs: new Map(),
  });
}

export const resourcesSection = (draft) => html`
  <p class="muted">List what is scarce besides the machines, such as operators, setters or a crane. The plan never uses more than there are.</p>
  ${draft.resources.map((resource) => resourceCard(resource, draft))}
  <div>${addButton("Add operators or tools", () => addResource(draft))}</div>`;
