// An order's work as operations, whichever form it is written in, and how far that has come.

import { entry, idOf, isRouted, testersOf } from "./request.js";

export const DEFAULT_TESTER = "stage2";

/** The same order with `operations`. The service plans both forms alike. */
export function routed(request, job) {
  if (isRouted(job)) return job;
  const { stage1_times, stage2_time, stage2_times, stage1_done, stage2_done, running_on, ...rest } = job;
  const { resources, demands, wait, preemptive, may_pause, ...order } = rest;
  const testers = (request.stage2_machines?.length ? request.stage2_machines : [{ id: DEFAULT_TESTER }]).map(idOf);
  const isTested = running_on != null && testers.includes(String(running_on));
  const first = { times: stage1_times, resources, demands, wait, preemptive: preemptive ?? true, may_pause: may_pause ?? false };
  const test = { times: stage2_times ?? Object.fromEntries(testers.map((id) => [id, stage2_time ?? 0])) };
  const operations =
    isTested || stage2_done
      ? [
          { ...first, done: 1 },
          { ...test, done: stage2_done, running_on: isTested ? running_on : undefined },
        ]
      : [{ ...first, done: stage1_done, running_on }, test];
  return { ...order, operations };
}

/** The default tester goes with the last order in the short form, unless the request names it. */
export function withTesterNamed(request) {
  const isKnown = allMachines(request).some((each) => [idOf(each), each.group].includes(DEFAULT_TESTER));
  const isNeeded = () => request.jobs.some((job) => job.operations?.some(({ times }) => DEFAULT_TESTER in times));
  return isKnown || !isNeeded() ? request : { ...request, stage2_machines: [{ id: DEFAULT_TESTER }] };
}

export const isSkipped = ({ times }) => Object.values(times).includes(0);

// Many exports only number their operations, as 10, 20 and 30.
const isNumbered = ({ name }) => name == null || /^\d+$/.test(name);

/** In a sentence. */
export const operationName = (step, stage) => (isNumbered(step) ? `operation ${step.name ?? stage}` : step.name);

/** In a list of them. */
export const operationLabel = (step, stage) => (isNumbered(step) ? `Operation ${step.name ?? stage}` : `${stage}. ${step.name}`);

export const allMachines = (request) => [...request.machines, ...testersOf(request)];

/** A machine's own time wins over that of its work centre. */
const timeOn = ({ times }, machine) =>
  entry(times, idOf(machine)) ?? (machine.group == null ? undefined : entry(times, machine.group));

export const machinesFor = (request, operation) =>
  allMachines(request)
    .filter((machine) => timeOn(operation, machine) != null)
    .map(idOf);

/** The operation that an order has reached, with its share `done`. Those before it are done. */
export function positionOf({ operations }) {
  const at = Math.max(
    0,
    operations.findLastIndex(({ done, running_on }) => done || running_on != null),
  );
  return { stage: at + 1, done: operations[at].done ?? 0, running_on: operations[at].running_on?.toString() };
}

export function withPosition(job, { stage, done, running_on }) {
  const operations = job.operations.map(({ done: _, running_on: __, ...step }, at) => {
    if (at !== stage - 1) return at < stage ? { ...step, done: 1 } : step;
    if (running_on == null) return { ...step, done };
    // What runs is one stay, on that machine and from now on.
    const pin = String(step.pin?.machine) === running_on ? { machine: running_on } : undefined;
    return { ...step, done, running_on, pin, ...(step.preemptive && { preemptive: false, may_pause: true }) };
  });
  return { ...job, operations };
}

export const withOperation = (job, stage, changed) => ({
  ...job,
  operations: job.operations.map((step, at) => (at === stage - 1 ? changed(step) : step)),
});

/** Taken off its machine, it keeps what is done of it. */
export function stopped(request, job) {
  const order = routed(request, job);
  return withPosition(order, { ...positionOf(order), running_on: undefined });
}

/** Without its pin and its place on a machine that can no longer run it. */
export function fitted(request, { running_on, pin, ...step }) {
  const canRun = (id) => id != null && step.done !== 1 && machinesFor(request, step).includes(String(id));
  return { ...step, ...(canRun(running_on) && { running_on }), ...(canRun(pin?.machine) && { pin }) };
}

/** The share that is done of an operation whose times change, so that the work done stays the same. */
export function shareAfter(request, id, stage, old, times) {
  if (!old.done || old.done === 1) return old.done;
  const place =
    old.running_on ?? request.previous?.segments?.find((piece) => String(piece.job) === id && piece.stage === stage)?.machine;
  const common = allMachines(request).filter((machine) => timeOn(old, machine) && timeOn({ times }, machine));
  const machine = common.find((each) => idOf(each) === String(place)) ?? common[0];
  return machine ? Math.min(1, (old.done * timeOn(old, machine)) / timeOn({ times }, machine)) : old.done;
}

export const isFinished = ({ operations }) =>
  operations.slice(positionOf({ operations }).stage - 1).every((step) => step.done === 1 || isSkipped(step));

/** What describes the part, and nothing of this order or of how far it has come. */
export function patternOf(request, job) {
  const { family, quantity, attributes, operations } = routed(request, job);
  const item = entry(attributes, "item");
  return {
    family,
    quantity,
    attributes: item == null ? undefined : { item },
    operations: operations.map(({ done, running_on, pin, ...step }) => step),
  };
}

export const itemOf = ({ attributes }) => entry(attributes, "item")?.toString() ?? null;
