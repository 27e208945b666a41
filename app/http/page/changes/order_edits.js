// The kinds of edit that concern one order; see edits.js.

import { Problem } from "../common/errors.js";
import { find, idOf, machineOf, mapValues, withJobs } from "../common/request.js";
import {
  fitted,
  isFinished,
  machinesFor,
  operationName,
  positionOf,
  routed,
  shareAfter,
  stopped,
  withOperation,
  withPosition,
} from "../common/routing.js";

const withJob = (request, id, changed) => ({
  ...request,
  jobs: request.jobs.map((job) => (idOf(job) === id ? changed(job) : job)),
});

const withMoments = (fields, times) =>
  mapValues(fields, (value, name) => {
    if (value == null || !["due", "release"].includes(name)) return value;
    return name === "due" ? times.moment(value) : times.fromNowOn(value);
  });

/** The order as operations, if it still has the operation at `stage` before it. */
function openOrder(request, id, stage, what) {
  const found = find(request.jobs, id);
  const job = found && routed(request, found);
  const at = job && positionOf(job);
  if (job && (!stage || (stage <= job.operations.length && (at.stage < stage || (at.stage === stage && at.done < 1)))))
    return job;
  const subject = job?.operations[stage - 1] ? `${operationName(job.operations[stage - 1], stage)} of ${id}` : id;
  throw new Problem(
    `By the plan, ${subject} is done by now. Report how far it really is, take back its ${what}, or set an earlier time.`,
  );
}

function withTimes(request, id, stage, times, keepsShare) {
  const job = openOrder(request, id, stage, "change");
  const retimed = (step) =>
    fitted(request, { ...step, times, done: keepsShare ? step.done : shareAfter(request, id, stage, step, times) });
  return withJob(request, id, () => withOperation(withPosition(job, positionOf(job)), stage, retimed));
}

/** What runs, or must be one unbroken segment, stays so. */
function withSplitting(step, isAllowed) {
  if (!isAllowed) return step.preemptive ? { ...step, preemptive: false, may_pause: true } : step;
  return step.running_on != null || step.may_pause === false ? step : { ...step, preemptive: true };
}

export const withAllSplittable = (job) =>
  job.operations ? { ...job, operations: job.operations.map((step) => withSplitting(step, true)) } : job;

export const ORDER_EDITS = {
  order(request, { id, fields, timesByStage = {}, splits }, times, { reported }) {
    const job = openOrder(request, id);
    let next = withJob(request, id, (given) => ({
      ...(splits === undefined ? given : { ...job, operations: job.operations.map((step) => withSplitting(step, splits)) }),
      ...withMoments(fields, times),
    }));
    // Pieces that were counted stay counted, however long they took.
    for (const [stage, own] of Object.entries(timesByStage)) next = withTimes(next, id, Number(stage), own, reported.has(id));
    return next;
  },

  rush(request, { job }, times) {
    if (find(request.jobs, idOf(job))) throw new Problem(`There is already an order ${job.id}. Take back the rush order.`);
    return { ...request, jobs: [...request.jobs, withMoments(job, times)] };
  },

  remove(request, { id }, { now }) {
    if (!now) openOrder(request, id);
    return withJobs(
      request,
      request.jobs.filter((job) => idOf(job) !== id),
    );
  },

  stop: (request, { id }) => withJob(request, id, (job) => stopped(request, job)),

  // /advance has done this for an order of the plan in force. `job` is one that an earlier plan had finished.
  progress(request, { id, stage, done, running_on, job: back }, times) {
    const found = find(request.jobs, id) ?? (back && withMoments(back, times));
    if (!found && done === 1) return request;
    const order = found && routed(request, found);
    if (!order?.operations[stage - 1]) throw new Problem(`${id} is no longer among the orders. Take back its report.`);
    const job = {
      ...withPosition(order, { stage, done, running_on }),
      ...(running_on != null && { release: undefined, after: undefined }),
    };
    if (isFinished(job))
      return withJobs(
        request,
        request.jobs.filter((other) => idOf(other) !== id),
      );
    const others = request.jobs.map((other) =>
      running_on != null && machineOf(other) === running_on ? stopped(request, other) : other,
    );
    return find(others, id) ? withJob({ ...request, jobs: others }, id, () => job) : { ...request, jobs: [...others, job] };
  },

  pin(request, { id, stage, machine, start }, times) {
    const job = openOrder(request, id, stage, "pin");
    if (!machinesFor(request, job.operations[stage - 1]).includes(machine))
      throw new Problem(`${machine} cannot run that operation of ${id}.`);
    const at = positionOf(job);
    const isRunning = at.stage === stage && at.running_on != null;
    const goesOn = isRunning && at.running_on === machine && !(start > times.now);
    const pin = start == null || goesOn ? { machine } : { machine, start: times.fromNowOn(start) };
    return withJob(request, id, () =>
      withOperation(isRunning && !goesOn ? stopped(request, job) : job, stage, (step) => ({ ...step, pin })),
    );
  },

  unpin: (request, { id, stage }) =>
    withJob(request, id, (job) => (job.operations ? withOperation(job, stage, ({ pin, ...step }) => step) : job)),
};
