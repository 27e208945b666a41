// What each machine is to do, day by day. On paper each machine has its own page.

import { Clock } from "../common/clock.js";
import { desk } from "../common/desk.js";
import { byId, choices, dayAndHour, html, nothing, render } from "../common/dom.js";
import { number } from "../common/format.js";
import { grouped, idOf, isRouted, needsOf, operationOf, testersOf } from "../common/request.js";
import { itemOf, operationName } from "../common/routing.js";
import { isStale } from "../changes/pending.js";
import { isLate } from "./facts.js";

const ALL = "";
const MOST_DAYS_OF_A_PIECE = 31;

let view = { day: null, machine: ALL };
let source = {};

/** One entry for each day that a piece of work or a set-up touches, in order of start. */
function entriesOf({ request, result }) {
  const clock = new Clock(request);
  const jobs = new Map(request.jobs.map((job) => [idOf(job), job]));
  const late = new Set(result.jobs.filter(isLate).map(idOf));
  const groups = new Map([...request.machines, ...testersOf(request)].map((each) => [idOf(each), each.group]));
  const operation = ({ job, stage }) => operationOf(jobs.get(job), stage);
  const parts = grouped(result.segments, ({ job, stage }) => `${stage} ${job}`);
  const work = result.segments.map((piece) => {
    const own = parts.get(`${piece.stage} ${piece.job}`);
    const needs = needsOf(operation(piece), piece.machine, groups.get(piece.machine));
    const job = jobs.get(piece.job);
    return { ...piece, needs, task: workText(piece, own, job, clock), item: itemOf(job), quantity: quantityText(job, operation(piece)) };
  });
  const setups = result.setups.map((piece) => {
    const task = `Set up for ${operation(piece).family ?? jobs.get(piece.job).family ?? piece.job}`;
    return { ...piece, needs: piece.resources.join(" + "), task, isSetup: true };
  });
  return [...setups, ...work]
    .flatMap((piece) => {
      const facts = { ...piece, due: clock.time(jobs.get(piece.job).due), isLate: late.has(piece.job) };
      return daysOf(piece, clock).map(([day, from]) => ({ ...facts, day, from }));
    })
    .sort((a, b) => a.from - b.from);
}

/** What is still to make, where a part was made before this plan. */
function quantityText({ quantity }, { done }) {
  if (quantity == null) return null;
  return done ? `${number(Math.max(1, Math.round(quantity * (1 - done))))} of ${number(quantity)}` : number(quantity);
}

function workText(piece, own, job, clock) {
  const at = own.indexOf(piece);
  const [before, after] = [own[at - 1], own[at + 1]];
  const { name, done, running_on } = operationOf(job, piece.stage);
  const isBegun = before || String(running_on) === piece.machine || done > 0;
  const what = isRouted(job) ? ` ${operationName({ name }, piece.stage)}` : "";
  const elsewhere = (other, word) => (other && other.machine !== piece.machine ? ` ${word} ${other.machine}` : "");
  const start = isBegun ? `Continue${what}${elsewhere(before, "from")}` : what || piece.stage === 1 ? `Run${what}` : "Test";
  return after ? `${start}; goes on ${clock.hasDates ? "" : "at "}${clock.show(after.start)}${elsewhere(after, "on")}` : start;
}

function daysOf({ start, end }, clock) {
  if (!clock.hasDates) return [[ALL, start]];
  const days = [];
  for (let from = start; !days.length || (from < end - 1e-6 && days.length < MOST_DAYS_OF_A_PIECE); from = clock.nextMidnight(from)) {
    days.push([clock.day(from), from]);
  }
  return days;
}

function look(fields) {
  view = { ...view, ...fields };
  showWorkLists();
}

export function showWorkLists() {
  const { plan } = desk;
  if (plan.result !== source.result) source = { result: plan.result, entries: entriesOf(plan) };
  const clock = new Clock(plan.request);
  const days = [...new Set(source.entries.map(({ day }) => day))];
  const machines = [...plan.request.machines, ...testersOf(plan.request)].map(idOf);
  const day = view.day === ALL || days.includes(view.day) ? view.day : (days[0] ?? ALL);
  const machine = machines.includes(view.machine) ? view.machine : ALL;
  const byMachine = grouped(source.entries.filter((entry) => day === ALL || entry.day === day), (entry) => entry.machine);
  const pairs = (names, all) => [...names.map((name) => [name, name]), [ALL, all]];
  const made = clock.hasDates ? `planned from ${clock.show(0)}` : `times in ${clock.symbol}`;
  const list = (id) => html`<section class="work-list" aria-label="Work list of ${id}">
    <h3>${id} <span class="muted">${desk.source.name}, ${made}</span></h3>
    ${isStale() ? html`<p class="worse">Made before the last changes to the orders.</p>` : nothing}
    ${byMachine.has(id)
      ? [...grouped(byMachine.get(id), (entry) => entry.day)].map(([name, entries]) => dayTable(id, name, entries, clock))
      : html`<p>Nothing is planned${day && ` on ${day}`}.</p>`}
  </section>`;
  render(
    html`<div class="row bottom on-screen">
        <label ?hidden=${!clock.hasDates}>Day
          <select @change=${({ target }) => look({ day: target.value })}>${choices(pairs(days, "All days"), day)}</select>
        </label>
        <label>Machine
          <select @change=${({ target }) => look({ machine: target.value })}>${choices(pairs(machines, "All machines"), machine)}</select>
        </label>
        <button type="button" class="end" @click=${() => print()}>Print these lists</button>
      </div>
      ${(machine === ALL ? machines : [machine]).map(list)}`,
    byId("work-lists"),
  );
}

/** The columns after the order's, of which a table has those that it fills. */
const COLUMNS = {
  item: ["Item", ({ item }) => item],
  quantity: ["Quantity", ({ quantity }) => quantity],
  task: ["Task", ({ task }) => task],
  needs: ["Needs", ({ needs }) => needs],
  due: ["Due", (entry, clock) => (entry.due === null || entry.isSetup ? "" : dayAndHour(`${clock.due(entry.due)}${entry.isLate ? " (late)" : ""}`))],
};

function dayTable(machine, day, entries, clock) {
  const columns = Object.keys(COLUMNS).filter((name) => entries.some((entry) => (entry[name] ?? "") !== ""));
  const row = (entry) => html`<tr class=${entry.isSetup ? "setup" : ""}>
    <td>${dayAndHour(clock.show(entry.start, day))}</td><td>${dayAndHour(clock.show(entry.end, day))}</td><th scope="row">${entry.job}</th>
    ${columns.map((name) => html`<td class=${name}>${COLUMNS[name][1](entry, clock)}</td>`)}<td class="on-paper">☐</td>
  </tr>`;
  return html`<table>
    ${day ? html`<caption>${day}</caption>` : nothing}
    <thead><tr class="on-paper sheet-title"><th colspan=${columns.length + 4}>${machine}${day && `, ${day}`}</th></tr><tr>
      <th scope="col" class="hour">From</th><th scope="col" class="hour">To</th><th scope="col">Order</th>
      ${columns.map((name) => html`<th scope="col" class=${name}>${COLUMNS[name][0]}</th>`)}<th scope="col" class="on-paper tick">Done</th>
    </tr></thead>
    <tbody>${entries.map(row)}</tbody>
  </table>`;
}
