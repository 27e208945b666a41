// The plant in the shape in which the editor shows it. A draft is changed in place, and its parts refer to each
// other as objects, so that any of them can be renamed.
//
//   centres    { name, list, machines: [{ id, was, calendar }], isUsed }
//   calendars  { id, shifts: [{ days, start, end, units }] }
//   holidays   { from, until, calendar }, and `overtime` { date, start, end, units, calendar }; no calendar means all
//   resources  { id, capacity, calendar, needs: Map of centre to units, isUsed }
//   rules      { places: Set of centres and machines, default, same_family, resources: Set, to: Map, from_to: Map of Map }

import { Problem } from "../common/errors.js";
import { entry, grouped } from "../common/request.js";
import { centresOf, MACHINE_LISTS } from "./model.js";

export const WEEK = ["mon", "tue", "wed", "thu", "fri", "sat", "sun"];

const MOST_HOLIDAYS_IN_A_ROW = 366;

const dayAfter = (date) => new Date(Date.parse(date) + 86_400_000).toISOString().slice(0, 10);

const mapOf = (table) => new Map(Object.entries(table ?? {}).filter(([, value]) => value != null));

/** `used` has the names of the `places` and `resources` that orders ask for. */
export function draftOf(plant, used) {
  const calendars = plant.calendars.map(({ id, shifts }) => ({
    id,
    shifts: shifts
      .filter(({ dates }) => !dates?.length)
      .map(({ days, ...shift }) => ({ ...hoursOf(shift), days: new Set(days?.length ? days : WEEK) })),
  }));
  const calendar = (id) => calendars.find((each) => each.id === id) ?? null;
  const centres = [...centresOf(plant)].map(([name, machines]) => ({
    name,
    list: plant.stage2_machines.includes(machines[0]) ? "stage2_machines" : "machines",
    machines: machines.map((machine) => ({ id: machine.id, was: machine.id, calendar: calendar(machine.calendar) })),
    isUsed: [name, ...machines.map(({ id }) => id)].some((each) => used.places.has(each)),
  }));
  const place = (name) =>
    centres.find((each) => each.name === name) ?? centres.flatMap(({ machines }) => machines).find(({ id }) => id === name);
  const resources = plant.resources.map(({ id, capacity, calendar: own }) => ({
    id,
    capacity,
    calendar: calendar(own),
    needs: new Map([...mapOf(entry(plant.needs, id))].map(([name, units]) => [place(name), units])),
    isUsed: used.resources.has(id),
  }));
  const rules = plant.setup_rules.map((rule) => ({
    ...rule,
    places: new Set(rule.machines.map(place)),
    resources: new Set(resources.filter(({ id }) => rule.resources?.includes(id))),
    to: mapOf(rule.to),
    from_to: new Map([...mapOf(rule.from_to)].map(([from, times]) => [from, mapOf(times)])),
  }));
  const dated = (itemsOf) =>
    onceForAll(
      plant.calendars.flatMap((each) => itemsOf(each).map((item) => ({ ...item, calendar: calendar(each.id) }))),
      calendars,
    );
  const holidays = inRows(dated(({ holidays: dates }) => [...new Set(dates)].map((date) => ({ date }))));
  const overtime = dated(({ shifts }) =>
    shifts.flatMap((shift) => (shift.dates ?? []).map((date) => ({ date, ...hoursOf(shift) }))),
  );
  return {
    centres,
    calendars,
    holidays,
    overtime,
    resources,
    rules,
    itemsAreFamilies: Boolean(plant.itemsAreFamilies),
    zone: plant.zone,
  };
}

// An input for a time has no 24:00, and an end that is not after its start is on the next day.
const hoursOf = ({ start, end, units }) => ({ start, end: end.replace(/^24/, "00"), units: units ?? null });

/** What every calendar has becomes one entry, with no calendar. */
function onceForAll(items, calendars) {
  const alike = grouped(items, ({ calendar, ...item }) => JSON.stringify(item));
  const isOfAll = (same) =>
    same.length === calendars.length && new Set(same.map(({ calendar }) => calendar)).size === same.length;
  return [...alike.values()]
    .flatMap((same) => (isOfAll(same) ? { ...same[0], calendar: null } : same))
    .sort((a, b) => a.date.localeCompare(b.date));
}

/** Days that follow each other share a row. */
function inRows(days) {
  const rows = [];
  for (const { date, calendar } of days) {
    const open = rows.findLast((row) => row.calendar === calendar && dayAfter(row.until || row.from) === date);
    if (open) open.until = date;
    else rows.push({ from: date, until: "", calendar });
  }
  return rows;
}

function datesOf({ from, until }) {
  if (until && until < from) throw new Problem(`The holiday from ${from} ends before it begins.`);
  const dates = [from];
  while (until && dates.at(-1) < until) {
    if (dates.push(dayAfter(dates.at(-1))) > MOST_HOLIDAYS_IN_A_ROW)
      throw new Problem(`The holiday from ${from} is longer than a year.`);
  }
  return dates;
}

function checkNames(names, what) {
  if (names.includes("")) throw new Problem(`Give each ${what} a name.`);
  const twice = names.find((name, at) => names.indexOf(name) !== at);
  if (twice) throw new Problem(`The name ${twice} is there twice. Give each ${what} its own.`);
}

/** A machine with the name of its work centre is that work centre. */
const isAlone = ({ name, machines }) => machines.length === 1 && machines[0].id === name;

function calendarFrom(draft, calendar) {
  const isOwn = (item) => item.calendar === null || item.calendar === calendar;
  const hours = ({ start, end, units }) => {
    if (!start || !end) throw new Problem(`Give each shift and all overtime of ${calendar.id} a beginning and an end.`);
    return { start, end, units: units ?? undefined };
  };
  if (calendar.shifts.some(({ days }) => !days.size))
    throw new Problem(`Tick at least one day for each shift of ${calendar.id}.`);
  const weekly = calendar.shifts.map((shift) => ({ days: WEEK.filter((day) => shift.days.has(day)), ...hours(shift) }));
  // Few shifts with many dates, as a calendar may have only so many shifts.
  const alike = grouped(draft.overtime.filter(isOwn), (item) => JSON.stringify(hours(item)));
  const dated = [...alike.values()].flatMap((items) =>
    inLayers(items.map(({ date }) => date)).map((dates) => ({ dates, ...hours(items[0]) })),
  );
  if (!weekly.length && !dated.length) throw new Problem(`${calendar.id} has no shift. Add one, or remove the calendar.`);
  return {
    id: calendar.id,
    shifts: [...weekly, ...dated],
    holidays: [...new Set(draft.holidays.filter(isOwn).flatMap(datesOf))].sort(),
  };
}

/** The same overtime twice adds up its units, so each repeat of a date goes to a further list. */
function inLayers(dates) {
  const layers = [];
  for (const date of dates) layers.find((layer) => !layer.includes(date))?.push(date) ?? layers.push([date]);
  return layers;
}

/** Throws a `Problem` where the draft is not yet a plant. */
export function plantFrom(draft) {
  const { centres, calendars, resources, rules } = draft;
  if (!centres.length) throw new Problem("Add a work centre. If you open your orders first, theirs are listed for you.");
  checkNames(
    centres.flatMap((centre) => (isAlone(centre) ? centre.name : [centre.name, ...centre.machines.map(({ id }) => id)])),
    "work centre and machine",
  );
  checkNames(
    calendars.map(({ id }) => id),
    "calendar",
  );
  checkNames(
    resources.map(({ id }) => id),
    "kind of operator or tool",
  );
  if (draft.holidays.some(({ from }) => !from) || draft.overtime.some(({ date }) => !date))
    throw new Problem("Give each holiday and all overtime a date.");
  const places = new Set(centres.flatMap((centre) => [centre, ...centre.machines]));
  const machines = (list) =>
    centres
      .filter((centre) => centre.list === list)
      .flatMap((centre) =>
        centre.machines.map(({ id, calendar }) => ({
          id,
          group: isAlone(centre) ? undefined : centre.name,
          calendar: calendar?.id,
        })),
      );
  const needs = resources.map(({ id, needs: own }) => [
    id,
    [...own].filter(([centre, units]) => units && places.has(centre)).map(([{ name }, units]) => [name, units]),
  ]);
  return {
    zone: draft.zone,
    ...Object.fromEntries(MACHINE_LISTS.map((list) => [list, machines(list)])),
    resources: resources.map(resourceFrom),
    calendars: calendars.map((calendar) => calendarFrom(draft, calendar)),
    setup_rules: rules.map((rule) => ruleFrom(rule, places, resources)),
    needs: Object.fromEntries(needs.filter(([, own]) => own.length).map(([id, own]) => [id, Object.fromEntries(own)])),
    itemsAreFamilies: draft.itemsAreFamilies || undefined,
  };
}

function resourceFrom({ id, capacity, calendar }) {
  if (capacity === null) throw new Problem(`Say how many of ${id} there are.`);
  return { id, capacity, calendar: calendar?.id };
}

function ruleFrom(rule, places, resources) {
  const machines = [...rule.places].filter((place) => places.has(place)).map((place) => place.name ?? place.id);
  if (!machines.length) throw new Problem("Tick a work centre for each set-up rule, or remove the rule.");
  const rows = [...rule.from_to].filter(([, times]) => times.size).map(([from, times]) => [from, Object.fromEntries(times)]);
  const setters = resources.filter((resource) => rule.resources.has(resource)).map(({ id }) => id);
  return {
    machines,
    default: rule.default ?? undefined,
    same_family: rule.same_family ?? undefined,
    to: rule.to.size ? Object.fromEntries(rule.to) : undefined,
    from_to: rows.length ? Object.fromEntries(rows) : undefined,
    resources: setters.length ? setters : undefined,
  };
}

/** What has become of the machines and resources of `shown`, the plant that the orders have now; see overlay.js. */
export function changesOf(draft, shown) {
  const machines = draft.centres.flatMap((centre) => centre.machines);
  const renamed = Object.fromEntries(
    machines.filter(({ id, was }) => was !== undefined && was !== id).map(({ id, was }) => [was, id]),
  );
  const isGone = ({ id }) => !machines.some((each) => each.was === id || each.id === id);
  const removed = {
    machines: MACHINE_LISTS.flatMap((list) => shown[list])
      .filter(isGone)
      .map(({ id }) => id),
    resources: shown.resources.filter(({ id }) => !draft.resources.some((each) => each.id === id)).map(({ id }) => id),
  };
  return { renamed, removed };
}
