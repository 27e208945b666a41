// Writes into the orders what the plant says of all work: who it needs at a work centre, and its family.

import { entry, idOf } from "../common/request.js";
import { itemOf, routed } from "../common/routing.js";
import { centreOf, machinesOf } from "./model.js";

/** Gives, for an operation, the plant's demand for each resource by the places where it can run. */
function demandsIn(plant) {
  const centres = new Map(machinesOf(plant).map((machine) => [idOf(machine), centreOf(machine)]));
  return ({ times }) =>
    Object.entries(plant.needs).flatMap(([resource, byCentre]) => {
      const units = Object.keys(times)
        .map((place) => [place, entry(byCentre, centres.get(place) ?? place)])
        .filter(([, held]) => held);
      return units.length ? [[resource, Object.fromEntries(units)]] : [];
    });
}

const hasNeeds = (plant) => Object.keys(plant?.needs ?? {}).length > 0;

function withOperations(request, job, changed) {
  const order = routed(request, job);
  return { ...order, operations: order.operations.map(changed) };
}

/** What an order says itself wins. */
export function withHabits(request, jobs, plant) {
  if (plant?.itemsAreFamilies) jobs = jobs.map((job) => ({ ...job, family: job.family ?? (itemOf(job) || undefined) }));
  if (!hasNeeds(plant)) return jobs;
  const demandsOf = demandsIn(plant);
  const withNeeds = (step) => {
    const isOwn = (resource) => entry(step.demands, resource) != null || step.resources?.map(String).includes(resource);
    const added = demandsOf(step).filter(([resource]) => !isOwn(resource));
    return added.length ? { ...step, demands: { ...step.demands, ...Object.fromEntries(added) } } : step;
  };
  return jobs.map((job) => withOperations(request, job, withNeeds));
}

/** Takes out what `withHabits` put in. */
export function withoutHabits(request, jobs, plant) {
  if (plant?.itemsAreFamilies) jobs = jobs.map((job) => (job.family === itemOf(job) ? { ...job, family: undefined } : job));
  if (!hasNeeds(plant)) return jobs;
  const demandsOf = demandsIn(plant);
  const withoutNeeds = (step) => {
    const added = new Map(demandsOf(step));
    // A machine that was ruled out since may still be among the units.
    const isAdded = (resource, units) =>
      added.has(resource) && Object.entries(added.get(resource)).every(([place, held]) => entry(units, place) === held);
    const own = Object.entries(step.demands ?? {}).filter(([resource, units]) => !isAdded(resource, units));
    return { ...step, demands: own.length ? Object.fromEntries(own) : undefined };
  };
  return jobs.map((job) => withOperations(request, job, withoutNeeds));
}
