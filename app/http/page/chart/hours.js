// When machines and resources are there, by the rules for shifts and downtime in docs/api.md.

import { find } from "../common/request.js";
import { summed, where } from "./spans.js";

const WEEK = ["sun", "mon", "tue", "wed", "thu", "fri", "sat"];
export const DAY = 86_400_000;

/** A time as the milliseconds of a UTC date that reads like the plant's clock, and back. */
export const wallOf = (clock, time) => Date.parse(`${clock.field(time)}Z`);
export const timeOf = (clock, wall) => clock.fromField(new Date(wall).toISOString().slice(0, -1));

const sinceMidnight = (text) => {
  const [hours, minutes] = text.split(":").map(Number);
  return (60 * hours + minutes) * 60_000;
};

function isWorked({ dates, days }, holidays, midnight) {
  const day = new Date(midnight);
  const date = day.toISOString().slice(0, 10);
  if (dates?.length) return dates.includes(date);
  return !holidays?.includes(date) && (!days?.length || days.includes(WEEK[day.getUTCDay()]));
}

function shiftsOf({ shifts, holidays }, clock, until) {
  const [spans, last] = [[], wallOf(clock, until)];
  // Yesterday's night shift may still be on.
  for (let midnight = (Math.floor(wallOf(clock, 0) / DAY) - 1) * DAY; midnight <= last; midnight += DAY) {
    for (const shift of shifts.filter((each) => isWorked(each, holidays, midnight))) {
      const [start, end] = [shift.start, shift.end].map((text) => midnight + sinceMidnight(text));
      spans.push({ start: timeOf(clock, start), end: timeOf(clock, end > start ? end : end + DAY), units: shift.units });
    }
  }
  return spans;
}

/**
 * Gives a function that tells, of a machine or a resource from 0 to `until`: the units that are `there`, and
 * the spans in which it is `closed` by its calendar, `down`, and `away` altogether for either reason.
 */
export function hoursOf(request, clock, until) {
  const calendars = new Map();
  const unrolled = (id) => calendars.get(id) ?? calendars.set(id, shiftsOf(find(request.calendars, id), clock, until)).get(id);
  return ({ calendar, downtime, capacity }) => {
    const all = capacity ?? 1;
    const shifts = calendar == null ? [{ start: 0, end: until }] : unrolled(String(calendar));
    const crews = shifts.map(({ start, end, units }) => ({ start, end, level: capacity === undefined ? 1 : (units ?? all) }));
    const onShift = summed(crews, until).map((span) => ({ ...span, level: Math.min(all, span.level) }));
    const absences = (downtime ?? []).map(({ start, end, units }) => ({ start: clock.time(start), end: clock.time(end), level: -(units ?? all) }));
    const there = summed([...onShift, ...absences], until).map((span) => ({ ...span, level: Math.max(0, span.level) }));
    return {
      there,
      closed: where(onShift, (level) => !level),
      down: where(summed(absences, until), (level) => level < 0),
      away: where(there, (level) => !level),
    };
  };
}
