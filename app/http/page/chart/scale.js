// Maps times to pixels and back: evenly, but for the folds.

import { countBefore, spanAt, within } from "./spans.js";

const WIDEST_FOLD = 14;
// A range that is nearly all closed is not blown up for the sake of its few open minutes.
const LEAST_OPEN_SHARE = 0.15;

export class Scale {
  #edges = [{ time: 0, x: 0 }];

  /** `rate` is the pixels for a unit of time. A fold is as wide as an `hour`, or less. */
  constructor(rate, folds, hour) {
    Object.assign(this, { rate, folds });
    const foldWidth = Math.min(WIDEST_FOLD, rate * hour);
    for (const { start, end } of folds) {
      const last = this.#edges.at(-1);
      const x = last.x + (start - last.time) * rate;
      this.#edges.push({ time: start, x, rate: foldWidth / (end - start) }, { time: end, x: x + foldWidth });
    }
  }

  /** The rate at which the time from `from` to `to` takes `width` pixels. */
  static rateFor(from, to, width, folds, hour) {
    let [open, count] = [to - from, 0];
    for (const { start, end } of within(folds, from, to)) {
      const overlap = Math.min(end, to) - Math.max(start, from);
      open -= overlap;
      count += overlap / (end - start);
    }
    if (open < Math.min(LEAST_OPEN_SHARE * (to - from), hour)) open = LEAST_OPEN_SHARE * (to - from);
    return Math.max(width / (open + count * hour), (width - count * WIDEST_FOLD) / open);
  }

  x(time) {
    const edge = this.#edgeBefore(({ time: at }) => at <= time);
    return edge.x + (time - edge.time) * (edge.rate ?? this.rate);
  }

  time(x) {
    const edge = this.#edgeBefore(({ x: at }) => at <= x);
    return edge.time + (x - edge.x) / (edge.rate ?? this.rate);
  }

  /** The time itself, or the end of the fold that hides it. */
  unfolded(time) {
    return spanAt(this.folds, time)?.end ?? time;
  }

  #edgeBefore(isBefore) {
    return this.#edges[Math.max(0, countBefore(this.#edges, isBefore) - 1)];
  }
}
