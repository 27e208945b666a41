// Step 1: an example or a file becomes the orders { name, request, warnings, time_zone }.

import { call, callJson } from "./api.js";
import { byId, element, save } from "./dom.js";
import { attempt, clearError, Problem, showError } from "./errors.js";
import { bytesOf, isJson, readJson, readTable } from "./files.js";
import { chosenCapacities, forgetCapacities, showOrders } from "./plan.js";

const options = byId("table-options");
let table = null;
let loading = Promise.resolve();
let latest = 0;
let onChange;

/** `changed(isNew)` is told of new orders, and of a change to the present ones. */
export function setUpOrders(changed) {
  onChange = changed;
  byId("choose").onclick = () => byId("file").click();
  byId("file").onchange = ({ target }) => {
    if (target.files.length) openFile(target.files[0]);
    target.value = ""; // so that the same file can be chosen again once it is corrected
  };
  byId("template").onclick = () =>
    attempt("The template cannot be downloaded", async () => {
      save(await (await call("import/template", { accept: "*/*" })).blob(), "flowshop-template.xlsx");
    });
  options.onchange = ({ target }) => {
    const zone = options.elements.time_zone;
    if (target.name === "start" && !table.zone) zone.value ||= Intl.DateTimeFormat().resolvedOptions().timeZone;
    if (target.name === "capacity") forgetCapacities();
    readAgain();
  };
  byId("capacities").onchange = ({ target }) => {
    if (table && target.validity.valid) readAgain();
    else onChange(false);
  };
  byId("zones").append(...Intl.supportedValuesOf("timeZone").map((value) => element("option", { value })));
  acceptDrops();
  listExamples();
}

/** Resolves once the latest change has been read. */
export const ordersSettled = () => loading;

async function listExamples() {
  const list = byId("examples");
  list.replaceChildren(element("button", { type: "button", onclick: listExamples }, "Show the examples"));
  await attempt("The examples cannot be listed", async () => {
    const { examples } = await callJson("examples");
    clearError();
    const buttons = examples.map(({ name, summary }) =>
      element("button", { type: "button", title: summary, onclick: () => openExample(name, summary) }, name),
    );
    list.replaceChildren("Or try an example:", ...buttons);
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
  table = null;
  load(name, true, async () => {
    const request = await callJson(`examples/${encodeURIComponent(name)}`);
    return { request, warnings: [], summary };
  });
}

function openFile(file) {
  // The same file again is mostly a corrected one, which needs the same options.
  if (file.name !== table?.name) options.reset();
  const bytes = bytesOf(file);
  table = isJson(file) ? null : { name: file.name, bytes };
  load(file.name, true, async () => (isJson(file) ? readJson(await bytes) : readTable(await bytes, query())));
}

function readAgain() {
  const { name, bytes } = table;
  load(name, false, async () => readTable(await bytes, query()));
}

function query() {
  const capacities = chosenCapacities();
  const pairs = capacities.map(([id, units]) => ["capacity", `${id}:${units}`]);
  const isChosen = (text) => capacities.some(([id]) => text.toLowerCase().startsWith(`${id.toLowerCase()}:`));
  for (const { name, value, dataset } of options.elements) {
    const texts = ("list" in dataset ? value.split(",") : [value]).map((text) => text.trim());
    pairs.push(...texts.filter((text) => text && !(name === "capacity" && isChosen(text))).map((text) => [name, text]));
  }
  return pairs;
}

function load(name, isNew, read) {
  const ticket = ++latest;
  clearError();
  byId("file-settings").hidden = !table;
  onChange(isNew);
  if (isNew) {
    forgetCapacities();
    showOrders(null, `Reading ${name}…`);
  }
  loading = attempt(`${name} cannot be read`, async () => {
    try {
      const orders = { name, ...(await read()) };
      if (ticket !== latest) return;
      if (table) table.zone = orders.time_zone;
      askFor([]);
      showOrders(orders);
    } catch (error) {
      if (ticket !== latest) return;
      showOrders(null, `${name} cannot be read yet.`);
      askFor(error.faults?.map((fault) => fault.option) ?? []);
      throw error;
    }
  });
}

/** Marks the options that would settle the file's faults. */
function askFor(names) {
  const needed = [...options.elements].filter((field) => names.includes(field.name));
  for (const field of options.elements) field.parentElement.classList.toggle("needed", needed.includes(field));
  if (!needed.length) return;
  byId("file-settings").open = true;
  if (!options.contains(document.activeElement)) needed[0].focus();
}
