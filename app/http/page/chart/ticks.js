// Chooses the marks of the time axis, `{ x, label }`: `major` ones in its upper line, and `minor` ones below.

import { DAY, timeOf, wallOf } from "./hours.js";

const MINUTE = 60_000;
const MINUTE_STEPS = [1, 2, 5, 15, 30, 60, 120, 180, 240, 360];
const WEEK_STEPS = [1, 2, 4, 13, 52, 520, 5200, 52_000];
// Days and weeks count from a Monday.
const MONDAY = Date.UTC(1970, 0, 5);
// In pixels.
const HOUR_ROOM = 44;
const DATE_ROOM = 84;
const WEEKDAY_ROOM = 46;
const DAY_NUMBER_ROOM = 18;
const NUMBER_ROOM = 80;

export function ticksOf({ clock, hasDates, until }, scale, left, right) {
  const [from, to] = [scale.time(Math.max(0, left)), Math.min(until, scale.time(right))];
  if (!hasDates) return { major: [], minor: numberTicks(scale, from, to) };
  const marks = (step, room, label) => spaced(every(step, clock, scale, from, to), room).map(({ x, time }) => ({ x, label: label(time) }));
  const date = (time) => clock.day(time);
  const dayWidth = (scale.x(until) / until) * clock.hours(24);
  if (dayWidth >= DATE_ROOM) {
    const minutes = MINUTE_STEPS.find((step) => scale.rate * clock.hours(step / 60) >= HOUR_ROOM) ?? 2 * MINUTE_STEPS.at(-1);
    const hours = marks(minutes * MINUTE, HOUR_ROOM * 0.8, (time) => clock.field(time).slice(11, 16));
    return { major: marks(DAY, 1, date), minor: hours };
  }
  const weeks = WEEK_STEPS.find((step) => 7 * step * dayWidth >= 1.3 * DATE_ROOM) ?? WEEK_STEPS.at(-1);
  const day = (time) => date(time).split(" ").slice(dayWidth >= WEEKDAY_ROOM * 0.8 ? 0 : 1, 2).join(" ");
  const room = dayWidth >= WEEKDAY_ROOM * 0.8 ? WEEKDAY_ROOM : DAY_NUMBER_ROOM;
  return { major: marks(7 * weeks * DAY, 1, date), minor: dayWidth >= DAY_NUMBER_ROOM * 0.8 ? marks(DAY, room * 0.9, day) : [] };
}

/** At round times on the plant's clock, from the last one before `from`. One in a fold stands at the fold's end. */
function every(step, clock, scale, from, to) {
  const roundDown = (time) => MONDAY + Math.floor((wallOf(clock, time) - MONDAY) / step) * step;
  const [marks, last] = [[], wallOf(clock, to)];
  for (let wall = roundDown(from); wall <= last; wall += step) {
    const round = Math.max(0, timeOf(clock, wall));
    const time = scale.unfolded(round);
    marks.push({ time, x: scale.x(time) });
    if (time > round) wall = Math.max(wall, roundDown(time));
  }
  return marks;
}

function spaced(marks, room) {
  const kept = [];
  for (const mark of marks) if (!kept.length || mark.x - kept.at(-1).x >= room) kept.push(mark);
  return kept;
}

function numberTicks(scale, from, to) {
  const least = NUMBER_ROOM / scale.rate;
  const power = 10 ** Math.floor(Math.log10(least));
  const step = power * [1, 2, 5, 10, 20].find((factor) => factor * power >= least);
  const marks = [];
  for (let count = Math.floor(from / step); count * step <= to; count += 1) {
    const time = scale.unfolded(count * step);
    marks.push({ x: scale.x(time), label: time.toLocaleString("en", { maximumSignificantDigits: 12 }) });
    count = Math.max(count, Math.floor(time / step));
  }
  return spaced(marks, NUMBER_ROOM * 0.7);
}
