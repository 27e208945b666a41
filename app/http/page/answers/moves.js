// Which orders a new plan treats otherwise than the old one, piece by piece.

import { grouped } from "../common/request.js";

const NOISE = 1e-6;

const byOperation = (segments) => grouped(segments, ({ job, stage }) => `${stage} ${job}`);

const machinesOf = (pieces) => JSON.stringify(pieces.map(({ machine }) => machine).filter((machine, at, all) => machine !== all[at - 1]));

/**
 * By job, the first piece that differs: `{ stage, from, to, changesMachine }`, where `from` is on the old plan's
 * clock. One on another machine comes before one at another time. The new plan starts at `shift` on that clock.
 */
export function differences(old, next, shift) {
  const before = byOperation(old.segments);
  const found = new Map();
  const isSame = (a, b) => Math.abs(a - shift - b) <= NOISE * Math.max(1, a / 1000);
  for (const [key, pieces] of byOperation(next.segments)) {
    const all = before.get(key);
    if (!all) continue;
    const left = all.filter(({ end }) => end > shift + NOISE).map((piece) => ({ ...piece, start: Math.max(shift, piece.start) }));
    // Work that was to be done by now has come back.
    const were = left.length ? left : all;
    const changesMachine = machinesOf(were) !== machinesOf(pieces);
    const differs = (piece, at) => piece.machine !== were[at]?.machine || (!changesMachine && !isSame(were[at].start, piece.start));
    const at = pieces.findIndex(differs);
    const { job, stage } = pieces[0];
    if ((at < 0 && !changesMachine) || (found.has(job) && (found.get(job).changesMachine || !changesMachine))) continue;
    const place = at < 0 ? pieces.length : at;
    found.set(job, { stage, from: were[place] ?? were.at(-1), to: pieces[place] ?? pieces.at(-1), changesMachine });
  }
  return found;
}
