// Reads a planner's file.

import { call } from "../common/api.js";
import { Problem } from "../common/errors.js";

const LARGEST_FILE = 32 * 2 ** 20;

export const isJson = (file) => /\.json$/i.test(file.name);

/** A copy, because the browser refuses to read a file again once Excel has saved over it. */
export async function bytesOf(file) {
  if (file.size > LARGEST_FILE) throw new Problem("The file is larger than 32 MB.");
  return file.arrayBuffer().catch(() => {
    throw new Problem("The file cannot be opened. Is it a folder, or has it been moved?");
  });
}

export async function readJson(bytes) {
  const [first, second] = new Uint8Array(bytes);
  const encoding = { "255,254": "utf-16le", "254,255": "utf-16be" }[[first, second]] ?? "utf-8";
  let text, request;
  try {
    text = new TextDecoder(encoding, { fatal: true }).decode(bytes);
    request = JSON.parse(text, keepLongIds);
  } catch (error) {
    throw new Problem(`The file is not valid JSON: ${error.message}`);
  }
  if (!request?.machines) throw new Problem("This JSON is not a request: it has no machines.");
  // The service checks the text itself, as an empty plan: JSON.parse hides a key that comes twice.
  await call("chart", { body: text.replace(/}\s*$/, ',"segments":[]}'), accept: "text/csv" });
  return request;
}

// An id may be a JSON integer with more digits than a JavaScript number keeps.
function keepLongIds(_key, value, context) {
  const isLong = typeof value === "number" && !Number.isSafeInteger(value) && /^-?\d+$/.test(context?.source);
  return isLong ? context.source : value;
}
