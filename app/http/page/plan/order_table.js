// Every order with its due date and what the plan makes of it. A page at a time, so that thousands stay quick.

import { Clock } from "../common/clock.js";
import { desk, status } from "../common/desk.js";
import { byId, html, nothing, render } from "../common/dom.js";
import { byName, number } from "../common/format.js";
import { grouped, idOf } from "../common/request.js";
import { editOrder } from "../changes/order_forms.js";
import { editedRequest } from "../changes/pending.js";
import { isLate } from "./facts.js";
import { chosenJob, jobLink, whenChosen } from "./spotlight.js";

const PAGE = 25;

const moment = (time, clock) => (time === null ? "" : clock.show(time));
const plain = (text) => text;

// `falling` columns sort their largest first. A column that is empty in every row is left out.
const COLUMNS = {
  id: { title: "Order", cell: (id, _, row) => (row.end === null ? id : jobLink(id)) },
  family: { title: "Family", cell: plain },
  due: { title: "Due", cell: moment },
  end: { title: "Ends", cell: moment },
  lateBy: { title: "Late by", falling: true, cell: lateCell },
  weight: { title: "Weight", falling: true, cell: (weight) => (weight === null ? "" : number(weight)) },
  machines: { title: "Machine", cell: plain },
  note: { title: "Note", cell: plain },
};

let view = { column: "lateBy", reversed: false, page: 0, filter: "" };
let source = {};
let isPrinting = false;

function lateCell(lateBy, clock) {
  if (lateBy === null) return "";
  return lateBy ? html`<strong class="worse">${clock.duration(lateBy)} late</strong>` : html`<span class="muted">on time</span>`;
}

export function setUpOrderTable() {
  whenChosen(() => {
    if (!shownRows().some(({ id }) => id === chosenJob()) && chosenJob() !== null) view.filter = "";
    const at = shownRows().findIndex(({ id }) => id === chosenJob());
    look(at < 0 ? {} : { page: Math.floor(at / PAGE) });
  });
  for (const [event, printing] of [["beforeprint", true], ["afterprint", false]]) {
    addEventListener(event, () => {
      isPrinting = printing;
      showOrderTable();
    });
  }
}

function look(fields) {
  view = { ...view, ...fields };
  showOrderTable();
}

function allRows() {
  const [request, result] = [editedRequest(), desk.plan?.result];
  if (request === source.request && result === source.result) return source.rows;
  if (desk.source.name !== source.name) view = { ...view, filter: "" };
  if (result !== source.result) view = { ...view, page: 0 };
  const clock = new Clock(request);
  // After the file was read again, the plan may count from another start.
  const shift = result && clock.hasDates && desk.plan.request.start ? clock.time(desk.plan.request.start) : 0;
  const planned = new Map(result?.jobs.map((job) => [job.id, job]));
  const pieces = grouped(result?.segments ?? [], ({ job }) => job);
  const moved = new Set(result?.changes?.jobs);
  const edited = new Set(desk.edits.filter(({ kind }) => kind === "order").map(({ id }) => id));
  const rows = request.jobs.map((job) => {
    const id = idOf(job);
    const summary = planned.get(id);
    const notes = [result && !summary && "not planned yet", result && edited.has(id) && "changed, not replanned", moved.has(id) && "moved"];
    return {
      id,
      family: job.family == null ? null : String(job.family),
      due: clock.time(job.due),
      end: summary ? summary.end + shift : null,
      lateBy: summary?.late_by == null ? null : summary.late_by * isLate(summary),
      weight: job.due == null ? null : (job.weight ?? 1),
      machines: [...new Set(pieces.get(id)?.map(({ machine }) => machine))].join(" → ") || null,
      note: notes.find(Boolean) ?? null,
    };
  });
  source = { request, result, rows, name: desk.source.name };
  return rows;
}

function shownRows() {
  const rows = allRows();
  const { column, reversed, filter } = view;
  const sign = Boolean(COLUMNS[column].falling) === reversed ? 1 : -1;
  const compare = (a, b) => {
    if (a === null || b === null) return (a === null) - (b === null);
    return sign * (typeof a === "string" ? byName(a, b) : a - b);
  };
  const wanted = filter.trim().toLowerCase();
  const matches = ({ id, family, machines, note }) => [id, family, machines, note].some((text) => text?.toLowerCase().includes(wanted));
  return rows.filter(matches).sort((a, b) => compare(a[column], b[column]) || a.end - b.end);
}

export function showOrderTable() {
  if (!desk.base) return;
  const clock = new Clock(desk.base);
  const rows = shownRows();
  const columns = Object.keys(COLUMNS).filter((name) => name === "id" || allRows().some((row) => row[name] !== null));
  const lastPage = Math.max(0, Math.ceil(rows.length / PAGE) - 1);
  const page = Math.min(view.page, lastPage);
  const [first, last] = isPrinting ? [0, rows.length] : [page * PAGE, Math.min(rows.length, (page + 1) * PAGE)];
  const pageButton = (label, to) =>
    html`<button type="button" ?hidden=${!lastPage} aria-disabled=${to < 0 || to > lastPage}
      @click=${() => look({ page: Math.max(0, Math.min(to, lastPage)) })}>${label}</button>`;
  const row = (order) => html`<tr aria-current=${order.id === chosenJob()}>
    <th scope="row">${COLUMNS.id.cell(order.id, clock, order)}</th>
    ${columns.slice(1).map((name) => html`<td>${COLUMNS[name].cell(order[name], clock)}</td>`)}
    <td class="on-screen number">
      <button type="button" class="link" aria-label="Change ${order.id}" aria-disabled=${status.busy}
        @click=${() => status.busy || editOrder(order.id)}>Change</button>
    </td>
  </tr>`;
  render(
    html`<div class="row on-screen">
        <input type="search" aria-label="Filter the orders" placeholder="Order, family or machine" .value=${view.filter}
          @input=${({ target }) => look({ filter: target.value, page: 0 })}>
        <span id="order-range" class="end muted" role="status">
          ${rows.length ? `${number(first + 1)} to ${number(last)} of ${number(rows.length)}` : "No such order"}
        </span>
        ${pageButton("Previous", page - 1)} ${pageButton("Next", page + 1)}
      </div>
      <div class="scrolls"><table>
        <thead><tr>${columns.map(heading)}<td class="on-screen"></td></tr></thead>
        <tbody>${rows.slice(first, last).map(row)}</tbody>
      </table></div>`,
    byId("orders"),
  );
}

function heading(column) {
  const isSorted = column === view.column;
  const direction = Boolean(COLUMNS[column].falling) === view.reversed ? "ascending" : "descending";
  const sort = () => look({ column, reversed: isSorted && !view.reversed, page: 0 });
  return html`<th scope="col" aria-sort=${isSorted ? direction : nothing}>
    <button type="button" class="sort" @click=${sort}>${COLUMNS[column].title}</button>
  </th>`;
}
