// The answers that a planner asks of a plan.

import { watch } from "../common/desk.js";
import { byId } from "../common/dom.js";
import { showAfresh } from "./afresh.js";
import { showPromise } from "./promise.js";

export function setUpAnswers() {
  byId("outcome").after(Object.assign(document.createElement("div"), { id: "afresh", className: "row on-screen", hidden: true }));
  // Only an open tab is drawn.
  new MutationObserver(showPromise).observe(byId("promise"), { attributeFilter: ["hidden"] });
  watch(showAfresh, showPromise);
}
