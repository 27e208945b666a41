// All that the planner has before them. It is replaced, never changed in place, so an undo is an older desk.
//
//   source  where the orders came from: { name, summary, warnings, capacities, table }, and what
//           a new export needs to know; see orders/arrival.js
//   base    the request, or null while there is none
//   plant   the plant that is laid over these orders, or null if they bring their own; see plant/keeping.js
//           for it, `ownPlant` and `keepsPlant`
//   edits   what the planner has changed since; see changes/edits.js
//   method  { algorithm, time_limit }, and `freezeHours` for a replan
//   plan    { request, result, others, outcome, help }, or null
//   run     a solve that the service is working on: { id, task }

import { FORMAT, upToDate } from "./migration.js";
import { keepDesk, keptDesk } from "./storage.js";

const MOST_STEPS = 30;
const MOST_KEPT_STEPS = 8;
const EMPTY = {
  source: null, base: null, plant: null, ownPlant: null, keepsPlant: false, edits: [], method: {}, freezeHours: 0, plan: null, run: null,
};

export let desk = EMPTY;
/** What lasts only as long as the page. */
export const status = { busy: false, reading: false, kept: true, unfolded: false };

let steps = [];
let saves = 0;
const watchers = [];

export const watch = (...shows) => watchers.push(...shows);

export function refresh() {
  for (const show of watchers) show();
}

/** A step that can be undone. */
export function change(label, fields) {
  steps = [...steps, { label, desk: { ...desk, run: null } }].slice(-MOST_STEPS);
  amend({ run: null, ...fields });
}

/** A part of the last step. */
export function amend(fields) {
  desk = { ...desk, ...fields };
  keep();
  refresh();
}

export const lastStep = () => steps.at(-1)?.label;

export function undo() {
  if (steps.length) amend(steps.pop().desk);
}

/** Leaves nothing of these orders in this tab's storage. */
export function clearDesk(fields) {
  steps = [];
  amend({ ...EMPTY, ...fields });
}

export async function restoreDesk() {
  const kept = upToDate(await keptDesk());
  if (kept && desk === EMPTY) ({ desk, steps } = kept);
  refresh();
}

async function keep() {
  const ticket = ++saves;
  document.body.dataset.saving = "";
  const kept = await keepDesk({ format: FORMAT, desk, steps: steps.slice(-MOST_KEPT_STEPS) });
  if (ticket !== saves) return;
  delete document.body.dataset.saving;
  if (kept === status.kept) return;
  status.kept = kept;
  refresh();
}
