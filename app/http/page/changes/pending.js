// The edits that no plan has yet.

import { Clock } from "../common/clock.js";
import { change, desk } from "../common/desk.js";
import { applicable, applyEdits } from "./edits.js";

const ONE_OF_A_KIND = ["now", "capacity"];
const PINS = ["pin", "unpin"];

let last = {};

/** The orders as the planner has changed them, still on the clock of the plan in force. `notes` gains the edits' notes. */
export function editedRequest(notes) {
  const { base, edits } = desk;
  if (base !== last.base || edits !== last.edits) {
    const own = [];
    last = { base, edits, request: base && applyEdits(base, edits, new Clock(base), 0, own), notes: own };
  }
  notes?.push(...last.notes);
  return last.request;
}

export const pendingNow = () => desk.edits.find(({ kind }) => kind === "now")?.at ?? 0;

/** Whether the orders have been read again on another clock since the plan was made. */
export const hasNewBase = () => Boolean(desk.plan && desk.base && desk.plan.request !== desk.base);

export const isStale = () => Boolean(desk.plan && desk.base && (desk.edits.length || hasNewBase()));

function supersedes({ kind, id, stage }, old) {
  if (PINS.includes(kind)) return PINS.includes(old.kind) && old.id === id && old.stage === stage;
  return ONE_OF_A_KIND.includes(kind) && old.kind === kind && old.id === id;
}

/** A new report takes the place of the old one, which later edits may count on. */
function withEdit(edits, edit) {
  const at = edits.findIndex(({ kind, id }) => edit.kind === "progress" && kind === "progress" && id === edit.id);
  return at < 0 ? [...edits.filter((old) => !supersedes(edit, old)), edit] : edits.with(at, { job: edits[at].job, ...edit });
}

/** The pending edits with these too. It throws a `Problem` if one of these cannot be made. */
export function editsWith(...added) {
  const clock = new Clock(desk.base);
  const all = added.reduce(withEdit, desk.edits);
  const edits = applicable(desk.base, all, clock);
  const refused = added.find((edit) => all.includes(edit) && !edits.includes(edit));
  if (refused) applyEdits(desk.base, [...edits, refused], clock);
  return edits;
}

export const makeEdit = (...edits) => makeEditWith({}, ...edits);

/** `fields` of the desk change in the same step. */
export function makeEditWith(fields, ...edits) {
  const typed = edits.filter(({ kind }) => kind === "capacity").map(({ id, units }) => [id, units]);
  const source = { ...desk.source, capacities: new Map([...desk.source.capacities, ...typed]) };
  change(edits.map(({ text }) => text).join("; "), { ...fields, source, edits: editsWith(...edits) });
}

/** What was said of a rush order goes with it. */
export function takeBack(edit) {
  const capacities = new Map([...desk.source.capacities].filter(([id]) => edit.kind !== "capacity" || id !== edit.id));
  // Each change of the plant builds on the one before it.
  const isOfIt = (other, at) =>
    other === edit || (edit.kind === "plant" && other.kind === "plant" && at > desk.edits.indexOf(edit));
  const edits = applicable(
    desk.base,
    desk.edits.filter((other, at) => !isOfIt(other, at)),
    new Clock(desk.base),
  );
  change(`taking back: ${edit.text}`, { source: { ...desk.source, capacities }, edits });
}
