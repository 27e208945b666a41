// What a new plan has changed: its figures beside those of the old one, and the orders that moved.

import { differences } from "../answers/moves.js";
import { Clock } from "../common/clock.js";
import { desk } from "../common/desk.js";
import { html, listItems, nothing, show } from "../common/dom.js";
import { count, number, some } from "../common/format.js";
import { idOf } from "../common/request.js";
import { isLate, latenessName, setupTime } from "../plan/facts.js";
import { jobLink } from "../plan/spotlight.js";

const MOST_MOVES = 5;
const NOISE = 1e-6;

/** Both plans are judged on what was still to do `now`, or every order that is done would count as a gain. */
export function outcomeOf(old, now, reasons, next) {
  const [before, after] = [old, next].map(({ request }) => new Clock(request));
  const shift = before.hasDates && after.hasDates ? before.time(next.request.start) : now;
  const weights = new Map(old.request.jobs.map((job) => [idOf(job), job.weight ?? 1]));
  const wereLate = old.result.jobs.filter((job) => isLate(job) && (job.end > shift || !shift));
  const areLate = next.result.jobs.filter(isLate);
  const figure = (name, was, is, write, texts = [write(was), write(is)]) => {
    const difference = Math.abs(is - was) < NOISE ? 0 : is - was;
    return { name, texts, difference: Math.sign(difference), size: write(Math.abs(difference)) };
  };
  const [duration, total] = [(time) => after.duration(time), (time) => after.total(time)];
  const lateness = wereLate.reduce((sum, job) => sum + weights.get(job.id) * job.late_by, 0);
  const hasDues = old.result.tardiness || next.result.tardiness;
  const ends = [before.show(old.result.makespan), after.show(next.result.makespan)];
  const figures = [
    hasDues && figure("Late orders", wereLate.length, areLate.length, number),
    hasDues && figure(latenessName(next.request), lateness, next.result.tardiness?.total ?? 0, total),
    figure("All done", old.result.makespan - shift, next.result.makespan, duration, after.hasDates ? ends : undefined),
    old.result.setups.length + next.result.setups.length &&
      figure("Set-ups", setupTime(old.result, shift), setupTime(next.result), total),
  ];

  // The service counts only where operations begin, and leaves out the testers.
  const reordered = new Set(next.result.changes?.jobs);
  const changed = [...differences(old.result, next.result, shift)].map(([id, { stage, from, to, changesMachine }]) => ({
    id,
    stage,
    from: `${from.machine}, ${before.show(from.start)}`,
    to: `${to.machine}, ${after.show(to.start)}`,
    isMove: changesMachine || reordered.has(id),
  }));
  const onlyIn = (jobs, others) => {
    const known = new Set(others.map(idOf));
    return jobs.map(idOf).filter((id) => !known.has(id));
  };
  const planned = new Set(next.result.jobs.map(idOf));
  const oldEnds = new Map(old.result.jobs.map(({ id, end }) => [id, end - shift]));
  const delays = next.result.jobs.map(({ id, end }) => end - (oldEnds.get(id) ?? end));
  return {
    reasons,
    figures: figures.filter(Boolean),
    moves: next.result.changes ? changed.filter(({ isMove }) => isMove) : undefined,
    shifts: changed.filter(({ isMove }) => !isMove),
    later: delays.filter((delay) => delay > NOISE).length,
    sooner: delays.filter((delay) => delay < -NOISE).length,
    nowLate: onlyIn(areLate, wereLate),
    nowOnTime: onlyIn(wereLate, areLate).filter((id) => planned.has(id)),
  };
}

export function showOutcome() {
  const outcome = desk.plan?.outcome;
  show("outcome", outcome && outcomeView(outcome));
}

const verdictOf = (difference) => ["better", "", "worse"][difference + 1];

const changeOf = ({ difference, size }) => (difference ? `${difference > 0 ? "+" : "−"}${size}` : "same");

/** An outcome that an earlier release stored has no `shifts`. */
export function movesText({ moves, shifts = [] }) {
  if (!moves) return "Planned afresh";
  if (moves.length) return `${count(moves.length, "order")} moved`;
  return shifts.length ? `${count(shifts.length, "order")} shifted in time` : "No order moved";
}

/** Each figure's change, in a line. */
export const changesLine = ({ figures }) =>
  figures.map((figure, at) => html`${at ? " · " : ""}<span class="change">${figure.name} <strong class=${verdictOf(figure.difference)}>${changeOf(figure)}</strong></span>`);

export const outcomeLine = (outcome) => html`${some(outcome.reasons, 2)}. ${movesText(outcome)}.<br>${changesLine(outcome)}
  ${outcome.nowLate.length ? html`· Now late: <strong class="worse">${some(outcome.nowLate)}</strong>` : nothing}`;

function outcomeView(outcome) {
  const { reasons, figures, moves, shifts = [], later, sooner, nowLate, nowOnTime } = outcome;
  const figureRow = ({ name, texts, difference, size }) => html`<tr>
    <th scope="row">${name}</th><td>${texts[0]}</td><td>${texts[1]}</td>
    <td class=${verdictOf(difference)}>${changeOf({ difference, size })}</td>
  </tr>`;
  const moveRow = ({ id, stage, from, to }) => html`<li>${jobLink(id, stage)} ${from} → ${to}</li>`;
  const listed = moves?.length === 0 ? shifts : (moves ?? []);
  return html`<div>
      <h3>What has changed</h3>
      <ul>${listItems(reasons)}</ul>
      <table>
        <thead><tr><td></td><th scope="col">Old plan</th><th scope="col">New plan</th><th scope="col">Change</th></tr></thead>
        <tbody>${figures.map(figureRow)}</tbody>
      </table>
    </div>
    <div>
      <h3 id="moved">${movesText(outcome)}</h3>
      <p class="muted">${moves ? "A move is another machine, or another place in its queue." : "Any order may have moved."}</p>
      <ul>${listed.slice(0, MOST_MOVES).map(moveRow)}</ul>
      ${listed.length > MOST_MOVES
        ? html`<details><summary>${number(listed.length - MOST_MOVES)} more</summary><ul class="more-moves">${listed.slice(MOST_MOVES).map(moveRow)}</ul></details>`
        : nothing}
      ${moves?.length && shifts.length ? html`<p>${count(shifts.length, "more order")} only shifted in time.</p>` : nothing}
      ${later + sooner ? html`<p>Ending later: ${number(later)}. Ending sooner: ${number(sooner)}.</p>` : nothing}
      ${nowLate.length ? html`<p><strong class="worse">Now late:</strong> ${some(nowLate)}</p>` : nothing}
      ${nowOnTime.length ? html`<p><strong class="better">Now on time:</strong> ${some(nowOnTime)}</p>` : nothing}
    </div>`;
}
