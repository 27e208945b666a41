// The plant: what stays the same from one export to the next.
//
// It has a request's `zone`, `machines`, `stage2_machines`, `resources`, `calendars` and `setup_rules`, with set-up
// times in minutes, and nothing of the day, such as downtime. Two more fields say what an export seldom does:
//
//   needs            by resource and then by work centre, the units that an operation holds there
//   itemsAreFamilies whether an order with no family has its item as one

import { Clock } from "../common/clock.js";
import { grouped, idOf, mapValues, testersOf } from "../common/request.js";
import { DEFAULT_TESTER } from "../common/routing.js";

export const MACHINE_LISTS = ["machines", "stage2_machines"];

export const NO_PLANT = { machines: [], stage2_machines: [], resources: [], calendars: [], setup_rules: [], needs: {} };

const text = (id) => id?.toString();

export const machinesOf = (plant) => MACHINE_LISTS.flatMap((list) => plant[list] ?? []);

export const centreOf = (machine) => String(machine.group ?? machine.id);

/** The machines of each work centre. A machine in no group is a work centre by itself. */
export const centresOf = (plant) => grouped(machinesOf(plant), centreOf);

/** All that an operation's times can name. */
export const namesIn = (plant) => new Set(machinesOf(plant).flatMap((machine) => [idOf(machine), centreOf(machine)]));

/** `shown` is the plant that was laid over the request, if any. */
export function plantOf(request, shown) {
  const machine = ({ id, group, calendar }) => ({ id: text(id), group: text(group), calendar: text(calendar) });
  return {
    zone: request.zone ?? undefined,
    machines: request.machines.map(machine),
    stage2_machines: (request.jobs?.length ? testersOf(request) : (request.stage2_machines ?? [])).map(machine),
    resources: (request.resources ?? []).map(({ id, capacity, calendar }) => ({
      id: text(id),
      capacity,
      calendar: text(calendar),
    })),
    calendars: (request.calendars ?? []).map((calendar) => ({ ...calendar, id: idOf(calendar) })),
    setup_rules: scaledRules(request.setup_rules ?? [], 60 / new Clock(request).hours(1)),
    needs: shown?.needs ?? {},
    itemsAreFamilies: shown?.itemsAreFamilies,
  };
}

export function scaledRules(rules, factor) {
  const scaled = (value) => {
    if (value == null) return undefined;
    return typeof value === "number" ? Number((value * factor).toPrecision(12)) : mapValues(value, scaled);
  };
  return rules.map((rule) => ({
    machines: rule.machines.map(String),
    resources: rule.resources?.map(String),
    ...mapValues({ default: rule.default, same_family: rule.same_family, to: rule.to, from_to: rule.from_to }, scaled),
  }));
}

export const bringsItsOwnPlant = ({ calendars, setup_rules }) => Boolean(calendars?.length || setup_rules?.length);

/** Orders for another shop have no work centre in common with it. */
export function isOfPlant(request, plant) {
  const names = namesIn(plant);
  return [...namesIn(request)].some((name) => name !== DEFAULT_TESTER && names.has(name));
}

export function familiesIn({ jobs }) {
  const families = jobs.flatMap((job) => [job, ...(job.operations ?? [])].map(({ family }) => family));
  return [...new Set(families.filter((family) => family != null).map(String))];
}
