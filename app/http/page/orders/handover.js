// One file with the plant, the orders and the plan, for a colleague or for another day.

import { Clock } from "../common/clock.js";
import { change, desk, undo } from "../common/desk.js";
import { save } from "../common/dom.js";
import { Problem } from "../common/errors.js";
import { piecesOf } from "../common/request.js";
import { applyEdits } from "../changes/edits.js";
import { plantAside } from "../plant/keeping.js";
import { checkRequest } from "./files.js";

const KIND = "plan";
const FORMAT = 1;
const MAPS = ["kinds", "columns", "answers"];
const CHUNK = 30_000;

export const isHandover = (content) => content?.flowshop === KIND;

function toBase64(bytes) {
  const all = new Uint8Array(bytes);
  let text = "";
  for (let at = 0; at < all.length; at += CHUNK) text += String.fromCharCode(...all.subarray(at, at + CHUNK));
  return btoa(text);
}

const fromBase64 = (text) => Uint8Array.from(atob(text), (letter) => letter.charCodeAt(0)).buffer;

/** With its maps and its files' bytes converted. */
function converted({ table, capacities, ...source }, map, bytes) {
  const files = table?.files.map((file) => ({ name: file.name, bytes: bytes(file.bytes) }));
  return {
    ...source,
    capacities: map(capacities),
    table: table && { ...table, files, ...Object.fromEntries(MAPS.map((name) => [name, map(table[name])])) },
  };
}

export function saveHandover(stem) {
  const { source, base, plant, edits, method, freezeHours, plan } = desk;
  const content = {
    flowshop: KIND,
    format: FORMAT,
    source: converted(source, (map) => [...map], toBase64),
    plant,
    request: base,
    edits,
    method,
    freezeHours,
    plan: plan && { request: plan.request === base ? undefined : plan.request, result: plan.result },
  };
  save(new Blob([JSON.stringify(content)], { type: "application/json" }), `${stem}.flowshop.json`);
}

/** Checks the file, and gives the function that puts it on the desk. */
export async function readHandover(content, name) {
  if (content.format !== FORMAT) throw new Problem("Another release of flowshop wrote this file. Open it there.");
  const damaged = new Problem("The file is damaged. Save it again where it was made.");
  const { request: base, edits, plant, method, freezeHours } = content;
  let fields;
  try {
    const plan = content.plan && {
      request: content.plan.request ?? base,
      result: content.plan.result,
      others: [content.plan.result],
    };
    if (plan) await checkRequest({ ...plan.request, previous: null }, piecesOf(plan.result));
    if (plan?.request !== base) await checkRequest(base);
    applyEdits(base, edits, new Clock(base));
    fields = {
      source: converted(content.source, (pairs) => new Map(pairs), fromBase64),
      base,
      plant,
      edits,
      method,
      freezeHours,
      plan,
    };
  } catch (error) {
    throw error instanceof Problem ? error : damaged;
  }
  return () => {
    const aside = plantAside();
    try {
      // A colleague who has a plant of their own keeps it.
      change(`opening ${name}`, { ...aside, keepsPlant: !aside.ownPlant, ...fields });
    } catch {
      undo();
      throw damaged;
    }
  };
}
