// What the page needs to know of a request. An id may be a JSON number there, and is text everywhere else.

export const idOf = ({ id }) => String(id);

export const find = (items, id) => items?.find((item) => idOf(item) === id);

/** Unlike `[]`, it finds nothing under an id such as `constructor`. */
export const entry = (byId, id) => (byId && Object.hasOwn(byId, id) ? byId[id] : undefined);

export const testersOf = (request) => (request.stage2_machines?.length ? request.stage2_machines : [{ id: "stage2" }]);

/** The lists of a request that hold machines and resources, under the names of their fields. */
export const equipmentOf = (request) => ({
  machines: request.machines,
  stage2_machines: testersOf(request),
  resources: request.resources ?? [],
});

/** What the job holds on a stage-1 machine: `2 × operator + crane`. */
export function needsOf(job, machine) {
  const units = new Map((job.resources ?? []).map((name) => [String(name), 1]));
  for (const [name, demand] of Object.entries(job.demands ?? {})) {
    if (demand !== null) units.set(name, typeof demand === "number" ? demand : entry(demand, machine));
  }
  return [...units].filter(([, held]) => held).map(([name, held]) => (held > 1 ? `${held} × ${name}` : name)).join(" + ");
}

const bare = ({ job, stage, machine, start, end }) => ({ job, stage, machine, start, end });

/** A result's plan, as `/chart` and `/advance` take it. */
export const piecesOf = (result) => ({ segments: result.segments.map(bare), setups: result.setups.map(bare) });

export function grouped(items, keyOf) {
  const groups = new Map();
  for (const item of items) groups.get(keyOf(item))?.push(item) ?? groups.set(keyOf(item), [item]);
  return groups;
}
