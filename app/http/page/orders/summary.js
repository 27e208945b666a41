// What was read: the size of the line, the warnings, and the capacities to check.

import { call } from "../common/api.js";
import { Clock } from "../common/clock.js";
import { clearDesk, desk, status } from "../common/desk.js";
import { byId, html, listItems, render, save, show } from "../common/dom.js";
import { attempt, clearError } from "../common/errors.js";
import { count, number } from "../common/format.js";
import { idOf, isRouted, testersOf } from "../common/request.js";
import { editedRequest, makeEdit } from "../changes/pending.js";
import { plantAside } from "../plant/keeping.js";
import { saveHandover } from "./handover.js";
import { refreshWarnings, stopReading } from "./opening.js";

export const fileStem = () => desk.source.name.replace(/\.\w+$/, "");

export function setUpSummary() {
  byId("workbook").onclick = () =>
    attempt("The workbook cannot be downloaded", async () => {
      // Once there is a plan, the one before it is of no use to anybody.
      const json = { ...editedRequest(), ...(desk.plan && { previous: null }) };
      const reply = await call("workbook", { json, accept: "*/*" });
      save(await reply.blob(), `${fileStem()}-orders.xlsx`);
    });
  byId("hand-over").onclick = () => saveHandover(fileStem());
  byId("close").onclick = () => {
    if (desk.plan && !confirm("Close these orders? Your changes and the plan are removed from this tab. The plant stays.")) return;
    stopReading();
    clearError();
    clearDesk(plantAside());
    byId("choose").focus();
  };
}

export function showSummary() {
  const { source, plan } = desk;
  const request = editedRequest();
  render(request ? describe(source, request) : absence(source), byId("loaded"));
  const warnings = source?.warnings ?? [];
  show("warnings", warnings.length && listItems(warnings));
  render((request?.resources ?? []).map(capacityField), byId("capacities"));
  byId("solve-controls").disabled = byId("workbook").hidden = byId("hand-over").hidden = !request;
  byId("close").hidden = !source;
  byId("solve").textContent = plan ? "Plan afresh" : "Solve";
  byId("solve").classList.toggle("primary", !plan);
  // Not `disabled`, which would take the keyboard's focus away.
  byId("solve").ariaDisabled = byId("compare").ariaDisabled = status.busy;
}

function absence(source) {
  if (!source) return "Choose a file or an example.";
  return status.reading ? `Reading ${source.name}…` : `${source.name} cannot be read yet.`;
}

function describe({ name, summary }, request) {
  const clock = new Clock(request);
  const due = request.jobs.filter((job) => job.due != null).length;
  const orders = count(request.jobs.length, "order") + (due ? ` (${number(due)} with a due date)` : "");
  const [machines, testers] = [request.machines.length, testersOf(request).length];
  const line = request.jobs.some(isRouted) ? count(machines + testers, "machine") : `${count(machines, "machine")} at stage 1, ${testers} at stage 2`;
  const start = clock.hasDates ? `, from ${clock.show(0)}` : "";
  return html`<strong>${summary ?? name}</strong>. ${orders}, ${line}${start}.`;
}

function capacityField(resource) {
  const id = idOf(resource);
  const set = ({ target }) => {
    if (!target.reportValidity()) return;
    const units = target.valueAsNumber;
    makeEdit({ kind: "capacity", id, units, text: `The capacity of ${id} is ${units}` });
    refreshWarnings();
  };
  return html`<label>Capacity of ${id}
    <input type="number" min="0" step="1" required ?readonly=${status.busy} .value=${String(resource.capacity)} @change=${set}>
  </label>`;
}
