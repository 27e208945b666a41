// Draws the work: one group an order, with a bar for each of its pieces, and a slim dark one for each set-up.

import { grouped } from "../common/request.js";
import { box, placeOf, round, svg, textWidth } from "./shapes.js";
import { within } from "./spans.js";

// Beyond so many, an order's bars of one colour are one path, which a browser draws several times as fast.
const MOST_SINGLE_BARS = 1500;
const SETUP_HEIGHT = 0.36;
const CORNER = 7;
const TEXT_SIZE = 11;
const SMALL_TEXT = 10;
const PADDING = 4;

export const barOf = (piece, frame) => ({ piece, row: frame.model.machines.get(piece.machine), ...placeOf(piece, frame) });

export function workView(frame) {
  const { rows, from, to, colouring } = frame;
  const all = rows.flatMap((row) => within(row.pieces ?? [], from, to)).map((piece) => barOf(piece, frame));
  const bars = all.filter(({ piece }) => !piece.isSetup);
  const draw = bars.length > MOST_SINGLE_BARS ? joinedBars : singleBars;
  const orders = [...grouped(bars, ({ piece }) => piece.operation.order.id)];
  return svg`<path class="setups" d=${all.filter(({ piece }) => piece.isSetup).map(setupOutline).join("")}></path>
    <g>${orders.map(([id, own]) => svg`<g class="job" data-job=${id}>${draw(own, colouring)}</g>`)}</g>
    ${marksView(bars, frame)}`;
}

export const singleBars = (bars, colouring) =>
  bars.map(
    ({ piece, row, x, width }) =>
      svg`<rect x=${round(x)} y=${row.top} width=${round(width)} height=${row.height} rx=${width > 8 ? 2 : 0}
        fill=${colouring.of(piece.operation)} data-stage=${piece.operation.stage}></rect>`,
  );

const joinedBars = (bars, colouring) =>
  [...grouped(bars, ({ piece }) => colouring.of(piece.operation))].map(
    ([colour, own]) => svg`<path fill=${colour} d=${own.map(({ row, x, width }) => box(x, row.top, width, row.height)).join("")}></path>`,
  );

export const setupOutline = ({ row, x, width }) => box(x, row.middle - (row.height * SETUP_HEIGHT) / 2, width, row.height * SETUP_HEIGHT);

/** What lies on the bars: the late orders' edges, the labels and the pins. */
export function marksView(bars, frame) {
  const late = bars.filter(({ piece }) => piece.operation.order.lateBy);
  const pinned = bars.filter(({ piece }) => piece.operation.pin && piece === piece.operation.pieces[0]);
  const pin = ({ piece, row, x }) => svg`<path class="pin" data-pinned=${piece.operation.order.id} d=${pinOutline(x + 1, row.top + 2)}></path>`;
  return svg`<path class="late" d=${late.map(({ row, x, width }) => lateOutline(x, row.top, width)).join("")}></path>
    <g class="labels">${bars.filter(({ width }) => width > SMALL_TEXT).map((bar) => labelView(bar, frame))}</g>
    ${pinned.map(pin)}`;
}

/** A dark top edge that turns down at its end, so that a late order shows in black and white too. */
export function lateOutline(x, top, width) {
  const corner = width > 2 * CORNER ? CORNER : 0;
  return `M${round(x)} ${top}h${round(width)}v${corner + 3}l${-corner} ${-corner}H${round(x)}z`;
}

/** A map pin with its head around the point. */
export const pinOutline = (x, y) => `M${round(x)} ${y + 11}l-4 -8a4.8 4.8 0 1 1 8 0z`;

/** In the middle of the part that is in sight, the most that fits. */
function labelView({ piece: { operation }, row, x, width }, { sight }) {
  const isInSight = x < sight.right && x + width > sight.left;
  const [from, to] = isInSight ? [Math.max(x, sight.left), Math.min(x + width, sight.right)] : [x, x + width];
  const centre = round((from + to) / 2);
  const { id, shortName } = operation.order;
  const fits = (text, size, room = to - from) => textWidth(text, size) + PADDING <= room;
  const line = (text, y, kind = "") => svg`<text class=${kind} x=${centre} y=${y}>${text}</text>`;
  const name = [id, shortName].find((each) => fits(each, TEXT_SIZE));
  if (name === undefined) {
    if (fits(shortName, SMALL_TEXT, to - from + PADDING / 2)) return line(shortName, row.middle + 4, "small");
    if (to - from <= SMALL_TEXT || !fits(shortName, SMALL_TEXT, row.height)) return null;
    return svg`<text class="small" transform="translate(${centre + 3.5} ${row.middle + 1}) rotate(-90)">${shortName}</text>`;
  }
  if (operation.name && row.height > 2.5 * TEXT_SIZE && fits(operation.name, SMALL_TEXT)) {
    return [line(name, row.middle - 1), line(operation.name, row.middle + 10, "small")];
  }
  return line(operation.name && fits(`${name} · ${operation.name}`, TEXT_SIZE) ? `${name} · ${operation.name}` : name, row.middle + 4);
}
