// The controls above the chart, and the line below it.

import { status } from "../common/desk.js";
import { choices, html, nothing } from "../common/dom.js";
import { count } from "../common/format.js";
import { choose } from "../plan/spotlight.js";
import { centreOfInterest, KEY_HELP, zoomAtInterest } from "./keys.js";
import { legendView } from "./legend.js";
import { canStep, period, periodText, showPeriod, step } from "./periods.js";
import { unpin } from "./pins.js";
import { look, scroller } from "./viewport.js";

const PERIODS = { day: "Day", week: "Week", all: "Whole plan" };
const COLOURS = [["order", "Order"], ["family", "Family"], ["lateness", "Lateness"]];
const MOST_SUGGESTIONS = 20;

let suggestions = [];

/** `settings` are `{ colours, folds }`, and `update(settings)` shows the controls again, with any that it is given. */
export function controlsView(settings, update) {
  const { model, now } = look;
  const button = (text, action, { label = nothing, pressed = nothing, usable = true } = {}) => {
    const act = () => {
      if (usable) action();
      update();
    };
    return html`<button type="button" aria-label=${label} aria-pressed=${pressed} aria-disabled=${!usable} @click=${act}>${text}</button>`;
  };
  const periodButton = ([name, text]) => button(text, () => showPeriod(name, centreOfInterest()), { pressed: period === name });
  const search = ({ target }) => {
    find(target);
    update();
  };
  return html`<div class="joined" role="group" aria-label="Time shown">
      ${Object.entries(PERIODS).filter(([name]) => model.hasDates || name === "all").map(periodButton)}
    </div>
    <div class="joined">
      ${button("‹", () => step(-1), { label: "Earlier", usable: canStep(-1) })}
      ${now === null || !model.hasDates ? nothing : button("Today", () => showPeriod(period === "week" ? period : "day", now))}
      ${button("›", () => step(1), { label: "Later", usable: canStep(1) })}
    </div>
    <div class="joined">
      ${button("−", () => zoomAtInterest(1 / 2), { label: "Zoom out", usable: period !== "all" })}
      ${button("+", () => zoomAtInterest(2), { label: "Zoom in" })}
    </div>
    <strong id="period">${periodText()}</strong>
    <label class="end">Colour by <select @change=${({ target }) => update({ colours: target.value })}>${choices(COLOURS, settings.colours)}</select></label>
    <input id="find" type="search" list="job-ids" placeholder="Find an order" aria-label="Find an order" autocomplete="off" @input=${search}>
    <datalist id="job-ids">${suggestions.map((id) => html`<option value=${id}></option>`)}</datalist>`;
}

function find(input) {
  const wanted = input.value.trim().toLowerCase();
  const matches = wanted ? [...look.model.orders.keys()].filter((id) => id.toLowerCase().includes(wanted)) : [];
  suggestions = matches.slice(0, MOST_SUGGESTIONS);
  choose(matches.find((id) => id.toLowerCase() === wanted) ?? matches[0] ?? null, { reveals: true });
  input.setCustomValidity(wanted && !matches.length ? "No order in this plan has such a name." : "");
  input.reportValidity();
}

export function footView(settings, update) {
  const pinned = [...look.model.orders.values()].flatMap(({ steps }) => steps.filter(({ pin }) => pin));
  const unpinAll = () => {
    scroller.focus({ preventScroll: true });
    unpin(pinned);
  };
  return html`${legendView(look, "hatching-in-legend")}
    ${pinned.length ? html`<button type="button" class="link" aria-disabled=${status.busy} @click=${unpinAll}>Remove ${count(pinned.length, "pin")}</button>` : nothing}
    <label ?hidden=${!look.model.folds.length}>
      <input type="checkbox" .checked=${settings.folds} @change=${({ target }) => update({ folds: target.checked })}> Fold closed hours
    </label>
    <details>
      <summary id="chart-keys">Drag a bar to pin it, or use the keys</summary>
      <dl>${KEY_HELP.map(([keys, effect]) => html`<dt>${keys}</dt><dd>${effect}</dd>`)}</dl>
    </details>`;
}
