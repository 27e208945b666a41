// Reads a planner's file.

import { call } from "../common/api.js";
import { Problem } from "../common/errors.js";

const LARGEST_FILE = 32 * 2 ** 20;

export const isJson = ({ name }) => /\.json$/i.test(name);

/** As { name, bytes }: a copy, because the browser refuses to read a file again once Excel has saved over it. */
export async function copyOf(file) {
  if (file.size > LARGEST_FILE) throw new Problem(`${file.name} is larger than 32 MB.`);
  const bytes = await file.arrayBuffer().catch(() => {
    throw new Problem(`${file.name} cannot be opened. Is it a folder, or has it been moved?`);
  });
  return { name: file.name, bytes };
}

/** Gives the `text` and its `content`. */
export function parseJson({ bytes }) {
  const [first, second] = new Uint8Array(bytes);
  const encoding = { "255,254": "utf-16le", "254,255": "utf-16be" }[[first, second]] ?? "utf-8";
  try {
    const text = new TextDecoder(encoding, { fatal: true }).decode(bytes);
    return { text, content: JSON.parse(text, keepLongIds) };
  } catch (error) {
    throw new Problem(`The file is not valid JSON: ${error.message}`);
  }
}

export async function requestIn({ text, content }) {
  if (!content?.machines) throw new Problem("This JSON is not a request: it has no machines.");
  // The service checks the text itself, as an empty plan: JSON.parse hides a key that comes twice.
  await call("chart", { body: text.replace(/}\s*$/, ',"segments":[]}'), accept: "text/csv" });
  return { ...content, jobs: content.jobs ?? [] };
}

/** Rejects with the service's refusal of it, if any. Nothing is solved. */
export const checkRequest = (request, pieces = { segments: [] }) =>
  call("chart", { json: { ...request, ...pieces }, accept: "text/csv" });

// An id may be a JSON integer with more digits than a JavaScript number keeps.
function keepLongIds(_key, value, context) {
  const isLong = typeof value === "number" && !Number.isSafeInteger(value) && /^-?\d+$/.test(context?.source);
  return isLong ? context.source : value;
}
