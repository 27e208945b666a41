// The forms that change an order and add a rush order.

import { Clock } from "../common/clock.js";
import { html } from "../common/dom.js";
import { number } from "../common/format.js";
import { entry, find } from "../common/request.js";
import { itemOf, operationName, positionOf, routed } from "../common/routing.js";
import { askForEdits, closeWith, dueFields, dueIn, isChanged, momentField, numberField, numberIn } from "./dialog.js";
import { newOrderFields } from "./new_order.js";
import { editedRequest, pendingNow } from "./pending.js";
import { timeFields, timesIn } from "./time_fields.js";

export { newOrderFields };

const RUSH_HOURS = 24;
const RUSH_WEIGHT = 10;

/** The new times by stage, and the words for them. */
function changedTimes(container, operations, clock) {
  const [timesByStage, texts] = [{}, []];
  for (const [at, times] of timesIn(container, operations).entries()) {
    const step = operations[at];
    const what = step.name == null ? "" : ` for ${operationName(step)}`;
    for (const place of Object.keys(step.times).filter((each) => (entry(times, each) ?? null) !== step.times[each])) {
      timesByStage[at + 1] = times;
      texts.push(
        entry(times, place) === undefined
          ? `cannot run on ${place}${what}`
          : `takes ${clock.length(times[place])} on ${place}${what}`,
      );
    }
  }
  return [timesByStage, texts];
}

export function editOrder(id) {
  const request = editedRequest();
  const clock = new Clock(request);
  const job = routed(request, find(request.jobs, id));
  const { stage, done } = positionOf(job);
  const release = clock.time(job.release) > 0 ? clock.time(job.release) : null;
  const remove = () => closeWith({ kind: "remove", id, text: `${id} is removed` });
  askForEdits({
    title: `Change ${id}`,
    action: "Change",
    extra: html`<button type="button" class="link end" @click=${remove}>Remove this order</button>`,
    fields: () => html`<div class="fields wide">
        ${dueFields(clock, clock.time(job.due))}
        ${numberField("Weight of its lateness", "weight", job.weight ?? 1, true)}
        ${momentField(clock, "Not before", "release", release)}
      </div>
      ${timeFields(job.operations, clock, done === 1 ? stage + 1 : stage)}
      <label class="inline">
        <input type="checkbox" name="splits" ?checked=${job.operations.some(({ preemptive }) => preemptive)}>
        May be split: interrupted for other orders, and finished later or on another machine
      </label>`,
    edits(form) {
      const [timesByStage, texts] = changedTimes(form.weight.form, job.operations, clock);
      const fields = {};
      if (isChanged(form.due) || isChanged(form.due_hour)) {
        fields.due = dueIn(form, clock);
        texts.push(fields.due === null ? "has no due date" : `is due ${clock.due(fields.due)}`);
      }
      if (isChanged(form.release)) {
        fields.release = clock.fromField(form.release.value);
        texts.push(fields.release === null ? "can start at once" : `starts no earlier than ${clock.show(fields.release)}`);
      }
      if (isChanged(form.weight)) {
        fields.weight = numberIn(form.weight);
        texts.push(`has weight ${number(fields.weight)}`);
      }
      const splits = form.splits.checked === form.splits.defaultChecked ? undefined : form.splits.checked;
      if (splits !== undefined) texts.push(splits ? "may be split" : "is not split");
      return texts.length ? [{ kind: "order", id, fields, timesByStage, splits, text: `${id} ${texts.join(", ")}` }] : [];
    },
  });
}

export function addRushOrder() {
  const clock = new Clock(editedRequest());
  const order = newOrderFields();
  const tomorrow = pendingNow() + clock.hours(RUSH_HOURS);
  askForEdits({
    title: "Add a rush order",
    action: "Add",
    fields: () => html`${order.element}
      <div class="fields wide">
        ${dueFields(clock, clock.hasDates ? clock.nextMidnight(tomorrow) : tomorrow, true)}
        ${numberField("Weight of its lateness", "weight", RUSH_WEIGHT, true)}
        ${momentField(clock, "Not before", "release", null)}
      </div>`,
    async edits(form) {
      const job = {
        ...(await order.read()),
        due: dueIn(form, clock),
        weight: numberIn(form.weight),
        release: clock.fromField(form.release.value),
      };
      const what = itemOf(job) !== null && job.quantity ? `, ${number(job.quantity)} × ${itemOf(job)}` : "";
      return [{ kind: "rush", job, text: `Rush order ${job.id}${what}, due ${clock.due(job.due)}` }];
    },
  });
}
