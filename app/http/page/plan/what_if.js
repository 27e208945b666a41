// What overtime, an extra day, or one more operator, tool or machine would gain, and a button that tries it.

import { answerTo, freeToMove, isReady } from "../answers/asking.js";
import { Clock } from "../common/clock.js";
import { amend, desk } from "../common/desk.js";
import { byId, html, nothing, render } from "../common/dom.js";
import { attempt, clearError } from "../common/errors.js";
import { count, number, percent, some } from "../common/format.js";
import { equipmentOf, find } from "../common/request.js";
import { isStale } from "../changes/pending.js";
import { replan } from "./planning.js";
import { withProgress } from "./solving.js";

async function ask() {
  if (!isReady()) return;
  const { result } = desk.plan;
  const json = freeToMove(desk.plan);
  clearError();
  await attempt("The scenarios cannot be worked out", async () => {
    const help = await withProgress("Planning each scenario…", (signal) => answerTo("what-if", json, signal));
    if (desk.plan.result === result) amend({ plan: { ...desk.plan, help } });
  });
}

const HOURS = { overtime: "overtime", extra_day: "an extra day" };

const nameOf = ({ kind, id }) => (kind in HOURS ? `${HOURS[kind]} on ${id ?? "all calendars"}` : `one more ${id}`);

const dateText = (date) => new Date(date).toUTCString().replace(/^(\w+), 0?(\d+ \w+).*/, "$1 $2");

/** Such as `14:00 to 16:00 on 5 days from Mon 1 Mar`, for each calendar that is not like another. */
function hoursText(byCalendar) {
  const days = (dates) => (dates.length > 1 ? `${dates.length} days from ${dateText(dates[0])}` : dateText(dates[0]));
  return some([...new Set(Object.values(byCalendar).flat().map(({ start, end, dates }) => `${start} to ${end} on ${days(dates)}`))], 3);
}

function trialOf({ kind, id, shifts }) {
  if (kind in HOURS) return { kind: "shifts", shifts, text: `Trying ${nameOf({ kind, id })} (${hoursText(shifts)})` };
  const { request } = desk.plan;
  if (kind === "resource") {
    const units = find(request.resources, id).capacity + 1;
    return { kind: "capacity", id, units, text: `Trying one more ${id}: ${units} in all` };
  }
  const { machines, stage2_machines } = equipmentOf(request);
  let copies = 2;
  while (find([...machines, ...stage2_machines], `${id} (${copies})`)) copies += 1;
  const list = kind === "machine" ? "machines" : "stage2_machines";
  return { kind: "copy", list, id, name: `${id} (${copies})`, text: `Trying another machine like ${id}` };
}

export function showWhatIf() {
  const { help } = desk.plan;
  render(
    html`<div class="row">
        <p class="grows">
          Would overtime, an extra day, or one more operator, tool or machine pay? Each is planned in full and compared with the
          line as it is. <strong>Try it</strong> makes that the plan, and <strong>Undo</strong> takes it back.
          ${isStale() ? html`<strong>Replan first: there are changes that the plan does not have yet.</strong>` : nothing}
        </p>
        <button type="button" class=${help ? "" : "primary"} aria-disabled=${!isReady()} @click=${ask}>Find out</button>
      </div>
      <div class="scrolls" aria-live="polite">${help ? scenarioTable(help, desk.plan) : nothing}</div>`,
    byId("what-if"),
  );
}

function scenarioTable({ base, scenarios }, { request, result }) {
  const clock = new Clock(request);
  // A gain is on the first aim, and there is none to make where nothing is late.
  const canGain = result.objective === "makespan" || base.tardiness?.total > 0;
  const isReplanned = base.makespan !== result.makespan || base.tardiness?.total !== result.tardiness?.total;
  const hasDues = base.tardiness !== null;
  const figures = ({ makespan, tardiness }) => html`
    ${hasDues ? html`<td class="number">${number(tardiness.late_jobs)}</td><td class="number">${clock.total(tardiness.total)}</td>` : nothing}
    <td class="number">${clock.hasDates ? clock.show(makespan) : clock.length(makespan)}</td>`;
  const gains = ({ gain_percent, gain_at_most_percent }) => html`
    <td class="number">${gain_percent ? html`<strong class="better">${percent(gain_percent)}</strong>` : "none"}</td>
    <td class="number muted">${percent(gain_at_most_percent)}</td>`;
  const row = (scenario) => html`<tr>
    <th scope="row" class="wraps">${scenario.message}${scenario.shifts ? html`<div class="muted">${hoursText(scenario.shifts)}</div>` : nothing}</th>
    ${figures(scenario)}
    ${canGain ? gains(scenario) : nothing}
    <td class="number">
      <button type="button" aria-label="Try ${nameOf(scenario)}" aria-disabled=${!isReady()}
        @click=${() => isReady() && replan(trialOf(scenario))}>Try it</button>
    </td>
  </tr>`;
  const titles = [...(hasDues ? ["Late orders", "Lateness"] : []), "All done", ...(canGain ? ["Gain", "At most"] : [])];
  const table = (...rows) => html`<table>
    <thead><tr><th scope="col">Scenario</th>${titles.map((title) => html`<th scope="col" class="number">${title}</th>`)}<td></td></tr></thead>
    <tbody>${rows}</tbody>
  </table>`;
  const baseRow = html`<tr>
    <th scope="row">The line as it is${isReplanned ? ", searched again with every order free to move" : ""}</th>
    ${figures(base)}<td colspan=${canGain ? 3 : 1}></td>
  </tr>`;
  const helps = ({ gain_percent, makespan }) => gain_percent > 0 || makespan < base.makespan;
  const idle = scenarios.filter((scenario) => !helps(scenario));
  return [
    table(baseRow, scenarios.filter(helps).map(row)),
    idle.length ? html`<details><summary>${count(idle.length, "scenario")} for which no gain was found</summary>${table(idle.map(row))}</details>` : nothing,
  ];
}
