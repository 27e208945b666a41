// What the page needs to know of a request. An id may be a JSON number there, and is text everywhere else.

export const idOf = ({ id }) => String(id);

export const find = (items, id) => items?.find((item) => idOf(item) === id);

/** Unlike `[]`, it finds nothing under an id such as `constructor`. */
export const entry = (byId, id) => (byId && Object.hasOwn(byId, id) ? byId[id] : undefined);

export const isRouted = (job) => job.operations?.length > 0;

export function testersOf({ stage2_machines, jobs }) {
  if (stage2_machines?.length) return stage2_machines;
  return jobs?.length && jobs.every(isRouted) ? [] : [{ id: "stage2" }];
}

/** One step of a job in either form, with at least its needs and its progress. */
export function operationOf(job, stage) {
  if (isRouted(job)) return job.operations[stage - 1];
  const progress = { done: job[`stage${stage}_done`], running_on: job.running_on };
  return stage === 1 ? { ...job, ...progress } : progress;
}

/** The id of the machine that the job is running on, if any. */
export const machineOf = (job) => [job, ...(job.operations ?? [])].find((each) => each.running_on != null)?.running_on.toString();

/** The lists of a request that hold machines and resources, under the names of their fields. */
export const equipmentOf = (request) => ({
  machines: request.machines,
  stage2_machines: testersOf(request),
  resources: request.resources ?? [],
});

/** What an operation holds on a machine: `2 × operator + crane`. */
export function needsOf(operation, machine, group) {
  const units = new Map((operation.resources ?? []).map((name) => [String(name), 1]));
  for (const [name, demand] of Object.entries(operation.demands ?? {})) {
    if (demand !== null) units.set(name, typeof demand === "number" ? demand : (entry(demand, machine) ?? entry(demand, group)));
  }
  return [...units]
    .filter(([, held]) => held)
    .map(([name, held]) => (held > 1 ? `${held} × ${name}` : name))
    .join(" + ");
}

/** With these orders only. Nothing waits, or is being set up, for one that is gone. */
export function withJobs(request, jobs) {
  const ids = new Set(jobs.map(idOf));
  const freed = (machines) =>
    machines?.map((each) =>
      each.setup_left && !ids.has(String(each.setup_left.job)) ? { ...each, setup_left: undefined } : each,
    );
  return {
    ...request,
    machines: freed(request.machines),
    stage2_machines: freed(request.stage2_machines),
    jobs: jobs.map((job) => (job.after?.length ? { ...job, after: job.after.filter((id) => ids.has(String(id))) } : job)),
  };
}

export const mapValues = (table, changed) =>
  Object.fromEntries(Object.entries(table).map(([key, value]) => [key, changed(value, key)]));

const bare = ({ job, stage, machine, start, end }) => ({ job, stage, machine, start, end });

/** A result's plan, as `/chart` and `/advance` take it. */
export const piecesOf = (result) => ({ segments: result.segments.map(bare), setups: result.setups.map(bare) });

export function grouped(items, keyOf) {
  const groups = new Map();
  for (const item of items) groups.get(keyOf(item))?.push(item) ?? groups.set(keyOf(item), [item]);
  return groups;
}
