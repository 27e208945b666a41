// The editor's work centres and their machines.

import { html, nothing } from "../common/dom.js";
import { addButton, calendarSelect, freeName, removeButton, textInput } from "./inputs.js";

function addMachine(centre, draft) {
  const [first] = centre.machines;
  // A work centre of several machines cannot share its name with one of them.
  if (first.id === centre.name) first.id = `${centre.name}-1`;
  const taken = draft.centres.flatMap(({ machines }) => machines.map(({ id }) => id));
  let place = centre.machines.length + 1;
  while (taken.includes(`${centre.name}-${place}`)) place += 1;
  centre.machines.push({ id: `${centre.name}-${place}`, calendar: centre.machines.at(-1).calendar });
}

function addCentre({ centres, calendars }) {
  const name = freeName(
    "Work centre",
    centres.map((centre) => centre.name),
  );
  centres.push({ name, list: "machines", machines: [{ id: name, calendar: calendars[0] ?? null }] });
}

function centreRows(centre, draft) {
  const { name, machines, isUsed } = centre;
  const renameMachine = (old) => machines.filter(({ id }) => id === old).forEach((machine) => (machine.id = centre.name));
  const remove = (machine) => {
    if (machines.length > 1) return removeButton(machines, machine, machine.id);
    return isUsed ? nothing : removeButton(draft.centres, centre, name);
  };
  const row = (machine, at) => html`<tr>
    <td>${at ? nothing : textInput(centre, "name", `Name of the work centre ${name}`, { readonly: isUsed, after: renameMachine })}</td>
    <td>${textInput(machine, "id", `Name of the machine ${machine.id}`)}</td>
    <td>${calendarSelect(machine, draft, `Shifts of ${machine.id}`, "Round the clock")}</td>
    <td>${remove(machine)}</td>
    <td>
      ${
        at < machines.length - 1
          ? nothing
          : html`<button type="button" class="link" aria-label="Add a machine to ${name}"
            @click=${() => addMachine(centre, draft)}>Add a machine</button>`
      }
    </td>
  </tr>`;
  return html`<tbody>${machines.map(row)}</tbody>`;
}

export const centresSection = (draft) => html`
  <p class="muted">A work centre has the name that your export uses. Any of its machines can run an operation that is meant for it.</p>
  <div class="scrolls"><table class="grouped">
    <thead><tr><th scope="col">Work centre</th><th scope="col">Machine</th><th scope="col">Shifts</th><td colspan="2"></td></tr></thead>
    ${draft.centres.map((centre) => centreRows(centre, draft))}
  </table></div>
  <div class="row">${addButton("Add a work centre", () => addCentre(draft))}</div>`;
