// The operations of a new order: from its item's routing, or else from an order like it.

import { Problem } from "../common/errors.js";
import { number } from "../common/format.js";
import { find, idOf } from "../common/request.js";
import { itemOf, patternOf } from "../common/routing.js";

const SHORTEST_TIME = 0.001;

/** Gives the `pattern` of a job, and a `note` of where its times come from. */
export async function routingFor(request, { item, like, quantity }) {
  if (item === undefined) {
    const job = find(request.jobs, like);
    if (!job) throw new Problem("There is no order to take the operations from.");
    return scaled(request, job, quantity || job.quantity);
  }
  if (!item || !(quantity > 0)) throw new Problem("Choose an item and a quantity above 0 to see its operations.");
  const others = request.jobs.filter((job) => itemOf(job) === item);
  if (!others.length) throw new Problem(`No order is for the item ${item}. Choose one from the list.`);
  // The nearer the quantity, the less a fixed part of the times is distorted.
  const distance = (job) => (job.quantity ? Math.abs(Math.log(job.quantity / quantity)) : Infinity);
  return scaled(request, others.reduce((best, job) => (distance(job) < distance(best) ? job : best)), quantity);
}

function scaled(request, job, quantity) {
  const pattern = { ...patternOf(request, job), quantity };
  if (!job.quantity || quantity === job.quantity) return { pattern, note: `The operations and times are those of ${idOf(job)}.` };
  const scale = (time) => time && Math.max(SHORTEST_TIME, Number(((time * quantity) / job.quantity).toFixed(3)));
  const operations = pattern.operations.map((step) => ({
    ...step,
    times: Object.fromEntries(Object.entries(step.times).map(([place, time]) => [place, scale(time)])),
  }));
  const note = `The times are those of ${idOf(job)}, scaled from ${number(job.quantity)} to ${number(quantity)} pieces. Correct any that do not grow with the quantity.`;
  return { pattern: { ...pattern, operations }, note };
}
