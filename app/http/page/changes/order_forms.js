// The forms that change an order and add a rush order.

import { Clock } from "../common/clock.js";
import { choices, html, nothing } from "../common/dom.js";
import { Problem } from "../common/errors.js";
import { number } from "../common/format.js";
import { entry, find, grouped, idOf, isRouted, needsOf, testersOf } from "../common/request.js";
import { askForEdits, closeWith, isChanged, momentField, numberField, numberIn } from "./dialog.js";
import { editedRequest, pendingNow } from "./pending.js";

export { newOrderFields } from "./new_order.js";

const RUSH_HOURS = 24;
const RUSH_WEIGHT = 10;

/** The job's times as inputs: `name` is the input's, `field` the job's, and `machine` the key in that. */
function timeInputs(request, job) {
  if (isRouted(job)) return [];
  const each = (field, machines) =>
    machines.map(idOf).map((machine, at) => ({ name: `${field}-${at}`, field, machine, time: entry(job[field], machine) }));
  const test = job.stage2_times
    ? each("stage2_times", testersOf(request))
    : [{ name: "stage2_time", field: "stage2_time", time: job.stage2_time }];
  return [...each("stage1_times", request.machines), ...test];
}

const placeOf = ({ machine }) => (machine === undefined ? "at stage 2" : `on ${machine}`);

function timeFields(inputs, clock) {
  if (!inputs.length) return nothing;
  const field = (input) => numberField(`Time ${placeOf(input)}`, input.name, input.time, input.machine === undefined);
  return html`<fieldset>
    <legend>Times for the whole order, in ${clock.symbol}. Leave a machine empty if it cannot do the order.</legend>
    <div class="fields">${inputs.map(field)}</div>
  </fieldset>`;
}

function timesIn(form, inputs) {
  const fields = {};
  for (const [field, own] of grouped(inputs, (input) => input.field)) {
    const times = own.map(({ name, machine }) => [machine, numberIn(form[name])]).filter(([, time]) => time !== null);
    if (!times.length) throw new Problem(`Give a time on at least one machine of stage ${field[5]}; 0 skips the stage.`);
    fields[field] = field === "stage2_time" ? times[0][1] : Object.fromEntries(times);
  }
  return fields;
}

export function editOrder(id) {
  const request = editedRequest();
  const clock = new Clock(request);
  const job = find(request.jobs, id);
  const inputs = timeInputs(request, job);
  const release = clock.time(job.release) > 0 ? clock.time(job.release) : null;
  const remove = () => closeWith({ kind: "remove", id, text: `${id} is removed` });
  askForEdits({
    title: `Change ${id}`,
    action: "Change",
    extra: html`<button type="button" class="link end" @click=${remove}>Remove this order</button>`,
    fields: () => html`<div class="fields wide">
        ${momentField(clock, "Due", "due", clock.time(job.due))}
        ${numberField("Weight of its lateness", "weight", job.weight ?? 1, true)}
        ${momentField(clock, "Not before", "release", release)}
      </div>
      ${timeFields(inputs, clock)}`,
    edits(form) {
      const changedTimes = inputs.filter(({ name }) => isChanged(form[name]));
      const fields = changedTimes.length ? timesIn(form, inputs) : {};
      const texts = changedTimes.map((input) => {
        const time = numberIn(form[input.name]);
        return time === null ? `cannot run ${placeOf(input)}` : `takes ${clock.length(time)} ${placeOf(input)}`;
      });
      for (const [name, given, none] of [["due", "is due", "has no due date"], ["release", "starts no earlier than", "can start at once"]]) {
        if (!isChanged(form[name])) continue;
        fields[name] = clock.fromField(form[name].value);
        texts.push(fields[name] === null ? none : `${given} ${clock.show(fields[name])}`);
      }
      if (isChanged(form.weight)) {
        fields.weight = numberIn(form.weight);
        texts.push(`has weight ${number(fields.weight)}`);
      }
      return texts.length ? [{ kind: "order", id, fields, text: `${id} ${texts.join(", ")}` }] : [];
    },
  });
}

export function addRushOrder() {
  const request = editedRequest();
  const clock = new Clock(request);
  // What describes the part, and nothing of how far that order has come.
  const patternIn = (form) => {
    const like = find(request.jobs, form.like?.value) ?? request.jobs[0] ?? { stage2_time: 0 };
    const { id, due, weight, release, stage1_done, stage2_done, running_on, after, attributes, ...pattern } = like;
    return isRouted(like) ? { ...pattern, operations: like.operations.map(({ done, running_on, pin, ...step }) => step) } : pattern;
  };
  const traits = (job) => {
    const needs = new Set(request.machines.map(idOf).filter((id) => entry(job.stage1_times, id)).map((id) => needsOf(job, id)));
    needs.delete("");
    return [job.family != null && `Family ${job.family}.`, needs.size && `Needs ${[...needs].join(" or ")}.`].filter(Boolean).join(" ");
  };
  askForEdits({
    title: "Add a rush order",
    action: "Add",
    fields: (form) => html`<div class="fields wide">
        <label>Name <input name="order" required maxlength="200" autocomplete="off"></label>
        ${momentField(clock, "Due", "due", pendingNow() + clock.hours(RUSH_HOURS), true)}
        ${numberField("Weight of its lateness", "weight", RUSH_WEIGHT, true)}
        ${momentField(clock, "Not before", "release", null)}
        ${request.jobs.length
          ? html`<label>Made like <select name="like" @change=${resetTimes}>${choices(request.jobs.map((job) => [idOf(job), idOf(job)]))}</select></label>`
          : nothing}
      </div>
      <p class="muted">${traits(patternIn(form))}</p>
      ${timeFields(timeInputs(request, patternIn(form)), clock)}`,
    edits(form) {
      const id = form.order.value.trim();
      if (!id || find(request.jobs, id)) throw new Problem("Give it a name that no other order has.");
      const pattern = patternIn(form);
      const [due, release] = [form.due, form.release].map(({ value }) => clock.fromField(value));
      const times = timesIn(form, timeInputs(request, pattern));
      const job = { id, ...pattern, ...times, due, weight: numberIn(form.weight), release };
      return [{ kind: "rush", job, text: `Rush order ${id}, due ${clock.show(due)}` }];
    },
  });
}

/** An input that has been typed in no longer follows its `value` attribute. */
function resetTimes({ target }) {
  setTimeout(() => {
    for (const input of target.form.querySelectorAll("fieldset input")) input.value = input.defaultValue;
  });
}
