// The first rows of each table with a choice above each column, and the questions that the file leaves open.

import { desk } from "../common/desk.js";
import { byId, choices, html, nothing, render } from "../common/dom.js";
import { count } from "../common/format.js";
import { readAgain } from "./opening.js";
import { forgetChoices, meaningIn, questionKey, rememberChoices, sheetsOf } from "./sheets.js";

const OF_WORK = ["orders", "operations", "routings"];

let shown = { files: null, open: [] };

/** A wrong guess about the quantity makes every time wrong, so it is asked until the planner has answered. */
const isOpen = ({ answers }, question) =>
  !answers.has(questionKey(question)) && (question.answer === null || question.option === "times_per");

const isOfCentre = ({ option }) => option === "stage";

export function showMapping() {
  const table = desk.source?.table;
  const box = byId("mapping");
  box.hidden = !table?.preview;
  if (box.hidden) return;
  const { preview, questions, needs } = table;
  const sheets = sheetsOf(preview);
  const inFileOrder = sheets.toSorted((one, other) => preview.sheets.indexOf(one.sheet) - preview.sheets.indexOf(other.sheet));
  const unused = sheets.flatMap(({ kind, columns }) => (OF_WORK.includes(kind) ? columns : [])).filter(({ role }) => role === "ignore").length;
  const open = questions.filter((question) => isOpen(table, question)).map(questionKey);
  const isNewFile = table.files !== shown.files;
  if (isNewFile) box.open = false;
  if ((needs.includes("column") || needs.includes("table") || open.length) && (isNewFile || !desk.base)) box.open = true;
  if (open.some((key) => !shown.open.includes(key))) box.open = true;
  shown = { files: table.files, open };
  const notes = [
    open.length && `${count(open.length, "question")} to answer`,
    unused && `${count(unused, "column")} left out`,
    table.recalled && "read as you chose last time",
  ];
  render(
    html`<summary>What the columns mean <span class="muted">${notes.filter(Boolean).join(", ")}</span></summary>
      <div class="stack">
        <p class="muted">
          Say above each column what it holds. Your choices are remembered for files with the same headers.
          ${table.columns.size || table.kinds.size || table.answers.size
            ? html`<button type="button" class="link" @click=${forget}>Forget them</button>`
            : nothing}
        </p>
        <div class="questions">${questions.filter((question) => !isOfCentre(question)).map((question) => questionField(table, question))}</div>
        ${inFileOrder.map((sheet) => sheetView(table, sheet))}
        <div class="questions">${questions.filter(isOfCentre).map((question) => questionField(table, question))}</div>
      </div>`,
    box,
  );
}

function choose(fields) {
  rememberChoices({ ...desk.source.table, ...fields });
  readAgain(fields);
}

function forget() {
  forgetChoices(desk.source.table);
  readAgain({ kinds: new Map(), columns: new Map(), answers: new Map(), recalled: false });
}

function sheetView(table, sheet) {
  const setKind = ({ target }) => {
    // Another kind of table has other columns.
    const columns = new Map([...table.columns].filter(([key]) => !key.startsWith(sheet.prefix)));
    choose({ kinds: new Map([...table.kinds, [sheet.sheet, target.value]]), columns, answers: new Map() });
  };
  const kinds = table.preview.kinds.map(({ kind, label }) => [kind, label]);
  return html`${sheet.prefix
      ? html`<label class="inline sheet"><strong>${sheet.sheet}</strong> holds
          <select @change=${setKind}>${choices(kinds, table.kinds.get(sheet.sheet) ?? sheet.kind)}</select>
        </label>`
      : nothing}
    <div class="scrolls">${previewTable(table, sheet)}</div>`;
}

function previewTable(table, sheet) {
  const { columns, rows } = sheet;
  const meanings = columns.map((column) => {
    const { role, name, unit } = column;
    const chosen = meaningIn(table, sheet, column) ?? { role };
    return chosen.role === role ? { name, unit, ...chosen } : chosen;
  });
  const look = (at) => (meanings[at].role === "ignore" ? "unused" : "");
  return html`<table class="preview">
    <thead>
      <tr ?hidden=${sheet.roles.length < 2}>${columns.map((column, at) => html`<td>${columnChoice(table, sheet, column, meanings[at])}</td>`)}</tr>
      <tr>${columns.map(({ header }, at) => html`<th scope="col" class=${look(at)}>${header}</th>`)}</tr>
    </thead>
    <tbody>
      ${rows.map((row) => html`<tr>${row.map((cell, at) => html`<td class=${look(at)}>${cell}</td>`)}</tr>`)}
    </tbody>
  </table>`;
}

const unitLabel = (unit) => (unit === "/pc" ? "for one piece" : `in ${unit.replace("/pc", " a piece")}`);

/** Answers belong to the old meaning of the columns. Those that still apply come back from memory. */
function setMeaning(table, { key, bare }, isOfOrders, meaning) {
  const others = [...table.columns].filter(([old]) => !isOfOrders || old !== bare);
  choose({ columns: new Map([...others, [key, meaning]]), answers: new Map() });
}

function columnChoice(table, sheet, column, meaning) {
  const { preview } = table;
  const { header, bare } = column;
  const key = sheet.prefix ? `${bare} in ${sheet.sheet}` : bare;
  const set = (next) => setMeaning(table, column, sheet.sheet === preview.sheet, next);
  const { named, timed } = sheet.roles.find(({ role }) => role === meaning.role) ?? {};
  const units = [...new Set([...preview.units, meaning.unit].filter(Boolean))];
  return html`<div class="column-choice">
    <select aria-label="Meaning of ${key}" @change=${({ target }) => set({ role: target.value })}>
      ${choices(sheet.roles.map(({ role, label }) => [role, label]), meaning.role)}
    </select>
    <input aria-label="Name for ${key}" ?hidden=${!named} placeholder=${header} .value=${meaning.name ?? ""}
      @change=${({ target }) => set({ ...meaning, name: target.value.trim() })}>
    <select aria-label="Unit of ${key}" ?hidden=${!timed} @change=${({ target }) => set({ ...meaning, unit: target.value })}>
      ${choices([["", "Unit as in the file"], ...units.map((unit) => [unit, unitLabel(unit)])], meaning.unit ?? "")}
    </select>
  </div>`;
}

/** An answer that says what a column is counts as the choice above that column. */
function giveAnswer(table, question, value) {
  const [, key, role] = (question.option === "column" && /^([^=]*)=(\w+)$/.exec(value)) || [];
  for (const [at, sheet] of sheetsOf(table.preview).entries()) {
    const column = sheet.columns.find((each) => each.key === key || (!at && each.bare === key));
    if (column) return setMeaning(table, column, !at, { role });
  }
  choose({ answers: new Map([...table.answers, [questionKey(question), value]]) });
}

function questionField(table, question) {
  const { answers } = table;
  const key = questionKey(question);
  const answer = isOpen(table, question) ? null : (answers.get(key) ?? question.answer);
  return html`<label class=${answer === null ? "needed" : ""}>
    ${question.message}
    <select @change=${({ target }) => giveAnswer(table, question, target.value)}>
      <option value="" disabled .selected=${answer === null}>Choose…</option>
      ${choices(question.choices.map(({ value, label }) => [value, label]), answer)}
    </select>
  </label>`;
}
