// The form that says how far an order really is.

import { Clock } from "../common/clock.js";
import { desk } from "../common/desk.js";
import { choices, html, nothing } from "../common/dom.js";
import { Problem } from "../common/errors.js";
import { number, some } from "../common/format.js";
import { find } from "../common/request.js";
import { isSkipped, machinesFor, operationLabel, operationName, positionOf, routed } from "../common/routing.js";
import { finishedOrders } from "../orders/history.js";
import { floorNow } from "./actuals.js";
import { askForEdits, numberIn } from "./dialog.js";
import { nowField, nowIn } from "./floor_forms.js";
import { editedRequest, pendingNow } from "./pending.js";

const STATES = [
  ["untouched", "The whole order is not started"],
  ["unstarted", "This operation is not started"],
  ["partly", "This operation is partly made"],
  ["done", "This operation is finished"],
  ["finished", "The whole order is finished"],
  ["rework", "To be reworked from this operation on"],
];

const MOST_PLACES = 2;
const OF_THE_WHOLE = ["untouched", "finished"];

const amountOf = (job, share) =>
  job.quantity ? `${number(Math.round(share * job.quantity))} of ${number(job.quantity)}` : `${Math.round(100 * share)}%`;

/** The first operation that is not done. */
function reached(job) {
  const position = positionOf(job);
  const at = job.operations.findIndex((step, place) => place + 1 >= position.stage && step.done !== 1 && !isSkipped(step));
  return at + 1 === position.stage ? position : { stage: at + 1, done: 0 };
}

/** How far an order with `operations` is, in a few words. Null if it has not begun. */
export function progressText(job) {
  const { stage, done, running_on } = reached(job);
  if (!stage) return "finished";
  const name = operationName(job.operations[stage - 1], stage);
  if (running_on != null || done) return `${name}: ${amountOf(job, done)}${running_on == null ? "" : ` on ${running_on}`}`;
  return job.operations.slice(0, stage - 1).every(isSkipped) ? null : `${name} is next`;
}

export function reportOrder(id) {
  const request = editedRequest();
  const clock = new Clock(request);
  const back = find(request.jobs, id) || find(desk.base.jobs, id) ? undefined : find(finishedOrders(), id);
  const job = routed(request, find(request.jobs, id) ?? back ?? find(desk.base.jobs, id));
  const floor = floorNow();
  const known = floor ? floor.jobs.get(id) : job;
  const steps = job.operations.map((step, at) => [String(at + 1), step]).filter(([, step]) => !isSkipped(step));
  const at = known && reached(known).stage ? reached(known) : { stage: Number(steps.at(-1)?.[0] ?? 1), done: 1 };
  const whole = job.quantity || 100;
  const stateIn = (form) => form.state?.value ?? (at.done === 1 ? "finished" : "partly");
  const stageIn = (form) => Number(form.stage?.value ?? at.stage);
  const amountField = (label, name, value) =>
    html`<label>${label} ${job.quantity ? `(of ${number(whole)})` : "(%)"}
      <input name=${name} type="number" min="0" max=${whole} step="any" value=${value} required>
    </label>`;
  const believed = known ? (progressText(known) ?? "not started") : "finished";
  const place = at.running_on ?? "";

  askForEdits({
    title: `How far is ${id}?`,
    action: "Report",
    fields(form) {
      const [state, stage] = [stateIn(form), stageIn(form)];
      const machines = machinesFor(request, job.operations[stage - 1]).map((machine) => [machine, machine]);
      const label = (step, place) => `${operationLabel(step, place)} (${some(Object.keys(step.times), MOST_PLACES)})`;
      return html`<p class="muted" ?hidden=${!floor}>By the plan and your reports, at ${clock.show(pendingNow())}: ${believed}.</p>
        <div class="fields wide">
          ${nowField(clock)}
          <label ?hidden=${OF_THE_WHOLE.includes(state)}>Operation
            <select name="stage">${choices(
              steps.map(([place, step]) => [place, label(step, place)]),
              String(at.stage),
            )}</select>
          </label>
        </div>
        <fieldset class="options" aria-label="State">
          ${STATES.map(([value, text]) => html`<label class="inline"><input type="radio" name="state" value=${value}
            ?checked=${value === stateIn({})}> ${text}</label>`)}
        </fieldset>
        <div class="fields wide">
          ${
            state === "partly"
              ? html`${amountField("Made", "made", at.done < 1 ? Math.round(at.done * whole) : "")}
                <label>Running on <select name="running_on">${choices([["", "No machine"], ...machines], place)}</select></label>`
              : nothing
          }
          ${state === "rework" ? amountField("To do again", "again", whole) : nothing}
        </div>
        <p class="muted" ?hidden=${OF_THE_WHOLE.includes(state)}>The operations before this one count as done, and those after it are planned in full.</p>`;
    },
    edits(form) {
      const [, edits] = nowIn(form, clock);
      const state = stateIn(form);
      const stage = { untouched: 1, finished: job.operations.length }[state] ?? stageIn(form);
      const subject = `${id}, ${operationName(job.operations[stage - 1], stage)}:`;
      const report = (text, done, running_on) => [
        ...edits,
        { kind: "progress", id, stage, done, running_on, ...(back && { job: back }), text },
      ];
      if (state === "finished") return report(`${id} is finished`, 1);
      if (state === "untouched") return report(`${id} is not started`, 0);
      if (state === "unstarted") return report(`${subject} not started`, 0);
      if (state === "done") return report(`${subject} finished`, 1);
      if (state === "rework") {
        const share = numberIn(form.again) / whole;
        if (!share) throw new Problem("Say how much is to be done again.");
        return report(`${subject} ${amountOf(job, share)} to be reworked`, 1 - share);
      }
      const done = numberIn(form.made) / whole;
      const machine = (done < 1 && form.running_on.value) || undefined;
      return report(`${subject} ${amountOf(job, done)} made${machine ? `, running on ${machine}` : ""}`, done, machine);
    },
  });
}
