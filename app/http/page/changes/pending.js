// The edits that no plan has yet, and the bar that lists them.

import { Clock } from "../common/clock.js";
import { amend, change, desk, status } from "../common/desk.js";
import { byId, choices, html, nothing, show } from "../common/dom.js";
import { clearError } from "../common/errors.js";
import { applyEdits } from "./edits.js";

const ONE_OF_A_KIND = ["now", "capacity"];
const PINS = ["pin", "unpin"];
const FREEZES = [[0, "Nothing"], [1, "The next hour"], [2, "The next 2 hours"], [4, "The next 4 hours"], [8, "The next 8 hours"]];

let last = {};

/** The orders as the planner has changed them, still on the clock of the plan in force. */
export function editedRequest() {
  const { base, edits } = desk;
  if (base !== last.base || edits !== last.edits) {
    last = { base, edits, request: base && applyEdits(base, edits, new Clock(base)) };
  }
  return last.request;
}

export const pendingNow = () => desk.edits.find(({ kind }) => kind === "now")?.at ?? 0;

/** Whether the file has been read again since the plan was made. */
export const hasNewBase = () => Boolean(desk.plan && desk.base && desk.plan.request !== desk.base);

export const isStale = () => Boolean(desk.plan && desk.base && (desk.edits.length || hasNewBase()));

function supersedes({ kind, id, stage }, old) {
  if (PINS.includes(kind)) return PINS.includes(old.kind) && old.id === id && old.stage === stage;
  return ONE_OF_A_KIND.includes(kind) && old.kind === kind && old.id === id;
}

export function makeEdit(...edits) {
  const isReplaced = (old) => edits.some((edit) => supersedes(edit, old));
  const typed = edits.filter(({ kind }) => kind === "capacity").map(({ id, units }) => [id, units]);
  const source = { ...desk.source, capacities: new Map([...desk.source.capacities, ...typed]) };
  change(edits.map(({ text }) => text).join("; "), { source, edits: [...desk.edits.filter((old) => !isReplaced(old)), ...edits] });
}

function takeBack(edit) {
  // What was said of a rush order goes with it.
  const isOfIt = ({ kind, id }) => edit.kind === "rush" && ["order", "remove"].includes(kind) && id === edit.job.id;
  const capacities = new Map([...desk.source.capacities].filter(([id]) => edit.kind !== "capacity" || id !== edit.id));
  clearError();
  change(`taking back: ${edit.text}`, {
    source: { ...desk.source, capacities },
    edits: desk.edits.filter((other) => other !== edit && !isOfIt(other)),
  });
  (byId("replan") ?? byId("undo")).focus();
}

export function showPending(replan) {
  const item = (edit) =>
    html`<li>${edit.text} <button type="button" class="link" aria-label="Take back: ${edit.text}" @click=${() => takeBack(edit)}>Take back</button></li>`;
  const setFreeze = ({ target }) => amend({ freezeHours: Number(target.value) });
  byId("stale").hidden = !isStale();
  show(
    "pending",
    isStale() && !status.busy &&
      html`<div class="grows">
          <h2 id="pending-title">Not in the plan yet</h2>
          <ul aria-live="polite">
            ${hasNewBase() ? html`<li>${desk.source.name} was read again, and replaces your earlier changes</li>` : nothing}
            ${desk.edits.map(item)}
          </ul>
        </div>
        <label>Keep as planned <select @change=${setFreeze}>${choices(FREEZES, desk.freezeHours)}</select></label>
        <button id="replan" type="button" class="primary" @click=${() => replan()}>Replan</button>`,
  );
}
