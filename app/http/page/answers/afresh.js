// A replan keeps the floor quiet. This tells what that costs, and offers the plan that takes no such care.

import { desk, refresh } from "../common/desk.js";
import { html, nothing, show } from "../common/dom.js";
import { attempt, clearError } from "../common/errors.js";
import { changesLine, movesText, outcomeOf } from "../changes/outcome.js";
import { bestOf } from "../plan/methods.js";
import { adoptPlan } from "../plan/planning.js";
import { withProgress } from "../plan/solving.js";
import { answerTo, freeToMove, isReady } from "./asking.js";

// By the result that was asked about.
const answers = new WeakMap();

async function ask() {
  const { plan } = desk;
  const json = freeToMove(plan);
  clearError();
  await attempt("There is no fresh plan", async () => {
    const result = await withProgress("Planning afresh, to compare…", (signal) => answerTo("schedule", json, signal));
    // The licence to move everything must not pass on to the next replan.
    const request = { ...json, previous: { ...json.previous, move_cost: plan.request.previous?.move_cost } };
    const gains = bestOf([result, plan.result]) === result;
    answers.set(plan.result, gains ? { request, result, outcome: outcomeOf(plan, 0, [], { request, result }) } : null);
    refresh();
  });
}

function take({ request, result }) {
  answers.set(result, null);
  adoptPlan({ request, result, reasons: ["Planned afresh, with every order free to move"] });
}

export function showAfresh() {
  const plan = desk.base && desk.plan;
  show("afresh", plan?.outcome && plan.result.changes && afreshView(answers.get(plan.result)));
}

/** `answer` is undefined before the question, and null where there is nothing to gain. */
function afreshView(answer) {
  const text = answer
    ? html`Planning afresh would give: ${changesLine(answer.outcome)}. The price: ${movesText(answer.outcome).toLowerCase()}.`
    : answer === null
      ? "Planning afresh finds no better plan than this one."
      : "This plan keeps close to the one before it. With every order free to move, there may be a better one.";
  const act = () => isReady() && (answer ? take(answer) : ask());
  return html`<p class="grows" role="status">${text}</p>
    ${answer === null
      ? nothing
      : html`<button type="button" aria-disabled=${!isReady()} @click=${act}>${answer ? "Take the fresh plan" : "What would planning afresh gain?"}</button>`}`;
}
