// Draws a frame, which is a part of the chart: its axis, the names of its rows, and the rows themselves.

import { nothing } from "../common/dom.js";
import { number } from "../common/format.js";
import { workView } from "./bars.js";
import { box, round, shortened, svg, textWidth } from "./shapes.js";
import { within } from "./spans.js";
import { ticksOf } from "./ticks.js";

export const AXIS_HEIGHT = 38;
const NAME_SIZE = 12;
const TITLE_SIZE = 11;
const LOAD_ROOM = 42;
const NOW_FLAG = 31;
const COLUMN_GAP = 10;
// Of the chart's width, for the work centres and again for the machines.
const MOST_NAME_SHARE = 0.14;
const INVISIBLE = 0.2;

/**
 * `look` is `{ model, scale, colouring, now }`. The edges are in pixels of the whole chart, and `sight` is the
 * part between `left` and `right` that can be seen without scrolling.
 */
export function frameOf(look, { left, right, top, bottom }, sight = { left, right }) {
  const { model, scale } = look;
  const rows = model.rows.filter((row) => row.bottom > top && row.top < bottom);
  const ticks = ticksOf(model, scale, left, right);
  return { ...look, left, right, top, bottom, sight, rows, ticks, from: scale.time(left), to: scale.time(right) };
}

export function axisView({ model, scale, ticks, sight, now }) {
  // A day's name stays in sight for as long as the day does.
  const major = ({ x, label }, at) => {
    const [start, end] = [Math.max(x, sight.left), Math.min(ticks.major[at + 1]?.x ?? Infinity, x < sight.right ? sight.right : Infinity)];
    const fitting = [label, label.split(" ", 2).join(" "), label.split(" ")[0]].find((text) => 1.1 * textWidth(text, NAME_SIZE) + 6 < end - start);
    return fitting ? svg`<text class="major" x=${round(start + 5)} y="14">${fitting}</text>` : nothing;
  };
  const nowX = now === null ? null : round(scale.x(now));
  const isClear = ({ x, label }, from, to) => x + 4 + textWidth(label, TITLE_SIZE) < from || x > to;
  const minor = ticks.minor.filter(
    (tick) => tick.x >= sight.left - 1 && isClear(tick, sight.right, sight.right) && (nowX === null || isClear(tick, nowX, nowX + NOW_FLAG)),
  );
  return svg`<path class="days" d=${ticks.major.map(({ x }) => `M${round(x)} 2V${AXIS_HEIGHT}`).join("")}></path>
    <path class="grid" d=${minor.map(({ x }) => `M${round(x)} 22V${AXIS_HEIGHT}`).join("")}></path>
    ${ticks.major.map(major)}
    ${minor.map(({ x, label }) => svg`<text x=${round(x + 4)} y="32">${label}</text>`)}
    ${nowX === null ? nothing : svg`<g class="now-flag"><title>Now: ${model.clock.show(now)}</title>
      <path d=${box(nowX - 1, 21, NOW_FLAG, AXIS_HEIGHT - 21)}></path><text x=${nowX + 3} y="33">Now</text></g>`}`;
}

/** The widths of the columns before the rows. */
export function columnsOf(model, chartWidth) {
  const { rows } = model;
  const widest = (texts, size) => Math.min(MOST_NAME_SHARE * chartWidth, Math.max(0, ...texts.map((text) => textWidth(text, size))));
  const titles = widest(rows.map(({ title }) => title ?? ""), 1.1 * TITLE_SIZE);
  const nameX = titles && titles + COLUMN_GAP;
  const names = Math.max(widest([captionOf(model)], NAME_SIZE) - nameX, widest(rows.map(nameOf), NAME_SIZE));
  return { titles, nameX, names, width: Math.ceil(nameX + names + LOAD_ROOM) };
}

const nameOf = ({ id, use, capacity }) => (use ? `${id} × ${number(capacity)}` : id);

const captionOf = ({ request, clock, hasDates }) =>
  hasDates ? (request.zone ?? `UTC${clock.moment(0).slice(-6)}`) : `${request.time_unit ?? "minute"}s`;

export function cornerView(model, columns) {
  return svg`<text x="0" y="32">${shortened(captionOf(model), TITLE_SIZE, columns.width - LOAD_ROOM)}</text>
    <text class="load" x=${columns.width - 6} y="32">Load</text>`;
}

export function namesView(rows, { titles, nameX, names, width }) {
  const row = (own) => svg`<g><title>${own.id}</title>
    ${own.title ? svg`<text class="title" x="0" y=${own.middle + 4}>${shortened(own.title, 1.1 * TITLE_SIZE, titles)}</text>` : nothing}
    <text class="name" x=${nameX} y=${own.middle + 4}>${shortened(nameOf(own), NAME_SIZE, names)}</text>
    <text class="load" x=${width - 6} y=${own.middle + 4}>${Math.round(100 * own.load)}%</text>
  </g>`;
  return svg`${centreRules(rows, 0, width)}${rows.map(row)}`;
}

const centreRules = (rows, left, right) =>
  svg`<path class="grid" d=${rows.filter(({ title }) => title !== null).map(({ top }) => `M${left} ${top - 4.5}H${right}`).join("")}></path>`;

/** `hatching` is an id for its pattern that no other picture has: one in a hidden picture paints nothing. */
export function rowsView(frame, hatching) {
  const { scale, rows, ticks, left, right, top, bottom, from, to, now } = frame;
  const strips = (spans, y, height) =>
    within(spans, from, to)
      .map(({ start, end }) => [Math.max(left - 1, scale.x(start)), Math.min(right + 1, scale.x(end))])
      .map(([start, end]) => (end - start > INVISIBLE ? box(start, y, end - start, height) : ""))
      .join("");
  const inRows = (kind) => rows.filter(({ pieces }) => pieces).map((row) => strips(row[kind], row.top, row.height)).join("");
  const uprights = (marks) => marks.map(({ x }) => `M${round(x)} ${top}V${bottom}`).join("");
  return svg`${hatchingView(hatching)}
    <path class="lanes" d=${rows.map((row) => box(left, row.top, right - left, row.height)).join("")}></path>
    <path class="closed" d=${inRows("closed")}></path>
    <path class="down" fill="url(#${hatching})" d=${inRows("down")}></path>
    ${rows.filter(({ use }) => use).map((row) => resourceView(row, frame))}
    <path class="grid" d=${uprights(ticks.minor)}></path>
    ${centreRules(rows, left, right)}
    <path class="closed-folds" d=${strips(scale.folds, top - 1, bottom - top + 2)}></path>
    <path class="days" d=${uprights(ticks.major)}></path>
    ${workView(frame)}
    ${now === null ? nothing : svg`<path class="past" d=${strips([{ start: 0, end: now }], top, bottom - top)}></path>
      <path class="now" d=${uprights([{ x: scale.x(now) }])}></path>`}`;
}

export const hatchingView = (id) =>
  svg`<pattern id=${id} class="hatching" width="6" height="6" patternUnits="userSpaceOnUse" patternTransform="rotate(45)">
    <path d="M0 0h6v6H0z"></path><path d="M0 0h2v6H0z"></path>
  </pattern>`;

/** The units in use rise from the row's foot, and those that are away hang from its top. */
function resourceView(row, { scale, from, to, left, right }) {
  const area = (levels, base) => {
    const edge = (time) => round(Math.max(left, Math.min(right, scale.x(time))));
    const step = ({ end, level }) => `V${round(row.bottom - (row.height * Math.min(level, row.capacity)) / (row.capacity || 1))}H${edge(end)}`;
    return `M${left} ${base}${within(levels, from, to).map(step).join("")}V${base}z`;
  };
  return svg`<path class="closed" d=${area(row.there, row.top)}></path><path class="use" d=${area(row.use, row.bottom)}></path>`;
}
