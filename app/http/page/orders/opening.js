// An example or files become the orders on the desk.

import { callJson } from "../common/api.js";
import { amend, change, desk, refresh, status } from "../common/desk.js";
import { clearError, Problem, showError } from "../common/errors.js";
import { withCapacities } from "../changes/edits.js";
import { editPlant } from "../plant/editor.js";
import { isPlantFile, plantIn } from "../plant/file.js";
import { currentPlant, plantAside } from "../plant/keeping.js";
import { bringsItsOwnPlant, isOfPlant } from "../plant/model.js";
import { arrivalOf } from "./arrival.js";
import { filesAfter, withFiles } from "./file_sets.js";
import { copyOf, isJson, parseJson, requestIn } from "./files.js";
import { isHandover, readHandover } from "./handover.js";
import { methodFor } from "./method.js";
import { newTable, readTable } from "./table.js";

let loading = Promise.resolve();
let latest = 0;

/** Resolves once the latest change has been read. */
export async function ordersSettled() {
  for (let awaited; awaited !== loading;) await (awaited = loading);
}

/** So that an answer that is still on its way does not land on another desk. */
export function stopReading() {
  latest += 1;
  status.reading = false;
}

/** After a reload or an undo, a table that could not be read tells its faults again. */
export function resumeReading() {
  if (desk.source?.table && !desk.base) load(readSource, { isNew: false });
}

const nameOf = (files) => files.map(({ name }) => name).join(", ");

/** Runs `work`, and then what that resolves to, unless something else has been opened since. */
function inTurn(work, fail) {
  const ticket = ++latest;
  clearError();
  status.reading = true;
  refresh();
  loading = (async () => {
    const finish = await work().catch((error) => () => fail(error));
    if (ticket !== latest) return;
    status.reading = false;
    try {
      finish();
    } catch (error) {
      if (!(error instanceof Problem)) console.error(error);
      fail(error);
    }
  })();
}

export function openExample(name, summary) {
  startAfresh({ name, summary });
  load(async () => ({ request: await callJson(`examples/${encodeURIComponent(name)}`) }), { isNew: true });
}

/** With `beside`, they are read together with the files that are open. */
export function openFiles(chosen, { beside = false } = {}) {
  const picked = [...chosen];
  inTurn(
    async () => sorted(await Promise.all(picked.map(copyOf)), beside),
    (error) => {
      refresh();
      showError(`${nameOf(picked)} cannot be read`, error);
    },
  );
}

/** Finds out what the files are, and gives the function that opens them. */
async function sorted(files, beside) {
  const [jsons, tables] = [files.filter(isJson), files.filter((file) => !isJson(file))];
  if (jsons.length > 1) throw new Problem("Open one JSON file at a time. Beside tables of orders, it is taken for the plant.");
  const json = jsons.length ? parseJson(jsons[0]) : null;
  if (!tables.length && !beside && isHandover(json.content)) return readHandover(json.content, jsons[0].name);
  if (!tables.length && !beside && !isPlantFile(json.content)) return () => openRequest(jsons[0].name, json);
  const plant = json && (await plantIn(json));
  if (!tables.length) return () => (refresh(), editPlant({ opened: plant }));

  const old = desk.source?.table;
  const others = old?.files.filter(({ name }) => !tables.some((file) => file.name === name));
  const all = old && (beside ? [...others, ...tables] : await filesAfter(old, tables, !desk.base));
  return () => {
    if (!all) startAfresh({ name: nameOf(tables), table: newTable(tables, {}), wantsOwnPlant: !plant });
    else goOn({ name: nameOf(all), table: withFiles(old, all), isNewFile: desk.source.isNewFile || !beside });
    if (plant)
      amend({ plant, keepsPlant: desk.keepsPlant || !desk.ownPlant, edits: desk.edits.filter(({ kind }) => kind !== "plant") });
    load(readSource, { isNew: !all });
  };
}

/** The same file again is a corrected one: the capacities hold, and so does the plan in force. A request has its own plant. */
function openRequest(name, json) {
  if (name !== desk.source?.name) startAfresh({ name });
  else goOn({ name, isNewFile: true }, { ...plantAside(), edits: desk.edits.filter(({ kind }) => kind !== "plant") });
  load(async () => ({ request: withCapacities(await requestIn(json), desk.source.capacities) }), { isNew: true });
}

function startAfresh(source) {
  change(`opening ${source.name}`, {
    ...plantAside(),
    source: { capacities: new Map(), ...source },
    base: null,
    edits: [],
    plan: null,
  });
}

function goOn(source, fields) {
  change(`opening ${source.name}`, { source: { ...desk.source, ...source }, base: null, ...fields });
}

export function removeFile(file) {
  const files = desk.source.table.files.filter((each) => each !== file);
  change(`removing ${file.name}`, {
    source: { ...desk.source, name: nameOf(files), table: withFiles(desk.source.table, files) },
    base: null,
  });
  load(readSource, { isNew: false });
}

/** With other options, columns or answers. `others` are fields of the desk that change in the same step. */
export function readAgain(
  fields,
  { capacities = desk.source.capacities, label = `how ${desk.source.name} is read`, ...others } = {},
) {
  change(label, { ...others, source: { ...desk.source, table: { ...desk.source.table, ...fields }, capacities } });
  load(readSource, { isNew: false });
}

const capacitiesWith = (plant, typed) =>
  new Map([...typed, ...(plant?.resources ?? []).map(({ id, capacity }) => [id, capacity])]);

/** The first time that they can be read, the orders get the planner's own plant if they are for it and have none. */
async function readSource() {
  const { source, ownPlant } = desk;
  const offered = source.wantsOwnPlant && !currentPlant() ? ownPlant : null;
  const plant = offered ?? currentPlant();
  const read = await readTable(source.table, capacitiesWith(plant, source.capacities));
  if (!read.request) return read;
  if (offered && (bringsItsOwnPlant(read.request) || !isOfPlant(read.request, offered))) {
    return offered.resources.length ? readTable(read.table, source.capacities) : read;
  }
  if (read.request.start || !plant?.calendars.length) return { ...read, offered };
  return {
    table: { ...read.table, needs: ["start"] },
    error: new Problem("The plant has shifts, so give the start of the plan."),
  };
}

/** A capacity that is now stated is no longer warned of. The orders stay, as they may have been edited. */
export async function refreshWarnings() {
  const { table, capacities } = desk.source;
  const { warnings } = table ? await readTable(table, capacitiesWith(currentPlant(), capacities)) : {};
  if (warnings && desk.source?.capacities === capacities) amend({ source: { ...desk.source, warnings } });
}

function load(read, { isNew }) {
  const fail = (error) => {
    const { name, table } = desk.source;
    amend({ base: null });
    // While the planner chooses columns, the page must not move under the pointer.
    showError(`${name} cannot be read${table?.preview ? " yet" : ""}`, error, { scroll: isNew && !table?.preview });
  };
  const arrive = ({ request, error, offered, ...facts }) => {
    const source = { ...desk.source, warnings: [], ...facts };
    if (error) {
      amend({ source, base: null });
      return fail(error);
    }
    const method = isNew || (!desk.base && !desk.plan) ? methodFor(request) : desk.method;
    if (offered) amend({ plant: offered, keepsPlant: true });
    // Several files go by the name of the one with the orders.
    const name = source.table?.preview.file ?? source.name;
    amend({ method, ...arrivalOf(request, { ...source, name, wantsOwnPlant: false }) });
  };
  inTurn(async () => {
    const outcome = await read();
    return () => arrive(outcome);
  }, fail);
}
