// The first rows of a table with a choice above each column, and the questions that the file leaves open.

import { desk } from "../common/desk.js";
import { byId, choices, html, nothing, render } from "../common/dom.js";
import { count } from "../common/format.js";
import { readAgain } from "./opening.js";
import { forgetChoices, questionKey, rememberChoices } from "./table.js";

let shown = { bytes: null, open: [] };

/** A wrong guess about the quantity makes every time wrong, so it is asked until the planner has answered. */
const isOpen = ({ answers }, question) =>
  !answers.has(questionKey(question)) && (question.answer === null || question.option === "times_per");

export function showMapping() {
  const table = desk.source?.table;
  const box = byId("mapping");
  box.hidden = !table?.preview;
  if (box.hidden) return;
  const { preview, questions, needs } = table;
  const unused = preview.columns.filter(({ role }) => role === "ignore").length;
  const open = questions.filter((question) => isOpen(table, question)).map(questionKey);
  const isNewFile = table.bytes !== shown.bytes;
  if (isNewFile) box.open = false;
  if ((needs.includes("column") || open.length) && (isNewFile || !desk.base)) box.open = true;
  if (open.some((key) => !shown.open.includes(key))) box.open = true;
  shown = { bytes: table.bytes, open };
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
          ${table.columns.size || table.answers.size
            ? html`<button type="button" class="link" @click=${forget}>Forget them</button>`
            : nothing}
        </p>
        <div class="scrolls">${previewTable(table)}</div>
        <div class="questions">${questions.map((question) => questionField(table, question))}</div>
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
  readAgain({ columns: new Map(), answers: new Map(), recalled: false });
}

function previewTable(table) {
  const { columns, rows } = table.preview;
  const meanings = columns.map(({ key, role, name, unit }) => {
    const chosen = table.columns.get(key) ?? { role };
    return chosen.role === role ? { name, unit, ...chosen } : chosen;
  });
  const look = (at) => (meanings[at].role === "ignore" ? "unused" : "");
  return html`<table class="preview">
    <thead>
      <tr>${columns.map((column, at) => html`<td>${columnChoice(table, column, meanings[at])}</td>`)}</tr>
      <tr>${columns.map(({ header }, at) => html`<th scope="col" class=${look(at)}>${header}</th>`)}</tr>
    </thead>
    <tbody>
      ${rows.map((row) => html`<tr>${row.map((cell, at) => html`<td class=${look(at)}>${cell}</td>`)}</tr>`)}
    </tbody>
  </table>`;
}

const unitLabel = (unit) => (unit === "/pc" ? "for one piece" : `in ${unit.replace("/pc", " a piece")}`);

function columnChoice({ preview, columns }, { key, header }, meaning) {
  // Answers belong to the old meaning of the columns. Those that still apply come back from memory.
  const set = (next) => choose({ columns: new Map([...columns, [key, next]]), answers: new Map() });
  const { named, timed } = preview.roles.find(({ role }) => role === meaning.role) ?? {};
  const units = [...new Set([...preview.units, meaning.unit].filter(Boolean))];
  return html`<div class="column-choice">
    <select aria-label="Meaning of ${key}" @change=${({ target }) => set({ role: target.value })}>
      ${choices(preview.roles.map(({ role, label }) => [role, label]), meaning.role)}
    </select>
    <input aria-label="Name for ${key}" ?hidden=${!named} placeholder=${header} .value=${meaning.name ?? ""}
      @change=${({ target }) => set({ ...meaning, name: target.value.trim() })}>
    <select aria-label="Unit of ${key}" ?hidden=${!timed} @change=${({ target }) => set({ ...meaning, unit: target.value })}>
      ${choices([["", "Unit as in the file"], ...units.map((unit) => [unit, unitLabel(unit)])], meaning.unit ?? "")}
    </select>
  </div>`;
}

function questionField(table, question) {
  const { answers } = table;
  const key = questionKey(question);
  const answer = isOpen(table, question) ? null : (answers.get(key) ?? question.answer);
  return html`<label class=${answer === null ? "needed" : ""}>
    ${question.message}
    <select @change=${({ target }) => choose({ answers: new Map([...answers, [key, target.value]]) })}>
      <option value="" disabled .selected=${answer === null}>Choose…</option>
      ${choices(question.choices.map(({ value, label }) => [value, label]), answer)}
    </select>
  </label>`;
}
