// The sheets in a preview, all alike, and what the browser remembers of sheets with the same headers.

import { forBrowser } from "../common/storage.js";

// One system writes its numbers and dates the same way every day, and one shop splits its orders or does not.
const HABITS = ["decimal", "date_order", "splitting"];

/**
 * The table of orders first. Among several sheets a column's `key` starts with its sheet's `prefix`,
 * and `bare` is the rest, which is the same in tomorrow's file of another name.
 */
export function sheetsOf(preview) {
  if (!preview) return [];
  const sheets = [preview, ...preview.others];
  return sheets.map(({ sheet, file, kind, columns, rows }, at) => {
    const prefix = sheets.length > 1 ? `${sheet}!` : "";
    const bare = ({ key }) => (key.startsWith(prefix) ? key.slice(prefix.length) : key);
    const keyed = columns.map((column) => ({ ...column, bare: bare(column), key: prefix + bare(column) }));
    const roles = at ? (preview.kinds.find((each) => each.kind === kind)?.roles ?? []) : preview.roles;
    return {
      sheet,
      file,
      kind,
      rows,
      roles,
      prefix,
      columns: keyed,
      headers: JSON.stringify(keyed.map((column) => column.bare)),
    };
  });
}

export const hasRole = (preview, wanted) => sheetsOf(preview).some(({ columns }) => columns.some(({ role }) => role === wanted));

/** What the planner has said that a column is, if anything. */
export const meaningIn = (table, sheet, { key, bare }) =>
  table.columns.get(key) ?? (sheet.sheet === table.preview.sheet ? table.columns.get(bare) : undefined);

export const questionKey = ({ option, subject }) => `${option}:${subject ?? ""}`;

const memoryName = ({ headers }) => `mapping:${headers}`;

const recall = (sheet) => forBrowser.get(memoryName(sheet));

const remember = (sheet, fields) => forBrowser.set(memoryName(sheet), { columns: [], answers: [], ...recall(sheet), ...fields });

export function rememberChoices(table) {
  const sheets = sheetsOf(table.preview);
  for (const sheet of sheets) {
    const columns = sheet.columns
      .map((column) => [column.bare, meaningIn(table, sheet, column)])
      .filter(([, meaning]) => meaning);
    remember(sheet, { columns, kind: table.kinds.get(sheet.sheet) });
  }
  // Another day's file has other work centres, so the old answers stay.
  remember(sheets[0], { answers: [...new Map([...(recall(sheets[0])?.answers ?? []), ...table.answers])] });
}

/** A table that a colleague handed over has choices that this browser never saw. */
export function rememberIfNew(table) {
  const hasChoices = table.columns.size || table.kinds.size || table.answers.size;
  if (hasChoices && table.preview && !sheetsOf(table.preview).some(recall)) rememberChoices(table);
}

export function rememberOption({ preview }, name, value) {
  const [orders] = sheetsOf(preview);
  if (orders && HABITS.includes(name)) remember(orders, { habits: { ...recall(orders)?.habits, [name]: value } });
}

export function forgetChoices({ preview }) {
  for (const sheet of sheetsOf(preview)) forBrowser.set(memoryName(sheet), null);
}

/** Null where memory has nothing to add. What a sheet holds and its columns come first, as they decide what is asked. */
export function withRecalled(table) {
  const sheets = sheetsOf(table.preview);
  const kinds = sheets
    .filter((sheet) => sheet.prefix && !table.kinds.has(sheet.sheet) && recall(sheet)?.kind)
    .map((sheet) => [sheet.sheet, recall(sheet).kind]);
  const columns = sheets
    .filter(
      (sheet) => table.kinds.get(sheet.sheet) !== "ignore" && !sheet.columns.some((column) => meaningIn(table, sheet, column)),
    )
    .flatMap((sheet) => (recall(sheet)?.columns ?? []).map(([bare, meaning]) => [sheet.prefix + bare, meaning]))
    .filter(([key]) => !table.columns.has(key));
  if (kinds.length) return { ...table, kinds: new Map([...table.kinds, ...kinds]), recalled: true };
  if (columns.length) return { ...table, columns: new Map([...table.columns, ...columns]), recalled: true };

  const memory = recall(sheets[0]);
  const isOpen = (name) =>
    name === "splitting" ? table.options[name] === undefined : table.needs.includes(name) && !table.options[name];
  const habit = HABITS.find((name) => isOpen(name) && memory?.habits?.[name]);
  if (habit) return { ...table, options: { ...table.options, [habit]: memory.habits[habit] }, recalled: true };
  const open = table.questions.map(questionKey).filter((key) => !table.answers.has(key));
  const answers = memory?.answers.filter(([key]) => open.includes(key)) ?? [];
  return answers.length ? { ...table, answers: new Map([...table.answers, ...answers]), recalled: true } : null;
}
