// The keyboard on the chart.

import { byId } from "../common/dom.js";
import { choose, chosenJob } from "../plan/spotlight.js";
import { chosenOperation, chosenOrder } from "./chosen.js";
import { drop, nudge } from "./moving.js";
import { showPeriod, step, zoom } from "./periods.js";
import { unpin } from "./pins.js";
import { abandon, isHolding } from "./pointer.js";
import { hideTip } from "./tip.js";
import { look, scroller, sight } from "./viewport.js";
import { dueText, stepName, pinText, placeText } from "./wording.js";

const SCROLL_SHARE = 0.1;

export const KEY_HELP = [
  ["↓ ↑", "Choose the next or the previous order"],
  ["→ ←", "Its next or previous operation; with no order, scroll"],
  ["Shift and an arrow", "Move the operation in time, or to another machine"],
  ["Enter", "Pin it where it has been moved to"],
  ["Delete", "Unpin it"],
  ["Escape", "Put it back, or choose no order"],
  ["D, W, 0", "A day, a week, the whole plan"],
  ["Page Down, Page Up", "The next or the previous day or week"],
  ["+ −", "Zoom"],
];

/** Where a zoom or a change of period should stay: at the chosen operation or at now, if that is in sight. */
export function centreOfInterest() {
  const isSeen = (time) => time != null && look.scale.x(time) >= sight.left && look.scale.x(time) <= sight.right;
  return [chosenOperation()?.pieces[0].start, look.now].find(isSeen);
}

export function zoomAtInterest(factor) {
  const time = centreOfInterest();
  zoom(factor, time === undefined ? undefined : look.scale.x(time));
}

function chooseAndTell(id, stage) {
  choose(id, { stage, reveals: true });
  const [order, operation, { clock }] = [chosenOrder(), chosenOperation(), look.model];
  const work = operation ? `, ${stepName(operation)}: ${placeText(operation, clock)}. ${pinText(operation, clock)}` : ".";
  byId("announcement").textContent = `${id}${work} ${dueText(order, clock)} ${order.whyLate ?? ""}`;
}

function stepOrder(direction) {
  const ids = [...look.model.orders.keys()];
  const from = chosenJob() === null && direction < 0 ? 0 : ids.indexOf(chosenJob());
  if (ids.length) chooseAndTell(ids.at((from + direction) % ids.length));
}

function stepOperation(direction) {
  const operation = chosenOperation();
  if (!operation) return scroller.scrollBy(direction * SCROLL_SHARE * scroller.clientWidth, 0);
  const { id, steps } = operation.order;
  chooseAndTell(id, (steps[steps.indexOf(operation) + direction] ?? operation).stage);
}

const ARROWS = { ArrowRight: [1, 0], ArrowLeft: [-1, 0], ArrowDown: [0, 1], ArrowUp: [0, -1] };

function arrow([across, down], movesIt) {
  if (movesIt && chosenOperation()) nudge(chosenOperation(), across, down);
  else if (across) stepOperation(across);
  else stepOrder(down);
}

const removePin = () => chosenOperation()?.pin && unpin([chosenOperation()]);

const KEYS = {
  "+": () => zoomAtInterest(2),
  "=": () => zoomAtInterest(2),
  "-": () => zoomAtInterest(1 / 2),
  0: () => showPeriod("all"),
  d: () => showPeriod("day", centreOfInterest()),
  w: () => showPeriod("week", centreOfInterest()),
  pagedown: () => step(1),
  pageup: () => step(-1),
  enter: drop,
  delete: removePin,
  backspace: removePin,
  escape: () => (isHolding() ? abandon() : choose(null)),
};

export function setUpKeys(whenDone) {
  scroller.onkeydown = (event) => {
    const { key, shiftKey } = event;
    const action = key in ARROWS ? () => arrow(ARROWS[key], shiftKey || isHolding()) : KEYS[key.toLowerCase()];
    if (!action || event.ctrlKey || event.metaKey || event.altKey) return;
    event.preventDefault();
    hideTip();
    action();
    whenDone();
  };
  scroller.onblur = abandon;
}
