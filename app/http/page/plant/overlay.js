// Lays the plant over a request. The plant wins wherever it knows a name, and the request keeps the rest,
// with all that belongs to the day: downtime, and what each machine is set up for.

import { Clock } from "../common/clock.js";
import { entry, equipmentOf, find, idOf, mapValues } from "../common/request.js";
import { allMachines, fitted, routed } from "../common/routing.js";
import { withHabits, withoutHabits } from "./habits.js";
import { centreOf, centresOf, MACHINE_LISTS, machinesOf, namesIn, scaledRules } from "./model.js";

/**
 * After a change in the editor, `before` is the plant that lay over the request, `renamed` has the new id of
 * machines by their old one, and `removed` the ids of those that are gone, by list.
 */
export function withPlant(request, plant, { before, renamed = {}, removed = {} } = {}) {
  const [centres, ids] = [centresOf(plant), new Set(machinesOf(plant).map(idOf))];
  // What a file says of a work centre as if it were one machine goes to the first of its machines.
  const successor = (id) => entry(renamed, id) ?? (ids.has(id) || !centres.has(id) ? id : idOf(centres.get(id)[0]));
  const gone = new Set(removed.machines);
  const jobs = withoutHabits(request, request.jobs, before);
  const lists = machineLists({ ...request, jobs }, plant, successor, gone, before !== undefined);

  const isOwn = (item) => !find(plant.resources, idOf(item)) && !removed.resources?.includes(idOf(item));
  const resources = [
    ...plant.resources.map((item) => ({ ...item, downtime: find(request.resources, item.id)?.downtime })),
    ...(request.resources ?? []).filter(isOwn),
  ];
  const calendarsInUse = new Set([...machinesOf(lists), ...resources].map(({ calendar }) => String(calendar)));
  const ownCalendars = (request.calendars ?? []).filter(
    (each) => calendarsInUse.has(idOf(each)) && !find(plant.calendars, idOf(each)),
  );
  const next = {
    ...request,
    ...lists,
    zone: request.zone ?? (request.start ? plant.zone : undefined),
    resources,
    calendars: [...plant.calendars, ...ownCalendars],
    setup_rules: [...scaledRules(plant.setup_rules, new Clock(request).hours(1) / 60), ...ownRules(request, plant, lists)],
  };
  const isRenaming = gone.size || allMachines(request).some((machine) => successor(idOf(machine)) !== idOf(machine));
  if (!isRenaming) return { ...next, jobs: withHabits(next, jobs, plant) };
  const moved = jobs.map((job) => onNewMachines(routed(request, job), next, centres, successor, gone));
  const renaming = (pieces) => pieces?.map((piece) => ({ ...piece, machine: successor(String(piece.machine)) }));
  const previous = request.previous && {
    ...request.previous,
    segments: renaming(request.previous.segments),
    setups: renaming(request.previous.setups),
  };
  return { ...next, jobs: withHabits(next, moved, plant), previous };
}

function machineLists(request, plant, successor, gone, isEdited) {
  const old = MACHINE_LISTS.flatMap((list) => equipmentOf(request)[list].map((machine) => ({ list, machine })));
  const [centres, names] = [centresOf(plant), namesIn(plant)];
  const inTimes = new Set(
    request.jobs.flatMap((job) => routed(request, job).operations.flatMap(({ times }) => Object.keys(times))),
  );
  const placed = MACHINE_LISTS.flatMap((ownList) =>
    plant[ownList].map((machine) => {
      const same = old.find((each) => !gone.has(idOf(each.machine)) && successor(idOf(each.machine)) === machine.id);
      const ofCentre = old.find((each) => centreOf(each.machine) === centreOf(machine));
      // A work centre that a file has down is down with all its machines.
      const whole = !isEdited && ofCentre?.machine.group == null ? ofCentre?.machine : undefined;
      const { downtime, family, setup_left } = same?.machine ?? { downtime: whole?.downtime };
      return { list: (same ?? ofCentre)?.list ?? ownList, machine: { ...machine, downtime, family, setup_left } };
    }),
  );
  // The plant says how many machines its work centres have, but one that an order asks for by name stays.
  const unknown = old.filter(({ machine }) => {
    const id = idOf(machine);
    return !gone.has(id) && !names.has(successor(id)) && (!centres.has(centreOf(machine)) || inTimes.has(id));
  });
  const all = [...placed, ...unknown];
  return Object.fromEntries(
    MACHINE_LISTS.map((list) => [list, all.filter((each) => each.list === list).map(({ machine }) => machine)]),
  );
}

function ownRules({ setup_rules }, plant, lists) {
  const [known, present] = [namesIn(plant), namesIn(lists)];
  return (setup_rules ?? [])
    .map((rule) => ({ ...rule, machines: rule.machines.map(String).filter((name) => present.has(name) && !known.has(name)) }))
    .filter(({ machines }) => machines.length);
}

function onNewMachines(job, request, centres, successor, gone) {
  const rekeyed = (byPlace) => {
    const kept = Object.entries(byPlace).filter(([place]) => centres.has(place) || !gone.has(place));
    return Object.fromEntries(kept.map(([place, value]) => [centres.has(place) ? place : successor(place), value]));
  };
  const operations = job.operations.map((step, at) => {
    const moved = {
      ...step,
      times: rekeyed(step.times),
      demands: step.demands && mapValues(step.demands, (units) => (units && typeof units === "object" ? rekeyed(units) : units)),
      running_on: step.running_on == null ? undefined : successor(String(step.running_on)),
      pin: step.pin && { ...step.pin, machine: successor(String(step.pin.machine)) },
      // That a later one runs says so only while it keeps its machine.
      ...(job.operations.slice(at + 1).some(({ running_on }) => running_on != null) && { done: 1 }),
    };
    return moved.running_on === undefined && !moved.pin ? moved : fitted(request, moved);
  });
  return { ...job, operations };
}
