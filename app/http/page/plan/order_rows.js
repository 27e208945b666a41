// The rows of the order table, as plain values.

import { Clock } from "../common/clock.js";
import { desk } from "../common/desk.js";
import { entry, grouped, idOf } from "../common/request.js";
import { itemOf, routed } from "../common/routing.js";
import { floorNow } from "../changes/actuals.js";
import { editedRequest } from "../changes/pending.js";
import { progressText } from "../changes/report_form.js";
import { finishedOrders } from "../orders/history.js";
import { isLate } from "./facts.js";

const FINISHED = "finished";

let last = {};

/** Those that an earlier plan finished come last, and have `isPast`. */
export function orderRows() {
  const [request, result, floor] = [editedRequest(), desk.plan?.result, floorNow()];
  if (request !== last.request || result !== last.result || floor !== last.floor)
    last = { request, result, floor, rows: rowsOf(request, result, floor) };
  return last.rows;
}

function rowsOf(request, result, floor) {
  const clock = new Clock(request);
  // After the file was read again, the plan may count from another start.
  const shift = result && clock.hasDates && desk.plan.request.start ? clock.time(desk.plan.request.start) : 0;
  const planned = new Map(result?.jobs.map((job) => [job.id, job]));
  const pieces = grouped(result?.segments ?? [], ({ job }) => job);
  const moved = new Set(desk.plan?.outcome?.moves?.map(({ id }) => id) ?? result?.changes?.jobs);
  const edited = (wanted) => new Set(desk.edits.filter(({ kind }) => kind === wanted).map(({ id }) => id));
  const [changed, reported] = [edited("order"), edited("progress")];

  const rowOf = (given, isOpen) => {
    const job = routed(request, given);
    const id = idOf(job);
    const summary = isOpen ? planned.get(id) : undefined;
    const now = isOpen && (floor ? floor.jobs.get(id) : job);
    const isFinished = !now;
    const notes = [
      reported.has(id) && "reported",
      isOpen && result && !summary && "not planned yet",
      result && changed.has(id) && "changed, not replanned",
      !isFinished && job.operations.some(({ pin, done }) => pin && done !== 1) && "pinned",
      !isFinished && moved.has(id) && "moved",
    ];
    return {
      id,
      item: itemOf(job),
      quantity: job.quantity ?? null,
      customer: entry(job.attributes, "customer")?.toString() ?? null,
      family: job.family == null || job.family === itemOf(job) ? null : String(job.family),
      due: clock.time(job.due),
      end: summary ? summary.end + shift : null,
      lateBy: summary?.late_by == null ? null : summary.late_by * isLate(summary),
      weight: job.due == null ? null : (job.weight ?? 1),
      machines: (isOpen && [...new Set(pieces.get(id)?.map(({ machine }) => machine))].join(" → ")) || null,
      progress: isFinished ? FINISHED : progressText(now),
      note: notes.filter(Boolean).join(", ") || null,
      whyLate: summary?.why_late,
      job: now || job,
      isOpen,
      pieces: isOpen ? (pieces.get(id) ?? []) : [],
      shift,
    };
  };
  const open = new Set(request.jobs.map(idOf));
  const justFinished = desk.base.jobs.filter((job) => reported.has(idOf(job)) && !open.has(idOf(job)));
  return [
    ...request.jobs.map((job) => rowOf(job, true)),
    ...justFinished.map((job) => rowOf(job, false)),
    ...finishedOrders()
      .filter((job) => !open.has(idOf(job)))
      .map((job) => ({ ...rowOf(job, false), isPast: true })),
  ];
}
