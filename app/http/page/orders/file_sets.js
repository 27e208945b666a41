// Which of the open files stay when the planner brings others.

import { hasRole, rememberIfNew, sheetsOf } from "./sheets.js";
import { imported, newTable } from "./table.js";

const isNamed = (file, files) => files.some(({ name }) => name === file.name);

async function previewOf(file, { encoding = "" }) {
  const { preview } = await imported(newTable([file], { encoding }), new Map()).catch((error) => error.body ?? {});
  return preview;
}

/** Orders by item and their routings, of which neither can be read alone. */
const completeEachOther = (...previews) =>
  previews.every((preview) => hasRole(preview, "item")) && previews.filter((preview) => hasRole(preview, "time")).length === 1;

/**
 * The files to read if `fresh` belong to `table`, and otherwise null. Each takes the place of the old file with its
 * name or its headers, so that the routings stay when only the orders are new. `isUnread` says that `table` was refused.
 */
export async function filesAfter(table, fresh, isUnread) {
  const fileOf = ({ file }) => table.files.find(({ name }) => name === file) ?? table.files[0];
  const replaced = new Set(table.files.filter((file) => isNamed(file, fresh)));
  const others = [];
  for (const file of table.preview ? fresh.filter((each) => !isNamed(each, table.files)) : []) {
    const preview = await previewOf(file, table.options);
    const headers = sheetsOf(preview).map((sheet) => sheet.headers);
    const alike = sheetsOf(table.preview).filter((sheet) => headers.includes(sheet.headers));
    for (const sheet of alike) replaced.add(fileOf(sheet));
    if (!alike.length) others.push(preview);
  }
  if (!replaced.size)
    return isUnread && others.some((each) => completeEachOther(table.preview, each)) ? [...table.files, ...fresh] : null;
  // Orders under other headers still take the place of the old ones.
  if (others.some((preview) => hasRole(preview, "job"))) replaced.add(fileOf(table.preview));
  return [...fresh, ...table.files.filter((file) => !replaced.has(file))];
}

/** With other files. What was said of sheets by name comes back from memory, by their headers. */
export function withFiles(table, files) {
  rememberIfNew(table);
  const isAlike =
    files.length === table.files.length &&
    (files.length === 1 || files.every(({ name }) => table.files.some((old) => old.name === name)));
  return newTable(files, isAlike ? table.options : { ...table.options, sheet: "" });
}
