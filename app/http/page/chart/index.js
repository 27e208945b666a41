// The chart of the plan, and its controls. The page draws it itself, so that it answers the hand at once.

import { desk, watch } from "../common/desk.js";
import { byId, html, nothing, render } from "../common/dom.js";
import { forBrowser } from "../common/storage.js";
import { pendingNow } from "../changes/pending.js";
import { choose, chosenJob, whenChosen } from "../plan/spotlight.js";
import { chosenOperation, chosenOrder, panel, showChosen } from "./chosen.js";
import { COLOURINGS, familyColours } from "./colours.js";
import { controlsView, footView } from "./controls.js";
import { setUpKeys } from "./keys.js";
import { modelOf } from "./model.js";
import { move, putBack } from "./moving.js";
import { setUpPaper } from "./paper.js";
import { moveView, pathView } from "./path.js";
import { showAgain, showFirstPeriod } from "./periods.js";
import { abandon, pointed, setUpPointer, stopPointing } from "./pointer.js";
import { tip } from "./tip.js";
import { draw, drawOverlay, look, reveal, scroller, setUpViewport, uncover } from "./viewport.js";

const CLOCK_MILLISECONDS = 60_000;

let settings = { colours: "order", folds: true, ...forBrowser.get("chart") };
let shown = {};

const part = (name) => byId("chart-view").querySelector(`.${name}`);

export function setUpChartView() {
  render(html`<div class="chart-controls row"></div>${scroller}<div class="chart-foot"></div>${panel}${tip}`, byId("chart-view"));
  scroller.setAttribute("aria-describedby", "chart-keys");
  const whenScrolled = () => {
    stopPointing();
    update();
  };
  setUpViewport(overlayView, whenScrolled, () => {
    showAgain();
    update();
  });
  setUpPointer(update);
  setUpKeys(update);
  setUpPaper();
  whenChosen(showChoice);
  watch(showChart);
  setInterval(showChart, CLOCK_MILLISECONDS);
}

function overlayView(frame) {
  // One that was dropped is not shown on the plan that came of it.
  if (move && move.operation.order === look.model.orders.get(move.operation.order.id)) return moveView(move, frame);
  const [chosen, under] = [chosenOrder(), pointed?.operation.order];
  return [
    chosen ? pathView(chosen, frame, { chosen: true, operation: chosenOperation() }) : nothing,
    under && under !== chosen ? pathView(under, frame, {}) : nothing,
  ];
}

function showChoice({ reveals }) {
  if (!look.model) return;
  putBack();
  showChosen();
  drawOverlay();
  if (reveals && chosenOperation()) reveal(chosenOperation().pieces[0]);
  else uncover();
  if (chosenJob() === null && document.activeElement !== byId("find")) byId("find").value = "";
}

/** The time that the planner has set; else the clock's, while the plan is under way; else the start of a replan. */
function nowIn({ clock, hasDates, makespan, request }) {
  const present = hasDates ? clock.time(new Date().toISOString()) : -1;
  const minute = clock.hours(1 / 60);
  if (pendingNow() && request === desk.base) return pendingNow();
  if (present >= 0 && present <= makespan) return Math.floor(present / minute) * minute;
  return request.previous?.elapsed > 0 ? 0 : null;
}

function showChart() {
  const plan = desk.base && desk.plan;
  if (!plan) {
    [shown, look.model] = [{}, null];
    return;
  }
  if (plan.result !== shown.result) showPlan(plan);
  else if (look.now !== nowIn(look.model)) {
    look.now = nowIn(look.model);
    draw();
  }
  showControls();
  showFoot();
  showChosen();
}

/** A new plan for the same orders keeps the time in sight and the chosen order. */
function showPlan(plan) {
  const old = shown.name === desk.source.name && look.model;
  const model = modelOf(plan);
  if (look.model) abandon();
  stopPointing();
  model.families = familyColours(model, look.model?.families ?? new Map());
  shown = { result: plan.result, name: desk.source.name };
  Object.assign(look, { model, now: nowIn(model) });
  applySettings();
  // It needs its width, whichever view is first to hear of the plan.
  byId("result").hidden = false;
  const onNewClock = (time) => (old.hasDates && model.hasDates ? model.clock.time(old.clock.moment(time)) : time);
  if (old) showAgain(onNewClock);
  else showFirstPeriod();
  if (chosenJob() !== null && !(old && chosenOrder())) choose(null);
}

function applySettings() {
  look.folds = settings.folds ? look.model.folds : [];
  look.colouring = (COLOURINGS[settings.colours] ?? COLOURINGS.order)(look.model);
}

function update(changes) {
  if (changes) {
    settings = { ...settings, ...changes };
    forBrowser.set("chart", settings);
    applySettings();
    if ("folds" in changes) showAgain();
    else draw();
    showFoot();
  }
  showControls();
}

const showControls = () => render(controlsView(settings, update), part("chart-controls"));
const showFoot = () => render(footView(settings, update), part("chart-foot"));
