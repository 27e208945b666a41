// What the questions about a plan share.

import { desk, status } from "../common/desk.js";
import { piecesOf } from "../common/request.js";
import { isStale } from "../changes/pending.js";

const USUAL_SECONDS = 10;
const LONGEST_SECONDS = 120;

export const isReady = () => !status.busy && !isStale();

/** The planner's search time, as far as a direct answer allows. */
export const optionsFor = ({ options }) => ({
  ...options,
  algorithm: "auto",
  time_limit: Math.min(desk.method.time_limit ?? USUAL_SECONDS, LONGEST_SECONDS),
});

/** The plan's request with every order free to move. The search starts from that plan, so it finds none worse. */
export const freeToMove = ({ request, result }) => ({ ...request, options: optionsFor(request), previous: { ...piecesOf(result), move_cost: 0 } });
