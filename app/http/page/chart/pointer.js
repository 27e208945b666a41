// The mouse, a pen or a finger on the chart: to point, to choose, to drag and to zoom.

import { choose, chosenJob } from "../plan/spotlight.js";
import { describeMove, drop, isMoving, machinesFor, mayMove, propose, putBack, rounded } from "./moving.js";
import { zoom } from "./periods.js";
import { describe, hideTip, showTip } from "./tip.js";
import { drawOverlay, isInSight, look, pieceAt, pointOf, scroller, sight } from "./viewport.js";

// In pixels. A shorter way is a click, or a drag that is meant to keep the time.
const LEAST_DRAG = 6;
const FINGER_REACH = 10;
const EDGE = 24;
const EDGE_SPEED = 12;
const WHEEL_FOR_DOUBLE = 300;

/** The piece under the pointer. */
export let pointed = null;
let grip = null;

const pieceUnder = (event) => pieceAt(pointOf(event), event.pointerType === "touch" ? FINGER_REACH : undefined);

// A finger drags only the chosen order, so that it can scroll everywhere else.
const isForFinger = (piece) => piece?.operation.order.id === chosenJob();

export function setUpPointer(whenZoomed) {
  scroller.onpointerdown = takeHold;
  scroller.onpointermove = (event) => (grip ? pull(event) : event.pointerType !== "touch" && point(pieceUnder(event)));
  scroller.onpointerup = letGo;
  scroller.onpointercancel = abandon;
  scroller.onpointerleave = stopPointing;
  addEventListener("scroll", stopPointing);
  scroller.addEventListener("touchmove", (event) => grip?.piece && event.cancelable && event.preventDefault(), { passive: false });
  const zoomAt = (event, factor) => {
    zoom(factor, Math.max(sight.left, pointOf(event).x));
    whenZoomed();
  };
  scroller.ondblclick = (event) => zoomAt(event, 2);
  scroller.onwheel = (event) => {
    if (!event.ctrlKey) return;
    event.preventDefault();
    zoomAt(event, 2 ** (-event.deltaY / WHEEL_FOR_DOUBLE));
  };
}

export const stopPointing = () => point(null);

function point(piece) {
  if (piece === pointed) return;
  pointed = piece;
  scroller.classList.toggle("on-bar", Boolean(piece));
  if (!look.model || isMoving()) return;
  drawOverlay();
  if (piece) describe(piece);
  else hideTip();
}

function takeHold(event) {
  const from = pointOf(event);
  if (event.button || !event.isPrimary || !isInSight(from)) return;
  putBack();
  const piece = pieceUnder(event);
  grip = { from, clicked: piece, piece: event.pointerType !== "touch" || isForFinger(piece) ? piece : null };
  scroller.setPointerCapture(event.pointerId);
}

function pull(event) {
  const { x, y } = pointOf(event);
  grip.event = event;
  if (!grip.isDrag) {
    if (Math.hypot(x - grip.from.x, y - grip.from.y) < LEAST_DRAG) return;
    grip.isDrag = true;
    stopPointing();
    if (grip.piece && !mayMove(grip.piece.operation)) grip.piece = null;
    if (grip.piece) requestAnimationFrame(scrollAtEdges);
  }
  if (!grip.piece) return;
  const { operation } = grip.piece;
  const { scale, model } = look;
  const row = model.rows.reduce((nearest, each) => (Math.abs(each.middle - y) < Math.abs(nearest.middle - y) ? each : nearest));
  const isOnChart = y > sight.top - 2 * EDGE && y < sight.bottom + 2 * EDGE;
  if (!isOnChart || !row.pieces || !machinesFor(operation).includes(row.id)) {
    putBack();
    if (isOnChart && row.pieces) showTip([`${row.id} cannot run it.`], { machine: row.id, start: scale.time(x) });
    return;
  }
  const [{ start }, way] = [operation.pieces[0], x - grip.from.x];
  propose(operation, row.id, Math.abs(way) < LEAST_DRAG ? start : rounded(scale.time(scale.x(start) + way)));
  describeMove("Let go to pin it here, or press Escape.");
}

function scrollAtEdges() {
  if (!grip?.piece) return;
  const { x, y } = pointOf(grip.event);
  const push = (at, low, high) => EDGE_SPEED * ((at > high - EDGE) - (at < low + EDGE));
  const before = [scroller.scrollLeft, scroller.scrollTop];
  scroller.scrollBy(push(x, sight.left, sight.right), push(y, sight.top, sight.bottom));
  if (scroller.scrollLeft !== before[0] || scroller.scrollTop !== before[1]) pull(grip.event);
  requestAnimationFrame(scrollAtEdges);
}

function letGo() {
  if (!grip) return;
  const { isDrag, clicked } = grip;
  grip = null;
  if (isDrag && !isMoving()) return hideTip();
  if (isDrag) drop();
  choose(clicked?.operation.order.id ?? null, { stage: clicked?.operation.stage });
}

/** Ends a drag or a move by keys, and changes nothing. */
export function abandon() {
  grip = null;
  putBack();
  hideTip();
}

export const isHolding = () => grip !== null || isMoving();
