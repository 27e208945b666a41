// Once there is a plan it comes first, and the controls for bringing orders fold into one line.

import { desk, refresh, status } from "../common/desk.js";
import { byId } from "../common/dom.js";

export function setUpFolding() {
  byId("unfold").onclick = () => {
    status.unfolded = !status.unfolded;
    refresh();
  };
}

export function showFolding() {
  const hasPlan = Boolean(desk.plan && desk.base);
  const isFolded = hasPlan && !status.unfolded;
  Object.assign(byId("unfold"), { hidden: !hasPlan, ariaExpanded: !isFolded });
  document.body.classList.toggle("folded", isFolded);
  // What a new export warns of and asks is to be seen before it is planned.
  document.body.classList.toggle("settled", isFolded && !desk.edits.some(({ kind }) => kind === "export"));
}
