// Pins and unpins operations, replans around them, and remembers which plan came of that.

import { desk, refresh, status } from "../common/desk.js";
import { hasNewBase, pendingNow } from "../changes/pending.js";
import { replanWith } from "../plan/planning.js";
import { look } from "./viewport.js";
import { stepName } from "./wording.js";

let pinnedResult = null;

/** Whether the last thing that happened is a replan for a pin. */
export const isJustPinned = () => desk.plan.result === pinnedResult && !desk.edits.length && desk.base === desk.plan.request;

export const nameOf = (operation) => `${operation.order.id}, ${stepName(operation)}`;

/** Why the plan cannot be changed by hand just now, if it cannot. */
function hindrance() {
  if (status.busy) return "Wait until the plan is ready.";
  return hasNewBase() ? "The orders have changed since this plan was made. Replan first." : null;
}

/** Why this operation cannot be moved, if it cannot. */
export function objectionTo({ isRunning, pieces: [first] }) {
  if (isRunning) return `It is running on ${first.machine}, so it cannot be moved.`;
  return first.start < pendingNow() ? "By the plan it has begun by now, so it cannot be moved." : hindrance();
}

async function replanFor(edits) {
  if (hindrance()) return;
  const before = desk.plan.result;
  await replanWith(...edits);
  if (desk.plan && desk.plan.result !== before) pinnedResult = desk.plan.result;
  refresh();
}

/** A `start` of null leaves the time to the plan. */
export function pin(operation, machine, start) {
  const text = `${nameOf(operation)} is pinned to ${machine}${start === null ? "" : ` at ${look.model.clock.show(start)}`}`;
  return replanFor([{ kind: "pin", id: operation.order.id, stage: operation.stage, machine, start, text }]);
}

export const unpin = (operations) =>
  replanFor(operations.map((operation) => ({ kind: "unpin", id: operation.order.id, stage: operation.stage, text: `${nameOf(operation)} is unpinned` })));
