// The editor's set-up rules, each with a matrix from family to family.

import { html, nothing } from "../common/dom.js";
import { byName, count } from "../common/format.js";
import { addButton, amountInput, numberInput, removeButton, tick } from "./inputs.js";

const MOST_FAMILIES_SHOWN = 20;
const MINUTES = { step: "any", placeholder: "0" };

function addRule({ rules, centres }) {
  const free = centres.filter((centre) => !rules.some(({ places }) => places.has(centre)));
  rules.push({
    places: new Set(rules.length ? [] : free),
    default: null,
    same_family: null,
    resources: new Set(),
    to: new Map(),
    from_to: new Map(),
  });
}

function matrix(rule, number, ofOrders) {
  const named = [...rule.to.keys(), ...[...rule.from_to].flatMap(([from, times]) => [from, ...times.keys()])];
  const families = [...new Set([...ofOrders, ...named])].sort(byName);
  if (!families.length) return nothing;
  const shown = (filter = "") =>
    families.filter((name) => name.toLowerCase().includes(filter.toLowerCase())).slice(0, MOST_FAMILIES_SHOWN);
  const [froms, tos] = [shown(rule.fromFilter), shown(rule.toFilter)];
  const cell = (times, from, to, otherwise) => {
    const set = (time) => (time === null ? times().delete(to) : times().set(to, time));
    const label = `Rule ${number}, from ${from ?? "any other"} to ${to}`;
    const time = (from === null ? rule.to : rule.from_to.get(from))?.get(to);
    return html`<td>${amountInput(time, set, label, { step: "any", placeholder: otherwise ?? 0 })}</td>`;
  };
  const row = (from) => {
    const times = () => rule.from_to.get(from) ?? rule.from_to.set(from, new Map()).get(from);
    const otherwise = (to) => (from === to ? rule.same_family : (rule.to.get(to) ?? rule.default));
    return html`<tr><th scope="row">${from}</th>${tos.map((to) => cell(times, from, to, otherwise(to)))}</tr>`;
  };
  const filter = (field, label) =>
    html`<label>${label} <input type="search" .value=${rule[field] ?? ""} @input=${({ target }) => (rule[field] = target.value)}></label>`;
  const own = rule.to.size + [...rule.from_to.values()].reduce((sum, times) => sum + times.size, 0);
  return html`<details>
    <summary>Times from one family to another <span class="muted">${own ? count(own, "time") : ""}</span></summary>
    ${
      families.length > MOST_FAMILIES_SHOWN
        ? html`<div class="row bottom">
          ${filter("fromFilter", "Find the family before")} ${filter("toFilter", "Find the family after")}
          <span class="muted">At most ${MOST_FAMILIES_SHOWN} of the ${families.length} families are shown.</span>
        </div>`
        : nothing
    }
    <div class="scrolls"><table class="matrix">
      <thead><tr><th scope="col">From ↓ to →</th>${tos.map((to) => html`<th scope="col">${to}</th>`)}</tr></thead>
      <tbody>
        ${froms.map(row)}
        <tr><th scope="row"><em>Any other</em></th>${tos.map((to) => cell(() => rule.to, null, to, rule.default))}</tr>
      </tbody>
    </table></div>
  </details>`;
}

function ruleCard(rule, number, draft, families) {
  const isTaken = (place) => draft.rules.some((other) => other !== rule && other.places.has(place));
  // A file may have a rule for single machines of a work centre.
  rule.singleMachines ??= draft.centres.flatMap(({ machines }) => machines).filter((machine) => rule.places.has(machine));
  const places = [...draft.centres, ...rule.singleMachines];
  return html`<div class="part" role="group" aria-label="Rule ${number}">
    <div class="row">
      <strong>On</strong> ${places.map((place) => tick(rule.places, place, place.name ?? place.id, isTaken(place)))}
      <span class="end">${removeButton(draft.rules, rule, `rule ${number}`)}</span>
    </div>
    <div class="row bottom">
      <label>To another family (min) ${numberInput(rule, "default", `Rule ${number}, to another family`, MINUTES)}</label>
      <label>Within a family (min) ${numberInput(rule, "same_family", `Rule ${number}, within a family`, MINUTES)}</label>
      ${draft.resources.length ? html`<span class="row">Done with ${draft.resources.map((each) => tick(rule.resources, each, each.id))}</span>` : nothing}
    </div>
    ${matrix(rule, number, families)}
  </div>`;
}

/** Those of the `work` that can come to the rule's machines. */
function familiesAt({ places }, { centres, itemsAreFamilies }, work) {
  const covered = centres.filter((centre) => [centre, ...centre.machines].some((place) => places.has(place)));
  const names = new Set(covered.flatMap(({ name, machines }) => [name, ...machines.map(({ was }) => was)]));
  const own = work.filter((step) => step.places.some((place) => names.has(place)));
  return new Set(own.map(({ family, item }) => family ?? (itemsAreFamilies ? item : null)).filter(Boolean));
}

/** `work` has each of the orders' operations as { places, family, item }. */
export function setupsSection(draft, { work }) {
  const hasBareItems = work.some(({ family, item }) => item && family === undefined);
  return html`<p class="muted">
      A machine is set up when it turns from one order to the next, and the plan keeps orders of one family together where that pays.
      An order with no family is a family of its own. A set-up time in your routings comes on top.
    </p>
    <label class="inline" ?hidden=${!hasBareItems && !draft.itemsAreFamilies}>
      <input type="checkbox" .checked=${draft.itemsAreFamilies} @change=${({ target }) => (draft.itemsAreFamilies = target.checked)}>
      Orders for the same item are one family
    </label>
    ${draft.rules.map((rule, at) => ruleCard(rule, at + 1, draft, familiesAt(rule, draft, work)))}
    <div>${addButton("Add a set-up rule", () => addRule(draft))}</div>`;
}
