// Spans of time, `{ start, end }`, and levels that change over time, `{ start, end, level }`.

/** The number of leading items for which `isBefore` holds. */
export function countBefore(items, isBefore) {
  let [low, high] = [0, items.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (isBefore(items[middle])) low = middle + 1;
    else high = middle;
  }
  return low;
}

/** Of spans that are in order and do not overlap. */
export const within = (spans, from, to) =>
  spans.slice(countBefore(spans, ({ end }) => end < from), countBefore(spans, ({ start }) => start <= to));

export const spanAt = (spans, time) => within(spans, time, time).find(({ end }) => time < end);

export const lengthOf = (spans) => spans.reduce((sum, { start, end }) => sum + end - start, 0);

/** From 0 to `until`, the sum of the `level`s of the spans that hold; one without counts 1. */
export function summed(spans, until) {
  const changes = new Map([[0, 0], [until, 0]]);
  const add = (time, change) => changes.set(time, (changes.get(time) ?? 0) + change);
  for (const { start, end, level = 1 } of spans) {
    if (end <= 0 || start >= until) continue;
    add(Math.max(0, start), level);
    add(Math.min(until, end), -level);
  }
  const times = Float64Array.from(changes.keys()).sort();
  let level = 0;
  return Array.from(times.subarray(1), (end, at) => ({ start: times[at], end, level: (level += changes.get(times[at])) }));
}

/** The spans in which the level is such. Those that touch are joined. */
export function where(levels, isSuch) {
  const spans = [];
  for (const { start, end, level } of levels) {
    if (!isSuch(level)) continue;
    if (spans.at(-1)?.end === start) spans.at(-1).end = end;
    else spans.push({ start, end });
  }
  return spans;
}
