// The forms for what happens on the floor: time passes, and machines and people are away.

import { Clock } from "../common/clock.js";
import { desk } from "../common/desk.js";
import { html, nothing } from "../common/dom.js";
import { Problem } from "../common/errors.js";
import { some } from "../common/format.js";
import { equipmentOf, idOf } from "../common/request.js";
import { askForEdits, closeWith, momentField, numberIn } from "./dialog.js";
import { editedRequest, hasNewBase, pendingNow } from "./pending.js";

const GROUPS = { machines: "Machines", stage2_machines: "Stage 2", resources: "Operators and tools" };
const USUAL_HOURS = 4;
const MOST_LISTED = 8;

export const nowEdit = (clock, at) => ({ kind: "now", at, text: `It is now ${clock.show(at)}, and all that is not reported has gone to plan` });

/** The time that the planner has set, or else the present if the plan is under way. */
function likelyNow(clock) {
  const present = clock.present();
  return pendingNow() || (desk.plan && present > 0 && present < desk.plan.result.makespan ? clock.fromField(clock.field(present)) : 0);
}

/** For every form that tells of the floor, as what it tells is true at a time. */
export const nowField = (clock) => (desk.plan && !hasNewBase() ? momentField(clock, "Now", "now", likelyNow(clock), true) : nothing);

/** The time in that field, and the edit that sets it if it is a new one. */
export function nowIn(form, clock) {
  if (!form.now || form.now.value === clock.field(pendingNow())) return [pendingNow(), []];
  const at = clock.fromField(form.now.value);
  if (at <= 0) throw new Problem(`Choose a time after ${clock.show(0)}, when this plan starts.`);
  return [at, [nowEdit(clock, at)]];
}

export function setNow() {
  const clock = new Clock(desk.base);
  const finishedBy = (at) => desk.plan.result.jobs.filter(({ end }) => end <= at + 1e-6).map(idOf);
  askForEdits({
    title: "What time is it now?",
    action: "Set",
    fields(form) {
      const finished = finishedBy(form.now ? clock.fromField(form.now.value) : likelyNow(clock));
      return html`<p>What the plan has before this time counts as done, and the new plan starts from there.</p>
        ${momentField(clock, "Now", "now", likelyNow(clock), true)}
        ${finished.length ? html`<p>Finished by then, by the plan: ${some(finished, MOST_LISTED)}.</p>` : nothing}
        <p class="muted">Where the floor has differed, press Report in the order's row. For a breakdown, press Machine or operator away.</p>`;
    },
    edits(form) {
      if (hasNewBase()) throw new Problem("The file has been read again with other times since this plan was made. Replan first.");
      const [at, edits] = nowIn(form, clock);
      if (!at) throw new Problem(`Choose a time after ${clock.show(0)}, when this plan starts.`);
      return edits;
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
  const begins = likelyNow(clock);

  askForEdits({
    title: "A machine or an operator is away",
    action: "Save",
    fields(form) {
      const { list, item, id, windows } = chosenIn(form);
      return html`<div class="fields wide">
          <label>Who or what <select name="who">${equipment.map(group)}</select></label>
          ${list === "resources"
            ? html`<label>How many of ${item.capacity} <input name="units" type="number" min="1" max=${item.capacity}
              value="1" required></label>`
            : html`<span></span>`}
          ${momentField(clock, "From", "from", begins, true)}
            ${momentField(clock, "Until", "until", begins + clock.hours(USUAL_HOURS), true)}
          ${nowField(clock)}
        </div>
        ${desk.plan && list !== "resources"
          ? html`<p class="muted">It may have begun, or be over. What the plan had on ${id} between From and Now then counts as not done.</p>`
          : nothing}
        ${windows.length ? html`<div>Already listed as away:<ul>${windows.map((window) => listed(list, id, window))}</ul></div>` : nothing}`;
    },
    edits(form) {
      const { list, id } = chosenIn(form);
      const [now, edits] = nowIn(form, clock);
      const [from, until] = [form.from, form.until].map(({ value }) => clock.fromField(value));
      if (until <= from) throw new Problem("Say until when: a time after its beginning.");
      if (from < 0) {
        throw new Problem(`This plan starts at ${clock.show(0)}. Begin there at the earliest, and report the orders that were held up before that.`);
      }
      if (list === "resources" && from < now) {
        throw new Problem(`Begin at ${clock.show(now)} at the earliest. For the time before, say which machines stood still, or report the orders.`);
      }
      const units = list === "resources" ? numberIn(form.units) : null;
      const text = `${units ? `${units} × ` : ""}${id} ${until <= now ? "was" : "is"} away from ${clock.show(from)}
        to ${clock.show(until)}`;
      return [...edits, { kind: "away", list, id, from, until, units, text }];
    },
  });
}
