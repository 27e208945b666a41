// Every order with its due date and what the plan makes of it. A page at a time, so that thousands stay quick.

import { Clock } from "../common/clock.js";
import { desk, status } from "../common/desk.js";
import { byId, dayAndHour, html, nothing, render } from "../common/dom.js";
import { byName, number } from "../common/format.js";
import { editOrder } from "../changes/order_forms.js";
import { editedRequest } from "../changes/pending.js";
import { reportOrder } from "../changes/report_form.js";
import { operationTable } from "./operation_table.js";
import { orderRows } from "./order_rows.js";
import { chosenJob, jobLink, whenChosen } from "./spotlight.js";

const PAGE = 25;
const MOST_OPERATIONS_IN_A_CELL = 2;

const plain = (text) => text;

// `falling` columns sort their largest first. A column that has nothing but null or its `usual` value is left out.
// `look` is its class: on a narrow screen, one that `yields` wraps, and a `minor` one is hidden.
const COLUMNS = {
  id: { title: "Order" },
  item: { title: "Item", cell: plain, look: "wraps" },
  quantity: { title: "Quantity", falling: true, cell: number, look: "number" },
  customer: { title: "Customer", cell: plain, look: "wraps minor" },
  family: { title: "Family", cell: plain, look: "wraps minor" },
  due: { title: "Due", cell: (time, clock) => dayAndHour(clock.due(time)), look: "yields" },
  end: { title: "Ends", cell: (time, clock) => dayAndHour(clock.show(time)), look: "yields" },
  lateBy: { title: "Late by", falling: true, cell: lateCell, look: "yields" },
  weight: { title: "Weight", falling: true, cell: number, usual: 1, look: "number minor" },
  machines: { title: "Machines", cell: plain, look: "wraps minor" },
  progress: { title: "Progress", cell: plain, look: "wraps" },
  note: { title: "Note", cell: plain, look: "wraps" },
};
const SEARCHED = ["id", "item", "customer", "family", "machines", "progress", "note"];

let view = { column: "lateBy", reversed: false, page: 0, filter: "", showsPast: false, unfolded: new Set() };
let shown = {};
let isPrinting = false;

function lateCell(lateBy, clock) {
  return lateBy
    ? html`<strong class="worse"><span class="unbroken">${clock.duration(lateBy)}</span> late</strong>`
    : html`<span class="muted">on time</span>`;
}

export function setUpOrderTable() {
  whenChosen(() => {
    if (!desk.base) return;
    if (!shownRows().some(({ id }) => id === chosenJob()) && chosenJob() !== null) view.filter = "";
    const at = shownRows().findIndex(({ id }) => id === chosenJob());
    look(at < 0 ? {} : { page: Math.floor(at / PAGE) });
  });
  for (const [event, printing] of [
    ["beforeprint", true],
    ["afterprint", false],
  ]) {
    addEventListener(event, () => {
      isPrinting = printing && document.body.dataset.view === "orders";
      showOrderTable();
    });
  }
}

function look(fields) {
  view = { ...view, ...fields };
  showOrderTable();
}

const listedRows = () => orderRows().filter(({ isPast }) => view.showsPast || !isPast);

function shownRows() {
  const { column, reversed, filter } = view;
  const sign = Boolean(COLUMNS[column].falling) === reversed ? 1 : -1;
  const compare = (a, b) => {
    if (a === null || b === null) return (a === null) - (b === null);
    return sign * (typeof a === "string" ? byName(a, b) : a - b);
  };
  const wanted = filter.trim().toLowerCase();
  const matches = (row) => SEARCHED.some((name) => row[name]?.toLowerCase().includes(wanted));
  return listedRows()
    .filter(matches)
    .sort((a, b) => compare(a[column], b[column]) || a.end - b.end);
}

function columnsFor(rows) {
  const isFilled = (name) => name === "id" || rows.some((row) => row[name] !== null && row[name] !== COLUMNS[name].usual);
  // A longer routing is read better in the order's operations.
  const hasLongRoutings = rows.some(({ job }) => job.operations.length > MOST_OPERATIONS_IN_A_CELL);
  return Object.keys(COLUMNS).filter((name) => isFilled(name) && !(name === "machines" && hasLongRoutings));
}

export function showOrderTable() {
  if (!desk.base) return;
  if (desk.source.name !== shown.name) view = { ...view, filter: "", unfolded: new Set() };
  if (desk.plan?.result !== shown.result) view = { ...view, page: 0 };
  shown = { name: desk.source.name, result: desk.plan?.result };
  const clock = new Clock(editedRequest());
  const [all, rows] = [listedRows(), shownRows()];
  const past = orderRows().filter(({ isPast }) => isPast).length;
  const columns = columnsFor(all);
  const lastPage = Math.max(0, Math.ceil(rows.length / PAGE) - 1);
  const page = Math.min(view.page, lastPage);
  const [first, last] = isPrinting ? [0, rows.length] : [page * PAGE, Math.min(rows.length, (page + 1) * PAGE)];
  const pageButton = (label, to) =>
    html`<button type="button" ?hidden=${!lastPage} aria-disabled=${to < 0 || to > lastPage}
      @click=${() => look({ page: Math.max(0, Math.min(to, lastPage)) })}>${label}</button>`;
  render(
    html`<div class="row on-screen">
        <input type="search" aria-label="Filter the orders" placeholder="Order, item or machine" .value=${view.filter}
          @input=${({ target }) => look({ filter: target.value, page: 0 })}>
        <label class="inline" ?hidden=${!past}>
          <input type="checkbox" .checked=${view.showsPast} @change=${({ target }) => look({ showsPast: target.checked })}>
          Show the ${number(past)} finished
        </label>
        <span id="order-range" class="end muted" role="status">
          ${rows.length ? `${number(first + 1)} to ${number(last)} of ${number(rows.length)}` : "No such order"}
        </span>
        ${pageButton("Previous", page - 1)} ${pageButton("Next", page + 1)}
      </div>
      <div class="scrolls"><table>
        <thead><tr>${columns.map(heading)}<td class="on-screen actions"></td></tr></thead>
        ${rows.slice(first, last).map((order) => orderBody(order, columns, clock))}
      </table></div>`,
    byId("orders"),
  );
}

function orderBody(order, columns, clock) {
  const { id } = order;
  const isUnfolded = view.unfolded.has(id);
  const toggle = () => {
    view.unfolded[isUnfolded ? "delete" : "add"](id);
    showOrderTable();
  };
  const cell = (name) =>
    html`<td class=${COLUMNS[name].look ?? ""}>${order[name] === null ? "" : COLUMNS[name].cell(order[name], clock)}</td>`;
  const action = (label, open) =>
    html`<button type="button" class="link" aria-label="${label} ${id}" aria-disabled=${status.busy}
      @click=${() => status.busy || open(id)}>${label}</button>`;
  const below = (content) => html`<tr class="below"><td colspan=${columns.length + 1}>${content}</td></tr>`;
  return html`<tbody>
    <tr class="order" aria-current=${id === chosenJob()}>
      <th scope="row"><button type="button" class="fold on-screen" aria-label="Operations of ${id}" aria-expanded=${isUnfolded}
        @click=${toggle}></button>${order.end === null ? id : jobLink(id)}</th>
      ${columns.slice(1).map(cell)}
      <td class="on-screen actions">${action("Report", reportOrder)} ${order.isOpen ? action("Change", editOrder) : nothing}</td>
    </tr>
    ${order.whyLate ? below(html`<p class="why">${order.whyLate}</p>`) : nothing}
    ${isUnfolded ? below(operationTable(order, clock)) : nothing}
  </tbody>`;
}

function heading(column) {
  const isSorted = column === view.column;
  const direction = Boolean(COLUMNS[column].falling) === view.reversed ? "ascending" : "descending";
  const sort = () => look({ column, reversed: isSorted && !view.reversed, page: 0 });
  return html`<th scope="col" class=${COLUMNS[column].look ?? ""} aria-sort=${isSorted ? direction : nothing}>
    <button type="button" class="sort" @click=${sort}>${COLUMNS[column].title}</button>
  </th>`;
}
