// An example or a file becomes the orders on the desk.

import { call, callJson } from "../common/api.js";
import { amend, change, desk, refresh, status } from "../common/desk.js";
import { byId, html, render, save } from "../common/dom.js";
import { attempt, clearError, Problem, showError } from "../common/errors.js";
import { withCapacities } from "../changes/edits.js";
import { bytesOf, isJson, readJson } from "./files.js";
import { methodFor } from "./method.js";
import { newTable, readTable } from "./table.js";

let loading = Promise.resolve();
let latest = 0;

export function setUpOpening() {
  byId("choose").onclick = () => byId("file").click();
  byId("file").onchange = ({ target }) => {
    if (target.files.length) openFile(target.files[0]);
    target.value = ""; // so that the same file can be chosen again once it is corrected
  };
  byId("template").onclick = () =>
    attempt("The template cannot be downloaded", async () => {
      save(await (await call("import/template", { accept: "*/*" })).blob(), "flowshop-template.xlsx");
    });
  acceptDrops();
  listExamples();
}

/** Resolves once the latest change has been read. */
export const ordersSettled = () => loading;

/** So that an answer that is still on its way does not land on another desk. */
export function stopReading() {
  latest += 1;
  status.reading = false;
}

/** After a reload or an undo, a table that could not be read tells its faults again. */
export function resumeReading() {
  const { table, capacities } = desk.source ?? {};
  if (table && !desk.base) load(() => readTable(table, capacities), { isNew: false });
}

async function listExamples() {
  const list = byId("examples");
  render(html`<button type="button" @click=${() => (clearError(), listExamples())}>Show the examples</button>`, list);
  await attempt("The examples cannot be listed", async () => {
    const { examples } = await callJson("examples");
    const button = ({ name, summary }) =>
      html`<button type="button" title=${summary} @click=${() => openExample(name, summary)}>${name}</button>`;
    render(html`Or try an example: ${examples.map(button)}`, list);
  });
}

function acceptDrops() {
  const hasFiles = (event) => event.dataTransfer.types.includes("Files");
  document.ondragover = (event) => {
    if (!hasFiles(event)) return;
    event.preventDefault();
    document.body.classList.add("dragging");
  };
  document.ondragleave = () => document.body.classList.remove("dragging");
  document.ondrop = (event) => {
    if (!hasFiles(event)) return;
    event.preventDefault();
    document.body.classList.remove("dragging");
    const { files } = event.dataTransfer;
    if (files.length === 1) openFile(files[0]);
    else showError("One file at a time", new Problem("Drop one file. A workbook can hold all the tables."));
  };
}

function openExample(name, summary) {
  open({ name, summary, capacities: new Map() }, null, async () => ({
    request: await callJson(`examples/${encodeURIComponent(name)}`),
  }));
}

function openFile(file) {
  // The same file again is mostly a corrected one: its options and capacities hold, and so does the plan in force.
  const before = file.name === desk.source?.name ? desk : null;
  const capacities = before?.source.capacities ?? new Map();
  open({ name: file.name, capacities }, before?.plan ?? null, async () => {
    const bytes = await bytesOf(file);
    if (isJson(file)) return { request: withCapacities(await readJson(bytes), capacities) };
    const table = newTable(bytes, before?.source.table?.options ?? {});
    const kept = await capacitiesIn(table, capacities);
    return { ...(await readTable(table, kept)), capacities: kept };
  });
}

/** Without those of resources that the file no longer names, which /import would take for new ones. */
async function capacitiesIn(table, capacities) {
  const { request } = capacities.size ? await readTable(table, new Map()) : {};
  if (!request) return capacities;
  return new Map([...capacities].filter(([name]) => request.resources?.some(({ id }) => String(id) === name)));
}

function open(source, plan, read) {
  change(`opening ${source.name}`, { source, base: null, edits: [], plan });
  load(read, { isNew: true });
}

/** With other options, columns or answers. */
export function readAgain(fields, capacities = desk.source.capacities) {
  const table = { ...desk.source.table, ...fields };
  change(`how ${desk.source.name} is read`, { source: { ...desk.source, table, capacities } });
  load(() => readTable(table, capacities), { isNew: false });
}

/** A capacity that is now stated is no longer warned of. The orders stay, as they may have been edited. */
export async function refreshWarnings() {
  const { table, capacities } = desk.source;
  const { warnings } = table ? await readTable(table, capacities) : {};
  if (warnings && desk.source?.capacities === capacities) amend({ source: { ...desk.source, warnings } });
}

function load(read, { isNew }) {
  const ticket = ++latest;
  clearError();
  status.reading = true;
  refresh();
  loading = (async () => {
    const { request = null, error, ...facts } = await read().catch((failure) => ({ error: failure }));
    if (ticket !== latest) return;
    status.reading = false;
    const source = { ...desk.source, warnings: [], ...facts };
    const { table } = source;
    const method = request && (isNew || !desk.base) ? methodFor(request) : desk.method;
    amend({ source, base: request, edits: [], method });
    // While the planner chooses columns, the page must not move under the pointer.
    if (error) showError(`${source.name} cannot be read${table?.preview ? " yet" : ""}`, error, { scroll: isNew && !table?.preview });
  })();
}
