// The plant as a file of its own.

import { save } from "../common/dom.js";
import { Problem } from "../common/errors.js";
import { checkRequest, requestIn } from "../orders/files.js";
import { plantOf } from "./model.js";

const KIND = "plant";
const FORMAT = 1;
// Calendars need a start, and any will do to check them.
const ANY_START = "2000-01-03T00:00:00Z";

/** A request without jobs is a plant too. */
export const isPlantFile = (content) => content?.flowshop === KIND || Boolean(content?.machines && !content.jobs?.length);

export function savePlantFile(plant) {
  const text = JSON.stringify({ flowshop: KIND, format: FORMAT, ...plant }, null, 2);
  save(new Blob([text], { type: "application/json" }), "plant.flowshop.json");
}

/** A request of the plant alone. */
export const emptyRequest = ({ needs, itemsAreFamilies, ...plant }) => ({ ...plant, start: ANY_START, jobs: [] });

/** Of a plant's file, a file with a plan, or any request. */
export async function plantIn(json) {
  if (!json.content?.flowshop) return plantOf(await requestIn(json));
  const { flowshop, format, ...content } = json.content;
  if (format !== FORMAT) throw new Problem("Another release of flowshop wrote this file. Open it there.");
  const [request, { needs, itemsAreFamilies }] =
    flowshop === KIND ? [emptyRequest(content), content] : [content.request, content.plant ?? {}];
  await checkRequest(request);
  const isUnits = (byCentre) =>
    byCentre && typeof byCentre === "object" && Object.values(byCentre).every((units) => Number.isInteger(units) && units >= 0);
  if (!Object.values(needs ?? {}).every(isUnits))
    throw new Problem("The plant's needs are damaged: each must be a whole number of units.");
  return plantOf(request, { needs, itemsAreFamilies });
}
