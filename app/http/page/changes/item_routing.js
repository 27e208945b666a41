// The operations of a new order: from its item's routing, or else from an order like it.

import { Clock } from "../common/clock.js";
import { desk } from "../common/desk.js";
import { Problem } from "../common/errors.js";
import { number } from "../common/format.js";
import { equipmentOf, find, idOf } from "../common/request.js";
import { itemOf, patternOf } from "../common/routing.js";
import { finishedOrders } from "../orders/history.js";
import { sheetsOf } from "../orders/sheets.js";
import { imported, withSplitting } from "../orders/table.js";
import { withHabits } from "../plant/habits.js";
import { currentPlant } from "../plant/keeping.js";
import { namesIn } from "../plant/model.js";

const OF_ORDERS = ["orders", "operations"];
const NEW_ORDER = "new order (flowshop).csv";
const SHORTEST_TIME = 0.001;

/** Gives the `pattern` of a job, and a `note` of where its times come from. */
export async function routingFor(request, { item, like, quantity }) {
  if (item === undefined) {
    const job = find(request.jobs, like);
    if (!job) throw new Problem("There is no order to take the operations from.");
    return scaled(request, job, quantity || job.quantity);
  }
  if (!item || !(quantity > 0)) throw new Problem("Choose an item and a quantity above 0 to see its operations.");
  const others = [...request.jobs, ...finishedOrders()].filter((job) => itemOf(job) === item);
  const listed = await fromRoutings(request, item, quantity, others[0]);
  if (listed) return { pattern: listed, note: `From the routing of ${item}.` };
  if (!others.length) throw new Problem(`There is no routing and no order for the item ${item}. Check how it is spelt.`);
  // The nearer the quantity, the less a fixed part of the times is distorted.
  const distance = (job) => (job.quantity ? Math.abs(Math.log(job.quantity / quantity)) : Infinity);
  return scaled(
    request,
    others.reduce((best, job) => (distance(job) < distance(best) ? job : best)),
    quantity,
  );
}

/** /import joins the routings to a list of this one order, so a set-up time counts once. Null if they lack the item. */
async function fromRoutings(request, item, quantity, sibling) {
  const { table } = desk.source;
  if (!sheetsOf(table?.preview).some(({ kind }) => kind === "routings")) return null;
  const capacities = new Map(request.resources?.map((resource) => [idOf(resource), resource.capacity]));
  const answer = await imported(withOneOrder(table, item, quantity), capacities).catch((error) =>
    error.status === 422 ? null : Promise.reject(error),
  );
  const read = answer && withSplitting(answer.request, table);
  if (read?.jobs.length !== 1 || new Clock(read).symbol !== new Clock(request).symbol) return null;
  const pattern = patternOf(read, read.jobs[0]);
  const known = namesIn(equipmentOf(request));
  const unknown = pattern.operations.flatMap(({ times }) => Object.keys(times)).find((place) => !known.has(place));
  if (unknown) throw new Problem(`${item} needs the work centre ${unknown}. Add it under Plant first.`);
  return withHabits(request, [{ ...pattern, family: pattern.family ?? sibling?.family }], currentPlant())[0];
}

function withOneOrder(table, item, quantity) {
  // Among several files, a workbook's sheets are called by the file too.
  const named = (sheet) => (table.files.length === 1 ? `${table.files[0].name}/${sheet}` : sheet);
  const sheets = sheetsOf(table.preview);
  const orders = sheets.filter(({ kind }) => OF_ORDERS.includes(kind));
  const isKept = (key) => sheets.some((sheet) => !orders.includes(sheet) && key.startsWith(sheet.prefix));
  const amount = table.options.decimal === "comma" ? String(quantity).replace(".", ",") : quantity;
  const text = `\ufeffjob,item,quantity\nnew,"${item.replaceAll('"', '""')}","${amount}"\n`;
  return {
    ...table,
    files: [...table.files, { name: NEW_ORDER, bytes: new TextEncoder().encode(text) }],
    options: { ...table.options, sheet: "", header_row: "" },
    kinds: new Map(
      [...table.kinds, ...orders.map(({ sheet }) => [sheet, "ignore"])].map(([sheet, kind]) => [named(sheet), kind]),
    ),
    columns: new Map([...table.columns].filter(([key]) => isKept(key)).map(([key, meaning]) => [named(key), meaning])),
  };
}

function scaled(request, job, quantity) {
  const pattern = { ...patternOf(request, job), quantity };
  if (!job.quantity || quantity === job.quantity) return { pattern, note: `The operations and times are those of ${idOf(job)}.` };
  const scale = (time) => time && Math.max(SHORTEST_TIME, Number(((time * quantity) / job.quantity).toFixed(3)));
  const operations = pattern.operations.map((step) => ({
    ...step,
    times: Object.fromEntries(Object.entries(step.times).map(([place, time]) => [place, scale(time)])),
  }));
  const note = `The times are those of ${idOf(job)}, scaled from ${number(job.quantity)}
    to ${number(quantity)} pieces. Correct any that do not grow with the quantity.`;
  return { pattern: { ...pattern, operations }, note };
}
