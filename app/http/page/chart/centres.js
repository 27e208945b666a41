// Sorts the machines into work centres, in the order in which work mostly flows, as app/export/bands.py does.

import { grouped, idOf, isRouted, testersOf } from "../common/request.js";
import { allMachines } from "../common/routing.js";

const NOISE = 1e-9;

/** `[{ title, machines }]`. It goes by the routings and not by the plan, so a replan keeps the rows in place. */
export function centresOf(request, orders) {
  const machines = allMachines(request);
  if (!machines.some(({ group }) => group != null) && !request.jobs.some(isRouted)) {
    return [{ title: "Stage 1", machines: request.machines }, { title: "Stage 2", machines: testersOf(request) }];
  }
  const centres = [...grouped(machines, (machine) => String(machine.group ?? machine.id)).values()];
  return inOrderOfFlow(centres, flowBetween(centres, orders)).map((own) => ({ title: String(own[0].group ?? ""), machines: own }));
}

function flowBetween(centres, orders) {
  const numbers = new Map(centres.flatMap((own, at) => own.map((machine) => [idOf(machine), at])));
  const choiceOf = ({ times }) => [...new Set([...times.keys()].map((machine) => numbers.get(machine)))];
  const hasWork = ({ times }) => times.size && ![...times.values()].includes(0);
  const routes = new Map([...orders].map(([id, { operations }]) => [id, operations.filter(hasWork).map(choiceOf)]));
  const flow = centres.map(() => new Float64Array(centres.length));
  const add = (sources = [], targets = []) => {
    for (const source of sources) {
      for (const target of targets) if (source !== target) flow[source][target] += 1 / (sources.length * targets.length);
    }
  };
  for (const [id, route] of routes) {
    route.forEach((choice, at) => add(choice, route[at + 1]));
    for (const other of orders.get(id).after) add(routes.get(other)?.at(-1), route[0]);
  }
  return flow;
}

/** Next comes the one that receives the least share of its traffic with those that are left. */
function inOrderOfFlow(centres, flow) {
  const left = centres.map((machines, at) => ({
    machines,
    at,
    received: flow.reduce((sum, row) => sum + row[at], 0),
    sent: flow[at].reduce((sum, each) => sum + each, 0),
  }));
  const share = ({ received, sent }) => (received > NOISE ? received / (received + sent) : 0);
  return centres.map(() => {
    const first = left.reduce((least, each) => (share(each) < share(least) - NOISE ? each : least));
    left.splice(left.indexOf(first), 1);
    for (const other of left) {
      other.received -= flow[first.at][other.at];
      other.sent -= flow[other.at][first.at];
    }
    return first.machines;
  });
}
