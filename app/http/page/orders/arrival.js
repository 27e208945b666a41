// Puts orders that have been read on the desk: as the first ones, or as a new export for the plan in force.

import { Clock } from "../common/clock.js";
import { desk } from "../common/desk.js";
import { count, number } from "../common/format.js";
import { idOf } from "../common/request.js";
import { routed } from "../common/routing.js";
import { applicable, applyEdits } from "../changes/edits.js";
import { nowEdit } from "../changes/floor_forms.js";
import { windowKey, withTimesAs } from "../changes/new_export.js";
import { currentPlant } from "../plant/keeping.js";
import { withPlant } from "../plant/overlay.js";
import { factsOfFile, historyOf, timeOfLasting } from "./history.js";
import { sheetsOf } from "./sheets.js";

const OF_PROGRESS = ["done", "done_quantity", "stage1_done", "stage2_done", "running_on"];
// The export has the last word on these.
const REPLACED = ["export", "order", "remove"];

const laid = (request, plant) => (plant ? withPlant(request, plant) : request);

const isSameInstant = (one, other) => Object.is(Date.parse(one), Date.parse(other));

/**
 * The fields of the desk that change. Orders on another clock set the edits and the history aside as `source.parked`,
 * because a date that is being typed passes through others, and the next reading may fit the plan again.
 */
export function arrivalOf(request, { parked, ...source }) {
  const before = parked ?? { edits: desk.edits, plant: desk.plant, history: source.history };
  const resumed = { ...source, history: before.history };
  if (desk.plan && goesOnFromPlan(request, resumed, before.plant)) {
    const plant = before.edits.some(({ kind }) => kind === "plant") ? before.plant : parked ? currentPlant() : desk.plant;
    return { source: resumed, base: desk.plan.request, plant, edits: editsForExport(request, resumed, plant, before.edits) };
  }
  const plant = currentPlant();
  const base = laid(request, plant);
  const { start, unit } = historyOf(source);
  const isSameClock = !desk.plan && isSameInstant(start, request.start) && unit === request.time_unit;
  const edits = applicable(base, isSameClock ? desk.edits.filter(({ kind }) => kind === "away") : [], new Clock(base));
  return { source: { ...source, history: factsOfFile(request), parked: desk.plan ? before : undefined }, base, plant, edits };
}

/** A new export may start later. The same file with another start is a correction, and is planned from there. */
function goesOnFromPlan(request, source, plant) {
  const planned = desk.plan.request;
  const [clock, own] = [new Clock(planned), new Clock(request)];
  const isSameZone = request.zone ? request.zone === planned.zone : !planned.zone || planned.zone === plant?.zone;
  if (clock.hasDates !== own.hasDates || clock.symbol !== own.symbol || !isSameZone) return false;
  return isSameInstant(historyOf(source).start, request.start) || (source.isNewFile && clock.time(request.start) >= 0);
}

function editsForExport(read, source, plant, pending) {
  const planned = desk.plan.request;
  const [clock, own] = [new Clock(planned), new Clock(read)];
  const history = historyOf(source);
  const begins = clock.hasDates ? clock.time(read.start) : -history.elapsed;
  const request = withTimesAs(applyEdits(laid(read, plant), history.overtime, own), (moment) => begins + own.time(moment));
  const edit = {
    kind: "export",
    request,
    isNewFile: source.isNewFile,
    keepsProgress: !source.isNewFile || !tellsOfProgress(read, source.table),
    planned: [...planned.jobs, ...history.finished].map(idOf),
    added: history.added,
    listed: history.listed.map(([list, id, end]) => windowKey(list, { id }, timeOfLasting(clock, end, history))),
    facts: factsOfFile(read),
  };
  const others = pending.filter(({ kind, isOfExport }) => !REPLACED.includes(kind) && !isOfExport);
  const isLater = begins > (others.find(({ kind }) => kind === "now")?.at ?? 0);
  const edits = isLater
    ? [{ ...nowEdit(clock, begins), isOfExport: true }, ...others.filter(({ kind }) => kind !== "now")]
    : others;
  return applicable(planned, [{ ...edit, text: textOf(edit, source) }, ...edits], clock);
}

function tellsOfProgress(request, table) {
  const tells = ({ kind, columns }) =>
    columns.some(({ role }) => OF_PROGRESS.includes(role) || (role === "status" && kind === "operations"));
  if (table) return sheetsOf(table.preview).some(tells);
  return request.jobs.some((job) => routed(request, job).operations.some(({ done, running_on }) => done || running_on != null));
}

function textOf({ request, planned, added }, { name, isNewFile }) {
  const [old, listed] = [new Set(planned), new Set([...request.jobs.map(idOf), ...added])];
  const fresh = request.jobs.filter((job) => !old.has(idOf(job))).length;
  const gone = desk.plan.request.jobs.filter((job) => !listed.has(idOf(job))).length;
  const changes = [fresh && count(fresh, "new order"), gone && `${number(gone)} no longer listed`].filter(Boolean).join(", ");
  return `${isNewFile ? `New export ${name}` : `${name} was read again`}${changes && `: ${changes}`}`;
}
