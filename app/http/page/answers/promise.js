// When a new order could be delivered. Nothing changes until the planner takes one of the two offers.

import { Clock } from "../common/clock.js";
import { desk, status } from "../common/desk.js";
import { byId, html, nothing, render } from "../common/dom.js";
import { Problem } from "../common/errors.js";
import { withTesterNamed } from "../common/routing.js";
import { momentField } from "../changes/dialog.js";
import { newOrderFields } from "../changes/order_forms.js";
import { currentRequest } from "../plan/planning.js";
import { withProgress } from "../plan/solving.js";
import { answerTo, optionsFor, pastNote } from "./asking.js";
import { offersOf, offersView } from "./offers.js";

let form = {};
let answer = null;
let faults = [];

/** Offers hold only for the plan and the changes that they were made for. */
const basis = () => [desk.base, desk.plan?.result, desk.edits, desk.freezeHours];
const isCurrent = (made) => made.basis.every((part, at) => part === basis()[at]);

async function offersFor(job, wanted, signal) {
  const notes = [];
  const { now, previous, ...current } = await currentRequest(desk.edits, signal, notes);
  const clock = new Clock(current);
  const freeze = desk.freezeHours ? clock.hours(desk.freezeHours) : null;
  const request = withTesterNamed({
    ...current,
    jobs: [...current.jobs, job],
    options: optionsFor(current),
    previous: { ...previous, freeze, move_cost: desk.base.previous?.move_cost },
  });
  const promise = await answerTo("promise", { ...request, job: job.id }, signal);
  const wantedBy = clock.fromField(wanted);
  return offersOf(promise, { request, now, notes, id: job.id, wanted: wantedBy === null || clock.hasDates ? wantedBy : wantedBy - now });
}

async function ask(event) {
  event.preventDefault();
  if (status.busy) return;
  const wanted = event.target.elements.wanted.value;
  [answer, faults] = [null, []];
  try {
    const [job, asked] = [await form.order.read(), basis()];
    answer = { basis: asked, ...(await withProgress("Looking for a delivery date…", (signal) => offersFor(job, wanted, signal))) };
  } catch (error) {
    if (error instanceof Problem) faults = error.faults.length ? error.faults : [error];
    else if (error.name !== "AbortError") throw error;
  } finally {
    showPromise();
  }
  byId(answer ? "offers" : "find-date")?.focus();
}

function forget() {
  [answer, faults] = [null, []];
  showPromise();
}

export function showPromise() {
  if (!desk.base || !desk.plan) {
    [form, answer, faults] = [{}, null, []];
    return render(nothing, byId("promise"));
  }
  if (byId("promise").hidden) return;
  if (form.base !== desk.base) [form, faults] = [{ base: desk.base, order: newOrderFields() }, []];
  if (answer && !isCurrent(answer)) answer = null;
  render(
    html`<p>Describe a new order to see when it could be done. The plan stays as it is until you take an offer.</p>
      ${pastNote() ? html`<p class="note">${pastNote()}</p>` : nothing}
      <div class="asking">
        <form class="stack" @submit=${ask} @input=${forget}>
          <fieldset ?inert=${status.busy}>${form.order.element}</fieldset>
          <div class="row bottom">
            <div ?inert=${status.busy}>${momentField(new Clock(desk.base), "Wanted by, if known", "wanted", null)}</div>
            <button id="find-date" class=${answer ? "" : "primary"} aria-disabled=${status.busy}>Find a date</button>
          </div>
          ${faults.map(({ message }) => html`<p class="fault" role="alert">${message}</p>`)}
        </form>
        <div id="offers" tabindex="-1" role="group" aria-label="Offers">${answer ? offersView(answer) : nothing}</div>
      </div>`,
    byId("promise"),
  );
}
