// The two offers for a new order, what each does to the others, and taking one.

import { Clock } from "../common/clock.js";
import { desk, status } from "../common/desk.js";
import { html, listItems, nothing } from "../common/dom.js";
import { count, some } from "../common/format.js";
import { idOf } from "../common/request.js";
import { changesLine, movesText, outcomeOf } from "../changes/outcome.js";
import { adoptPlan } from "../plan/planning.js";

const TITLES = { safe: "Safe: without making another order late", rush: "Rush: ahead of the others" };
const NONE_LATE = { total: 0, late_jobs: 0, lower_bound: 0, status: "optimal" };

/** The order gets a due date that its offer keeps, so that later plans are held to the promise. */
function promised(request, result, id, due) {
  const isIt = (job) => idOf(job) === id;
  return {
    request: { ...request, jobs: request.jobs.map((job) => (isIt(job) ? { ...job, due: new Clock(request).moment(due) } : job)) },
    result: { ...result, tardiness: result.tardiness ?? NONE_LATE, jobs: result.jobs.map((job) => (isIt(job) ? { ...job, late_by: 0 } : job)) },
  };
}

/** `promise` is the service's answer to `request`, which starts at `now` on the plan in force. */
export function offersOf(promise, { request, now, notes, id, wanted }) {
  const clock = new Clock(request);
  const second = clock.hours(1 / 3600);
  const offers = Object.keys(TITLES).map((kind) => {
    const { end, made_late, result } = promise[kind];
    // An instant has no parts of a second.
    const due = Math.max(wanted ?? 0, clock.hasDates ? Math.ceil(end / second - 1e-6) * second : end);
    const plan = promised(request, result, id, due);
    return { kind, end, due, madeLate: made_late, plan, outcome: outcomeOf(desk.plan, now, [], plan) };
  });
  return { clock, now, notes, id, wanted, offers };
}

export function offersView({ clock, now, notes, id, wanted, offers }) {
  // Without dates, the planner reads times on the axis of the plan in force.
  const when = (time) => (clock.hasDates ? clock.show(time) : clock.length(time + now));
  const verdict = (end) =>
    end <= wanted ? html`<p class="better">In time for ${when(wanted)}.</p>` : html`<p class="worse">${clock.duration(end - wanted)} later than wanted.</p>`;
  const card = ({ kind, end, due, madeLate, plan, outcome }) => {
    const reason = `${id} is promised for ${clock.hasDates ? clock.due(due) : when(due)}`;
    const take = () => status.busy || adoptPlan({ ...plan, now, reasons: [...notes, reason] });
    const { warnings } = plan.result;
    return html`<section class="offer" id="${kind}-offer" aria-labelledby="${kind}-title">
      <h3 id="${kind}-title">${TITLES[kind]}</h3>
      <p class="delivery">${when(end)}</p>
      ${wanted === null ? nothing : verdict(end)}
      ${kind === "rush" && end >= offers[0].end ? html`<p>A rush gains nothing.</p>` : nothing}
      ${madeLate.length
        ? html`<p class="worse">
            ${count(madeLate.length, "order")} ${kind === "safe" ? "will be late or later even without it" : "would be late or later"}: ${some(madeLate)}.
          </p>`
        : html`<p>No other order is made late.</p>`}
      <p class="muted">${movesText(outcome)} · ${changesLine(outcome)}</p>
      ${warnings.length ? html`<ul class="warnings">${listItems(warnings.map(({ message }) => message))}</ul>` : nothing}
      <button type="button" class=${kind === "safe" ? "primary" : ""} aria-disabled=${status.busy} @click=${take}>Take the ${kind} offer</button>
    </section>`;
  };
  return html`<div class="offers">${offers.map(card)}</div>`;
}
