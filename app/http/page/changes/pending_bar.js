// The bar that lists the edits that no plan has yet.

import { Clock } from "../common/clock.js";
import { amend, change, desk, status } from "../common/desk.js";
import { byId, choices, html, nothing, show } from "../common/dom.js";
import { clearError } from "../common/errors.js";
import { replan } from "../plan/planning.js";
import { floorNow } from "./actuals.js";
import { applicable } from "./edits.js";
import { setNow } from "./floor_forms.js";
import { hasNewBase, isStale, pendingNow, takeBack } from "./pending.js";

const FREEZES = [
  [0, "Nothing"],
  [1, "The next hour"],
  [2, "The next 2 hours"],
  [4, "The next 4 hours"],
  [8, "The next 8 hours"],
];

function item(edit) {
  if (edit.kind === "export") return exportItem(edit);
  const undo = () => {
    clearError();
    takeBack(edit);
    (byId("replan") ?? byId("undo")).focus();
  };
  return html`<li>${edit.text} <button type="button" class="link" aria-label="Take back: ${edit.text}"
    @click=${undo}>Take back</button></li>`;
}

function exportItem(edit) {
  const clock = new Clock(desk.base);
  const choose = ({ target }) => {
    const edits = desk.edits.map((each) => (each === edit ? { ...edit, keepsProgress: target.value === "plan" } : each));
    change("where the orders' progress comes from", { edits: applicable(desk.base, edits, clock) });
  };
  const sources = [
    ["plan", "the plan and your reports"],
    ["export", "the export"],
  ];
  return html`<li>
      ${edit.text}
      <label class="inline">Take the progress from
        <select @change=${choose}>${choices(sources, edit.keepsProgress ? "plan" : "export")}</select>
      </label>
    </li>
    ${
      edit.isNewFile && !pendingNow() && clock.hasDates
        ? html`<li>The time is still ${clock.show(0)}. <button type="button" class="link" @click=${setNow}>Set a later time</button></li>`
        : nothing
    }`;
}

export function showPending() {
  const setFreeze = ({ target }) => amend({ freezeHours: Number(target.value) });
  byId("stale").hidden = !isStale();
  show(
    "pending",
    isStale() &&
      !status.busy &&
      html`<div class="grows">
          <h2 id="pending-title">Not in the plan yet</h2>
          <ul aria-live="polite">
            ${hasNewBase() ? html`<li>${desk.source.name} was read again with other times, and replaces your earlier changes</li>` : nothing}
            ${desk.edits.map(item)} ${floorNow()?.notes.map((note) => html`<li>${note}</li>`)}
          </ul>
        </div>
        <label>Keep as planned <select @change=${setFreeze}>${choices(FREEZES, desk.freezeHours)}</select></label>
        <button id="replan" type="button" class="primary" @click=${() => replan()}>Replan</button>`,
  );
}
