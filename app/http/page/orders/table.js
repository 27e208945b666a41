// Reads spreadsheets through /import.
//
// A table is { files, options, kinds, columns, answers } and, once read, { preview, questions, needs }.
// `files` are { name, bytes }. `kinds` maps a sheet's name to what it holds, `columns` a column's key to its
// { role, name, unit }, and `answers` a question's key to its value.

import { callJson } from "../common/api.js";
import { withAllSplittable } from "../changes/order_edits.js";
import { hasRole, sheetsOf, withRecalled } from "./sheets.js";

const LISTS = ["stage2_machine", "capacity"];
const WITH_NO_OTHER_TIMES = ["orders", "operations", "routings", "machines", "resources", "shifts", "holidays", "ignore"];
const OF_UNUSED_CAPACITIES = "Capacities of resources that the table does not name";

export const newTable = (files, options) => ({ files, options, kinds: new Map(), columns: new Map(), answers: new Map() });

/** Gives { table } and either { request, warnings } or the { error } that refused it. */
export async function readTable(table, capacities) {
  const outcome = await imported(table, capacities).catch((error) => ({ ...error.body, error }));
  const { error, questions = table.questions ?? [] } = outcome;
  const preview = outcome.preview ?? table.preview;
  const needs = error ? (error.faults ?? []).map(({ option }) => option) : lacksStart(outcome.request, preview) ? ["start"] : [];
  const read = { ...table, preview, questions, needs };
  const again = preview && (withRecalled(read) ?? (formOf(read) !== formOf(table) ? read : inMinutes(read, outcome.request)));
  if (again) return readTable(again, capacities);
  if (error) return { table: read, error };
  // The plant has operators and tools that today's orders do not need.
  const warnings = outcome.warnings.filter((text) => table.options.capacity || !text.startsWith(OF_UNUSED_CAPACITIES));
  return { table: read, request: withSplitting(outcome.request, read), warnings };
}

export function imported(table, capacities) {
  const body = new FormData();
  for (const { name, bytes } of table.files) body.append("file", new Blob([bytes]), name);
  return callJson("import", { body, query: queryOf(table, capacities) });
}

/** A workbook that flowshop wrote must read back as the same orders. */
const isOwnWorkbook = ({ preview }) => /(^|\/)jobs$/.test(preview?.sheet ?? "") && hasRole(preview, "stage1");

/** In the short form, an order may be split unless it says otherwise. */
const formOf = (table) => (table.options.splitting || table.answers.has("form:") || isOwnWorkbook(table) ? "" : "operations");

export const withSplitting = (request, table) =>
  table.options.splitting && !hasRole(table.preview, "preemptive")
    ? { ...request, jobs: request.jobs.map(withAllSplittable) }
    : request;

/** A piece takes seconds, but a planner thinks of an order in minutes. Null unless that unit changes no cell's meaning. */
function inMinutes(table, request) {
  if (request?.time_unit !== "second" || table.options.time_unit) return null;
  const sheets = sheetsOf(table.preview);
  const isTimed = ({ roles }, column) => roles.find(({ role }) => role === column.role)?.timed;
  const mayBePlain = (cells) => cells.every((cell) => !cell) || cells.some((cell) => /^-?\d*[.,]?\d+$/.test(cell));
  const hasPlainNumbers = (sheet) =>
    sheet.columns.some((column, at) => isTimed(sheet, column) && !column.unit && mayBePlain(sheet.rows.map((row) => row[at])));
  const isByPiece = sheets.some(({ columns }) => columns.some(({ unit }) => unit?.includes("/") && !unit.includes("job")));
  const isSafe = sheets.every((sheet) => WITH_NO_OTHER_TIMES.includes(sheet.kind) && !hasPlainNumbers(sheet));
  return isByPiece && isSafe ? { ...table, options: { ...table.options, time_unit: "minute" } } : null;
}

/** /import leaves due dates out, with a warning, until it knows when the plan starts. */
const lacksStart = ({ start, jobs }, preview) => !start && hasRole(preview, "due") && jobs.every(({ due }) => due == null);

function queryOf(table, capacities) {
  const {
    options: { splitting, ...options },
    kinds,
    columns,
    answers,
  } = table;
  const isTyped = (text) => [...capacities.keys()].some((id) => text.toLowerCase().startsWith(`${id.toLowerCase()}:`));
  const given = Object.entries({ ...options, form: formOf(table) }).flatMap(([name, value]) =>
    (LISTS.includes(name) ? value.split(",") : [value]).map((text) => [name, text.trim()]),
  );
  return [
    ...given.filter(([name, text]) => text && !(name === "capacity" && isTyped(text))),
    ...[...capacities].map(([id, units]) => ["capacity", `${id}:${units}`]),
    ...[...kinds].map(([sheet, kind]) => ["table", `${sheet}:${kind}`]),
    ...[...columns].map(([key, { role, name, unit }]) => [
      "column",
      `${key}=${role}${name ? `:${name}` : ""}${unit ? ` (${unit})` : ""}`,
    ]),
    ...[...answers].map(([key, value]) => [key.split(":")[0], value]),
  ];
}
