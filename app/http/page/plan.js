// Step 2: shows the orders, and adds the planner's capacities and choice of method to their request.

import { byId, element } from "./dom.js";
import { count } from "./format.js";

export const METHODS = {
  auto: "the shortest plan, then few interruptions",
  A1: "no job over another",
  A2: "jobs at random",
  A3: "a short stage 1",
  A4: "a long stage 2",
  A5: "a long stage 2 for a short stage 1",
  A6: "jobs that are shorter at stage 1 than at stage 2",
};

const chosen = { algorithm: "auto", "time-limit": "" };
let orders = null;

export function setUpPlan() {
  const label = (name) => (name === "auto" ? "auto (best)" : `Rule ${name}`);
  byId("algorithm").append(...Object.keys(METHODS).map((value) => element("option", { value }, label(value))));
  byId("solve-controls").onchange = ({ target }) => (chosen[target.id] = target.value);
  byId("capacities").oninput = ({ target }) => (target.dataset.typed = "yes");
}

/** Without orders, `message` says why. */
export function showOrders(next, message) {
  orders = next;
  byId("solve-controls").disabled = !orders;
  byId("warnings").replaceChildren(...(orders?.warnings ?? []).map((text) => element("li", {}, text)));
  if (!orders) {
    byId("loaded").textContent = message;
    return;
  }
  const { jobs, machines, stage2_machines, options } = orders.request;
  const sizes = `${count(jobs?.length ?? 0, "job")}, ${count(machines.length, "machine")} at stage 1`;
  const title = element("strong", {}, orders.summary ?? orders.name);
  byId("loaded").replaceChildren(title, `. ${sizes}, ${stage2_machines?.length || 1} at stage 2.`);
  showCapacities(orders.request.resources ?? []);
  showOptions(options ?? {});
}

function showCapacities(resources) {
  const present = capacityInputs();
  // The inputs stay where they can, so that they keep the keyboard's focus.
  if (present.length !== resources.length || resources.some(({ id }, at) => present[at].name !== String(id))) {
    const input = (id) => element("input", { type: "number", name: id, min: 1, step: 1, required: true });
    byId("capacities").replaceChildren(...resources.map(({ id }) => element("label", {}, `Capacity of ${id}`, input(id))));
  }
  capacityInputs().forEach((input, at) => {
    if (!input.dataset.typed) input.value = resources[at].capacity;
  });
}

/** The request's own options win, but only the planner's choices carry over to the next orders. */
function showOptions({ algorithm, time_limit }) {
  const method = Object.keys(METHODS).find((name) => name.toLowerCase() === algorithm?.toLowerCase());
  byId("algorithm").value = method ?? chosen.algorithm;
  const limits = byId("time-limit");
  if (time_limit && ![...limits.options].some(({ value }) => Number(value) === time_limit)) {
    limits.append(element("option", { value: time_limit }, `Up to ${count(time_limit, "second")}`));
  }
  limits.value = time_limit ?? chosen["time-limit"];
}

const capacityInputs = () => [...byId("capacities").querySelectorAll("input")];

export const forgetCapacities = () => showCapacities([]);

/** [id, units] for each capacity that the planner has typed. */
export const chosenCapacities = () =>
  capacityInputs()
    .filter((input) => input.dataset.typed && input.validity.valid)
    .map((input) => [input.name, input.valueAsNumber]);

/** The orders with the planner's choices in their request, or null if there are none. */
export function currentOrders() {
  if (!orders) return null;
  const capacities = new Map(chosenCapacities());
  const resources = (orders.request.resources ?? []).map((resource) => ({
    ...resource,
    capacity: capacities.get(String(resource.id)) ?? resource.capacity,
  }));
  const choices = { algorithm: byId("algorithm").value, time_limit: Number(byId("time-limit").value) || null };
  return { ...orders, request: { ...orders.request, resources, options: { ...orders.request.options, ...choices } } };
}
