// Reads a spreadsheet through /import, and remembers what the planner has said about the same headers.
//
// A table is { bytes, options, columns, answers } and, once read, { preview, questions, needs }.
// `columns` maps a column's key to its { role, name, unit }, and `answers` a question's key to its value.

import { callJson } from "../common/api.js";
import { forBrowser } from "../common/storage.js";

const LISTS = ["stage2_machine", "capacity"];
// One system writes its numbers and dates the same way every day.
const HABITS = ["decimal", "date_order"];

export const newTable = (bytes, options) => ({ bytes, options, columns: new Map(), answers: new Map() });

export const questionKey = ({ option, subject }) => `${option}:${subject ?? ""}`;

const memoryName = ({ columns }) => `mapping:${JSON.stringify(columns.map(({ key }) => key))}`;

export function rememberChoices({ preview, columns, answers }) {
  const old = forBrowser.get(memoryName(preview));
  // Another day's file has other work centres, so the old answers stay.
  const allAnswers = new Map([...(old?.answers ?? []), ...answers]);
  forBrowser.set(memoryName(preview), { ...old, columns: [...columns], answers: [...allAnswers] });
}

export function rememberOption({ preview }, name, value) {
  if (!preview || !HABITS.includes(name)) return;
  const old = forBrowser.get(memoryName(preview)) ?? { columns: [], answers: [] };
  forBrowser.set(memoryName(preview), { ...old, habits: { ...old.habits, [name]: value } });
}

export function forgetChoices({ preview }) {
  forBrowser.set(memoryName(preview), null);
}

/** Gives { table } and either { request, warnings } or the { error } that refused it. */
export async function readTable(table, capacities) {
  const outcome = await callJson("import", { body: table.bytes, query: queryOf(table, capacities) }).catch(
    (error) => ({ ...error.body, error }),
  );
  const { request, warnings, error, preview = table.preview, questions = table.questions ?? [] } = outcome;
  const needs = error ? (error.faults ?? []).map(({ option }) => option) : lacksStart(request, preview) ? ["start"] : [];
  const read = { ...table, preview, questions, needs };
  const recalled = preview && withRecalled(read);
  return recalled ? readTable(recalled, capacities) : { table: read, request, warnings, error };
}

/** /import leaves due dates out, with a warning, until it knows when the plan starts. */
const lacksStart = ({ start, jobs }, { columns }) =>
  !start && columns.some(({ role }) => role === "due") && jobs.every(({ due }) => due == null);

/** Null where memory has nothing to add. The columns come first, as they decide what is asked. */
function withRecalled(table) {
  const memory = forBrowser.get(memoryName(table.preview));
  if (memory?.columns.length && !table.columns.size) {
    return { ...table, columns: new Map(memory.columns), recalled: true };
  }
  const habit = HABITS.find((name) => table.needs.includes(name) && !table.options[name] && memory?.habits?.[name]);
  if (habit) return { ...table, options: { ...table.options, [habit]: memory.habits[habit] }, recalled: true };
  const open = table.questions.map(questionKey).filter((key) => !table.answers.has(key));
  const answers = memory?.answers.filter(([key]) => open.includes(key)) ?? [];
  return answers.length ? { ...table, answers: new Map([...table.answers, ...answers]), recalled: true } : null;
}

function queryOf({ options, columns, answers }, capacities) {
  const isTyped = (text) => [...capacities.keys()].some((id) => text.toLowerCase().startsWith(`${id.toLowerCase()}:`));
  const given = Object.entries(options).flatMap(([name, value]) =>
    (LISTS.includes(name) ? value.split(",") : [value]).map((text) => [name, text.trim()]),
  );
  return [
    ...given.filter(([name, text]) => text && !(name === "capacity" && isTyped(text))),
    ...[...capacities].map(([id, units]) => ["capacity", `${id}:${units}`]),
    ...[...columns].map(([key, { role, name, unit }]) => [
      "column",
      `${key}=${role}${name ? `:${name}` : ""}${unit ? ` (${unit})` : ""}`,
    ]),
    ...[...answers].map(([key, value]) => [key.split(":")[0], value]),
  ];
}
