// The operation that the planner is moving, by pointer or by keys, until it is pinned or put back.

import { pastNote } from "../answers/asking.js";
import { byId } from "../common/dom.js";
import { pendingNow } from "../changes/pending.js";
import { wallOf } from "./hours.js";
import { nameOf, objectionTo, pin } from "./pins.js";
import { spanAt, within } from "./spans.js";
import { hideTip, showTip } from "./tip.js";
import { drawOverlay, look, reveal } from "./viewport.js";
import { spanText } from "./wording.js";

const MINUTE_STEPS = [1, 5, 15, 30, 60, 240, 1440];
const LEAST_STEP_PIXELS = 6;
const NOISE = 1e-9;

/** `{ operation, machine, start, spans }`, or null. */
export let move = null;
let isPinning = false;

export const isMoving = () => move !== null && !isPinning;

const say = (text) => (byId("announcement").textContent = text);

/** A round length of time that can be seen at this zoom, and a multiple of the line's time step. */
function stepLength() {
  const { model: { clock, hasDates, request }, scale } = look;
  const least = LEAST_STEP_PIXELS / scale.rate;
  const lengths = hasDates ? MINUTE_STEPS.map((minutes) => clock.hours(minutes / 60)) : [1, 5, 10].map((factor) => factor * 10 ** Math.floor(Math.log10(least)));
  return onTimeStep(lengths.find((length) => length >= least) ?? lengths.at(-1), request);
}

const onTimeStep = (time, { time_step }) => (time_step ? Math.ceil(time / time_step - NOISE) * time_step : time);

/** The nearest round time on the plant's clock. */
export function rounded(time) {
  const { clock, hasDates } = look.model;
  const [length, origin] = [stepLength(), hasDates ? clock.hours(wallOf(clock, 0) / 3_600_000) % clock.hours(24) : 0];
  return Number((Math.round((origin + time) / length) * length - origin).toPrecision(12));
}

/** Where so much work would lie from `start` on, pausing while the machine is away. */
function laidOut(work, start, { away }, until) {
  const spans = [];
  for (const absence of within(away, start, until)) {
    if (absence.start >= start + work) break;
    if (absence.start > start) spans.push({ start, end: absence.start });
    work -= Math.max(0, absence.start - start);
    start = Math.max(start, absence.end);
  }
  return [...spans, { start, end: start + work }];
}

/** Says whether it can be moved, and if not, why. */
export function mayMove(operation) {
  const objection = objectionTo(operation);
  if (objection) {
    showTip([objection], operation.pieces[0]);
    say(objection);
  }
  return !objection && !isPinning;
}

/** At `wanted`, or as soon after as the order has arrived and the machine is there. */
export function propose(operation, machine, wanted) {
  const { clock, machines, request, until } = look.model;
  const row = machines.get(machine);
  const earliest = Math.max(Math.min(wanted, until), pendingNow(), clock.time(operation.order.job.release) ?? 0);
  const start = onTimeStep(spanAt(row.away, earliest)?.end ?? earliest, request);
  move = { operation, machine, start, spans: laidOut(operation.times.get(machine) * operation.shareLeft, start, row, until) };
  drawOverlay();
}

export function describeMove(hint) {
  const { operation, machine, start, spans } = move;
  const place = `${machine}, ${spanText(look.model.clock, start, spans.at(-1).end)}`;
  showTip([place, `${nameOf(operation)}. ${hint}`, pastNote()], move);
  return place;
}

export const machinesFor = ({ times }) => [...look.model.machines.keys()].filter((id) => times.get(id) > 0);

/** By so many steps in time, and so many rows among the machines that can run it. */
export function nudge(operation, steps, rows) {
  if (!mayMove(operation)) return;
  const { machine, start } = move?.operation === operation ? move : operation.pieces[0];
  const machines = machinesFor(operation);
  const next = machines[machines.indexOf(machine) + rows] ?? machine;
  let wanted = steps ? rounded(start + steps * stepLength()) : start;
  const absence = spanAt(look.model.machines.get(next).away, wanted);
  if (absence && steps < 0) wanted = rounded(absence.start - stepLength());
  propose(operation, next, wanted);
  reveal(move);
  const hint = "Enter pins it here, and Escape puts it back.";
  say(`${describeMove(hint)}. ${hint}`);
}

export function putBack() {
  if (!isMoving()) return;
  move = null;
  hideTip();
  if (look.model) drawOverlay();
}

/** It stays where it was dropped until the new plan has come. */
export async function drop() {
  if (!isMoving()) return;
  isPinning = true;
  hideTip();
  try {
    await pin(move.operation, move.machine, move.start);
  } finally {
    isPinning = false;
    putBack();
  }
}
