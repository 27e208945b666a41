// What the questions about a plan share.

import { callJson } from "../common/api.js";
import { Clock } from "../common/clock.js";
import { desk, status } from "../common/desk.js";
import { inPlainWords } from "../common/refusals.js";
import { piecesOf } from "../common/request.js";
import { isStale, pendingNow } from "../changes/pending.js";

const USUAL_SECONDS = 10;
const LONGEST_SECONDS = 120;
const MOST_HOURS_BEHIND = 1;

export const isReady = () => !status.busy && !isStale();

export const answerTo = (path, json, signal) =>
  callJson(path, { json, signal }).catch((error) => {
    throw inPlainWords(error, json);
  });

/** A warning where a new plan would start well before the present, and so rearrange what has happened. */
export function pastNote() {
  const clock = new Clock(desk.base);
  const isBehind = clock.hasDates && clock.time(new Date().toISOString()) - pendingNow() > clock.hours(MOST_HOURS_BEHIND);
  return isBehind ? `This plans from ${clock.show(pendingNow())}, which is past. Set the time first, so that what is done stays done.` : null;
}

/** The planner's search time, as far as a direct answer allows. */
export const optionsFor = ({ options }) => ({
  ...options,
  algorithm: "auto",
  time_limit: Math.min(desk.method.time_limit ?? USUAL_SECONDS, LONGEST_SECONDS),
});

/** The plan's request with every order free to move. The search starts from that plan, so it finds none worse. */
export const freeToMove = ({ request, result }) => ({ ...request, options: optionsFor(request), previous: { ...piecesOf(result), move_cost: 0 } });
