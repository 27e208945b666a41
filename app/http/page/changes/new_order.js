// The fields for a new order by item and quantity, for a rush order and for a promise.

import { Clock } from "../common/clock.js";
import { choices, html, nothing, render } from "../common/dom.js";
import { Problem } from "../common/errors.js";
import { byName } from "../common/format.js";
import { find, idOf } from "../common/request.js";
import { itemOf } from "../common/routing.js";
import { finishedOrders } from "../orders/history.js";
import { routingFor } from "./item_routing.js";
import { editedRequest } from "./pending.js";
import { timeFields, timesIn } from "./time_fields.js";

/**
 * `element` draws itself, and goes into a form. `read()` resolves to the order as a job with no `due`,
 * or rejects with a `Problem`.
 */
export function newOrderFields() {
  const request = editedRequest();
  const items = [...new Set([...request.jobs, ...finishedOrders()].map(itemOf))].filter((item) => item !== null).sort(byName);
  const element = Object.assign(document.createElement("div"), { className: "stack" });
  const times = Object.assign(document.createElement("div"), { className: "stack" });
  const input = (name) => element.querySelector(`[name=${name}]`);
  let latest = {};

  /** One look-up for each item and quantity, so that times typed over it stay. */
  function lookUp() {
    const request = editedRequest();
    const wanted = { item: input("item")?.value.trim(), like: input("like")?.value, quantity: input("quantity")?.valueAsNumber };
    if (JSON.stringify(wanted) === latest.key) return latest.found;
    const own = (latest = { key: JSON.stringify(wanted), found: routingFor(request, wanted) });
    const showTimes = (content) => {
      if (own !== latest) return;
      render(nothing, times);
      render(content, times);
    };
    own.found.then(
      ({ pattern, note }) => showTimes(html`<p class="muted">${note}</p>${timeFields(pattern.operations, new Clock(request))}`),
      (error) => {
        showTimes(html`<p class="muted">${error.message}</p>`);
        if (own === latest) latest = {};
      },
    );
    return own.found;
  }

  const hasQuantities = items.length || request.jobs.some(({ quantity }) => quantity);
  const list = `items-${crypto.getRandomValues(new Uint32Array(1))}`;
  render(
    html`<div class="fields wide" @change=${() => lookUp().catch(() => {})}>
        <label>Name <input name="order" required maxlength="200" autocomplete="off"></label>
        ${
          items.length
            ? html`<label>Item <input name="item" list=${list} required autocomplete="off"></label>
              <datalist id=${list}>${items.map((item) => html`<option value=${item}></option>`)}</datalist>`
            : html`<label>Made like <select name="like">${choices(request.jobs.map((job) => [idOf(job), idOf(job)]))}</select></label>`
        }
        ${hasQuantities ? html`<label>Quantity <input name="quantity" type="number" min="0" step="any"
          ?required=${items.length}></label>` : nothing}
      </div>
      ${times}`,
    element,
  );
  lookUp().catch(() => {});

  async function read() {
    const id = input("order").value.trim();
    if (!id || find(editedRequest().jobs, id)) throw new Problem("Give it a name that no other order has.");
    const { pattern } = await lookUp();
    const typed = timesIn(times, pattern.operations);
    return { id, ...pattern, operations: pattern.operations.map((step, at) => ({ ...step, times: typed[at] })) };
  }
  return { element, read };
}
