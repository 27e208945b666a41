// The forms for what happens on the floor: time passes, and machines and people are away.

import { Clock } from "../common/clock.js";
import { desk } from "../common/desk.js";
import { html, nothing } from "../common/dom.js";
import { Problem } from "../common/errors.js";
import { equipmentOf, idOf } from "../common/request.js";
import { askForEdits, closeWith, momentField, numberIn } from "./dialog.js";
import { editedRequest, hasNewBase, pendingNow } from "./pending.js";

const GROUPS = { machines: "Machines", stage2_machines: "Stage 2", resources: "Operators and tools" };
const USUAL_HOURS = 4;
const MOST_LISTED = 8;

export function setNow() {
  const clock = new Clock(desk.base);
  const present = clock.hasDates ? clock.time(new Date().toISOString()) : 0;
  const isUnderWay = present > 0 && present < desk.plan.result.makespan;
  askForEdits({
    title: "What time is it now?",
    action: "Set",
    fields: () => html`<p>What the plan has before this time counts as done, and the new plan starts from there.</p>
      ${momentField(clock, "Now", "now", pendingNow() || (isUnderWay ? present : 0), true)}`,
    edits(form) {
      const at = clock.fromField(form.now.value);
      if (hasNewBase()) throw new Problem("The file has been read again since this plan was made. Replan first.");
      if (at <= 0) throw new Problem(`Choose a time after ${clock.show(0)}, when this plan starts.`);
      return [{ kind: "now", at, text: `It is now ${clock.show(at)}, and all has gone to plan so far` }];
    },
  });
}

export function markAway() {
  const request = editedRequest();
  const clock = new Clock(request);
  const equipment = Object.entries(equipmentOf(request)).filter(([, items]) => items.length);
  const chosenIn = (form) => {
    const [list, at] = (form.who?.value ?? `${equipment[0][0]} 0`).split(" ");
    const item = equipmentOf(request)[list][at];
    const windows = (item.downtime ?? []).map(({ start, end }) => [clock.time(start), clock.time(end)]);
    // The latest to be listed are the planner's own.
    return { list, item, id: idOf(item), windows: windows.filter(([, end]) => end > pendingNow()).slice(-MOST_LISTED) };
  };
  const group = ([list, items]) =>
    html`<optgroup label=${GROUPS[list]}>${items.map((item, at) => html`<option value="${list} ${at}">${idOf(item)}</option>`)}</optgroup>`;
  const listed = (list, id, [start, until]) => {
    const span = `${clock.show(start)} to ${clock.show(until)}`;
    const remove = () => closeWith({ kind: "back", list, id, until, text: `${id} is not away from ${span}` });
    return html`<li>${span} <button type="button" class="link" aria-label="Remove ${span}" @click=${remove}>Remove</button></li>`;
  };

  askForEdits({
    title: "A machine or an operator is away",
    action: "Save",
    fields(form) {
      const { list, item, id, windows } = chosenIn(form);
      return html`<div class="fields wide">
          <label>Who or what <select name="who">${equipment.map(group)}</select></label>
          ${list === "resources"
            ? html`<label>How many of ${item.capacity} <input name="units" type="number" min="1" max=${item.capacity} value="1" required></label>`
            : html`<span></span>`}
          ${momentField(clock, "From", "from", pendingNow(), true)} ${momentField(clock, "Until", "until", pendingNow() + clock.hours(USUAL_HOURS), true)}
        </div>
        ${desk.plan && !pendingNow()
          ? html`<p class="muted">The plan starts at ${clock.show(0)}. If that is past, set the time first, so that what is done stays done.</p>`
          : nothing}
        ${windows.length ? html`<div>Already listed as away:<ul>${windows.map((window) => listed(list, id, window))}</ul></div>` : nothing}`;
    },
    edits(form) {
      const { list, id } = chosenIn(form);
      const [from, until] = [form.from, form.until].map(({ value }) => clock.fromField(value));
      if (until <= Math.max(from, pendingNow())) throw new Problem("Say until when: a time that is still to come, after its beginning.");
      const units = list === "resources" ? numberIn(form.units) : null;
      const text = `${units ? `${units} × ` : ""}${id} is away from ${clock.show(from)} to ${clock.show(until)}`;
      return [{ kind: "away", list, id, from, until, units, text }];
    },
  });
}
