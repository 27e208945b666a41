// A plan's orders, each with its operations and their pieces, whichever form the request gave them in.

import { grouped, idOf } from "../common/request.js";
import { allMachines, routed } from "../common/routing.js";
import { isLate } from "../plan/facts.js";

const LAST_PART = /[\p{L}\p{N}]+$/u;

/** By machine. A machine's own entry wins over its group's. */
function timesOf(given, groups) {
  const entries = Object.entries(given ?? {}).filter(([, time]) => time !== null);
  const ofGroups = entries.flatMap(([name, time]) => (groups.get(name) ?? []).map((machine) => [idOf(machine), time]));
  return new Map([...ofGroups, ...entries.filter(([name]) => !groups.has(name))]);
}

/** By id, in order of start. `steps` are the operations that the plan has work for. */
export function ordersOf({ request, result }, clock) {
  const groups = grouped(allMachines(request).filter(({ group }) => group != null), ({ group }) => String(group));
  const summaries = new Map(result.jobs.map((summary) => [summary.id, summary]));
  const orders = new Map();
  for (const job of request.jobs) {
    const summary = summaries.get(idOf(job));
    const order = {
      id: idOf(job),
      job,
      after: (job.after ?? []).map(String),
      due: clock.time(job.due),
      end: summary.end,
      lateBy: isLate(summary) ? summary.late_by : 0,
      whyLate: summary.why_late,
    };
    order.operations = routed(request, job).operations.map(({ name, family, times, demands, done, running_on, pin }, at) => ({
      order,
      stage: at + 1,
      name,
      family: (family ?? job.family)?.toString(),
      times: timesOf(times, groups),
      demands,
      shareLeft: 1 - (done ?? 0),
      isRunning: running_on != null,
      pin: pin && { machine: String(pin.machine), start: clock.time(pin.start) },
      pieces: [],
      setups: [],
    }));
    orders.set(order.id, order);
  }
  for (const [list, given] of [["pieces", result.segments], ["setups", result.setups]]) {
    for (const { job, stage, machine, start, end, resources } of given) {
      const operation = orders.get(job).operations[stage - 1];
      operation[list].push({ operation, machine, start, end, resources, isSetup: list === "setups" });
    }
  }
  for (const order of orders.values()) order.steps = order.operations.filter(({ pieces }) => pieces.length);
  giveShortNames([...orders.values()]);
  const startOf = ({ steps, end }) => steps[0]?.pieces[0].start ?? end;
  return new Map([...orders].sort(([, a], [, b]) => startOf(a) - startOf(b)));
}

/** `0042` for `WO-2027-0042`, if that still tells every order from the others. */
function giveShortNames(orders) {
  const names = orders.map(({ id }) => LAST_PART.exec(id)?.[0] ?? id);
  const areDistinct = new Set(names).size === orders.length;
  orders.forEach((order, at) => (order.shortName = areDistinct ? names[at] : order.id));
}
