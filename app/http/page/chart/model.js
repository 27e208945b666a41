// All that the chart shows of a plan, worked out once: its orders, its rows, and the time that can be folded away.

import { Clock } from "../common/clock.js";
import { entry, grouped, idOf } from "../common/request.js";
import { centresOf } from "./centres.js";
import { hoursOf } from "./hours.js";
import { ordersOf } from "./orders.js";
import { lengthOf, summed, where, within } from "./spans.js";

// Pairs of a number of machines, and the height of a row in pixels for up to so many.
const ROW_HEIGHTS = [[6, 42], [14, 32], [30, 24], [Infinity, 20]];
const TALLEST_RESOURCE = 30;
const ROW_GAP = 3;
const CENTRE_GAP = 9;
// So that the plan's last week can be seen whole, and work dragged beyond its end.
const SPARE_HOURS = 8 * 24;
// A lunch break keeps its width.
const SHORTEST_FOLD_HOURS = 3;

export function modelOf(plan) {
  const { request, result } = plan;
  const clock = new Clock(request);
  const makespan = result.makespan || clock.hours(1);
  const until = makespan + Math.max(makespan / 4, clock.hasDates ? clock.hours(SPARE_HOURS) : 0);
  const orders = ordersOf(plan, clock);
  const pieces = [...orders.values()].flatMap(({ steps }) => steps.flatMap((step) => [...step.setups, ...step.pieces]));
  pieces.sort((a, b) => a.start - b.start);
  const rows = rowsOf(request, centresOf(request, orders), pieces, hoursOf(request, clock, until), until);
  for (const row of rows) row.load = loadOf(row, makespan);
  return {
    request,
    clock,
    hasDates: clock.hasDates && clock.field(until) !== "",
    makespan,
    until,
    orders,
    rows,
    machines: new Map(rows.filter(({ pieces }) => pieces).map((row) => [row.id, row])),
    height: (rows.at(-1)?.bottom ?? 0) + CENTRE_GAP / 2,
    folds: foldsOf(rows, pieces, until).filter(({ start, end }) => end - start >= clock.hours(SHORTEST_FOLD_HOURS)),
  };
}

/** A machine's row has its `pieces`, and a resource's the units in `use`. The first of a centre has its `title`. */
function rowsOf(request, centres, pieces, hours, until) {
  const byMachine = grouped(pieces, ({ machine }) => machine);
  const machines = centres.flatMap((centre) => centre.machines);
  const [, machineHeight] = ROW_HEIGHTS.find(([most]) => machines.length <= most);
  const holds = holdsOf(request, machines, pieces);
  const rows = [];
  const add = (title, owners, height, contentOf) =>
    owners.forEach((owner, at) => {
      const top = rows.length ? rows.at(-1).bottom + (at ? ROW_GAP : CENTRE_GAP) : CENTRE_GAP / 2;
      const place = { top, height, middle: top + height / 2, bottom: top + height };
      rows.push({ id: idOf(owner), title: at ? null : title, capacity: owner.capacity ?? 1, ...place, ...hours(owner), ...contentOf(idOf(owner)) });
    });
  for (const { title, machines } of centres) add(title, machines, machineHeight, (id) => ({ pieces: byMachine.get(id) ?? [] }));
  add("Resources", request.resources ?? [], Math.min(machineHeight, TALLEST_RESOURCE), (id) => ({ use: summed(holds.get(id) ?? [], until) }));
  return rows;
}

/** By resource, the spans in which it is held, with the units as their level. */
function holdsOf(request, machines, pieces) {
  const groups = new Map(machines.map((machine) => [idOf(machine), machine.group]));
  const unitsOf = ({ operation, machine, isSetup }, resource) => {
    const demand = isSetup ? null : entry(operation.demands, resource);
    return typeof demand === "number" ? demand : (entry(demand, machine) ?? entry(demand, groups.get(machine)) ?? 1);
  };
  const holds = pieces.flatMap((piece) => piece.resources.map((id) => ({ id, start: piece.start, end: piece.end, level: unitsOf(piece, id) })));
  return grouped(holds, ({ id }) => id);
}

/** The share of its working time, up to the makespan, that it is in use. */
function loadOf({ pieces, use, there }, makespan) {
  const area = (levels) =>
    within(levels, 0, makespan).reduce((sum, { start, end, level }) => sum + level * (Math.min(end, makespan) - start), 0);
  return (pieces ? lengthOf(pieces) : area(use)) / (area(there) || Infinity);
}

/** When nothing runs, and most machines or all resources are away. No bar is ever cut, so every bar is to scale. */
function foldsOf(rows, pieces, until) {
  const [machines, resources] = [rows.filter((row) => row.pieces), rows.filter((row) => row.use)];
  const awayTogether = (own, least) => where(summed(own.flatMap(({ away }) => away), until), (level) => level >= Math.max(1, least));
  const closed = [...awayTogether(machines, Math.floor(machines.length / 2) + 1), ...awayTogether(resources, resources.length)];
  const idle = where(summed(pieces, until), (level) => !level);
  return where(summed([...where(summed(closed, until), Boolean), ...idle], until), (level) => level === 2);
}
