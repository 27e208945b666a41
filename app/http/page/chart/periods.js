// Which time the chart shows: a day, a week, the whole plan, or whatever the planner has zoomed to.

import { DAY, timeOf, wallOf } from "./hours.js";
import { spanAt } from "./spans.js";
import { look, rangeInSight, scrollTo, showRange, sight, wholePlan } from "./viewport.js";

const DAYS = { day: 1, week: 7 };
const FIRST_MONDAY = 4 * DAY;
// A longer plan opens on its first week.
const MOST_DAYS_AT_FIRST = 12;
const MOST_ZOOM = 1e4;

/** `day`, `week`, `all`, or null after a zoom. */
export let period = "all";
// The day or the week that was asked for, and where the chart was scrolled to for it.
let asked = {};

const moment = () => look.model.clock.hours(1 / 60);
const unfolded = (time) => spanAt(look.folds, time)?.end ?? time;

/** The day or the week in which work goes on at `time` or next. A first week that has begun is made up to seven days. */
function rangeOf(name, time) {
  const { clock, makespan } = look.model;
  const length = DAYS[name] * DAY;
  const wall = wallOf(clock, Math.min(unfolded(Math.max(0, time)), Math.max(0, makespan - moment())));
  const first = FIRST_MONDAY + Math.floor((wall - FIRST_MONDAY) / length) * length;
  const shown = Math.max(first, Math.floor(wallOf(clock, 0) / DAY) * DAY);
  return { from: Math.max(0, timeOf(clock, first)), to: timeOf(clock, shown + length), next: timeOf(clock, first + length) };
}

const firstInSight = () => look.scale.time(sight.left + 1);

export function showPeriod(name, time) {
  if (name !== "all" && !look.model.hasDates) return;
  period = name;
  const range = name === "all" ? wholePlan() : rangeOf(name, time ?? firstInSight());
  showRange(range);
  asked = { time: unfolded(range.from) + moment(), left: sight.left };
}

export function showFirstPeriod() {
  const { hasDates, makespan, clock } = look.model;
  showPeriod(hasDates && makespan > clock.hours(24 * MOST_DAYS_AT_FIRST) ? "week" : "all", look.now ?? 0);
}

/** What was in sight, after a new plan, other folds or another width. `onNewClock` converts a time of the old plan. */
export function showAgain(onNewClock = (time) => time) {
  const [from, to] = Object.values(rangeInSight()).map(onNewClock);
  if (period === "all" || from >= look.model.makespan || (period && !look.model.hasDates)) return showPeriod("all");
  if (period && asked.left === sight.left) return showPeriod(period, onNewClock(asked.time));
  showRange({ from: Math.max(0, from), to: to - Math.min(0, from) });
  asked = {};
}

export function canStep(direction) {
  if (direction < 0) return sight.left > look.scale.x(unfolded(0)) + 1;
  return (period in DAYS ? unfolded(rangeOf(period, firstInSight()).next) : rangeInSight().to) < look.model.makespan;
}

/** To the next or the previous day or week that is not closed, or else by the window's width. */
export function step(direction) {
  if (!canStep(direction)) return;
  if (!(period in DAYS)) return scrollTo(sight.left + direction * (sight.right - sight.left));
  const { from, next } = rangeOf(period, firstInSight());
  showPeriod(period, direction > 0 ? next : (spanAt(look.folds, from - moment())?.start ?? from) - moment());
}

/** The time at `x` stays where it is. */
export function zoom(factor, x = (sight.left + sight.right) / 2) {
  const { scale } = look;
  const [width, end] = [(sight.right - sight.left) / factor, scale.x(wholePlan().to)];
  if (width >= end - 1) return showPeriod("all");
  if (factor > 1 && end / width > MOST_ZOOM) return;
  const left = Math.max(0, Math.min(end - width, x - (x - sight.left) / factor));
  period = null;
  showRange({ from: scale.time(left), to: scale.time(left + width) });
}

/** Such as `Mon 1 Mar to Fri 5 Mar`. */
export function periodText() {
  const { model: { clock, hasDates, makespan, until }, scale } = look;
  if (!hasDates) return "";
  const [from, last] = [unfolded(firstInSight()), Math.min(period === "all" ? makespan : until, scale.time(sight.right - 2))];
  const to = Math.max(from, (spanAt(look.folds, last)?.start ?? last) - moment());
  return clock.day(from) === clock.day(to) ? clock.day(from) : `${clock.day(from)} to ${clock.day(to)}`;
}
