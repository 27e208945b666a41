// The buttons that change the orders and the plant, and undo.

import { desk, lastStep, status, undo } from "../common/desk.js";
import { byId } from "../common/dom.js";
import { clearError } from "../common/errors.js";
import { resumeReading, stopReading } from "../orders/opening.js";
import { editPlant } from "../plant/editor.js";
import { markAway, setNow } from "./floor_forms.js";
import { addRushOrder } from "./order_forms.js";

const BUTTONS = {
  "set-now": [setNow, () => desk.base && desk.plan],
  rush: [addRushOrder, () => desk.base],
  away: [markAway, () => desk.base],
  "edit-plant": [() => editPlant(), () => !status.reading],
  undo: [stepBack, lastStep],
};

function stepBack() {
  const label = lastStep();
  stopReading();
  clearError();
  undo();
  resumeReading();
  byId("announcement").textContent = `Undone: ${label}`;
}

export function showToolbar() {
  for (const [id, [action, applies]] of Object.entries(BUTTONS)) {
    const usable = applies() && !status.busy;
    byId(id).ariaDisabled = !usable;
    byId(id).onclick = usable ? action : null;
  }
  byId("undo").title = lastStep() ? `Undo ${lastStep()}` : "";
}
