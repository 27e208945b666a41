// The views below the chart. Only the open one is drawn, and it decides what is printed.

import { desk } from "../common/desk.js";
import { byId } from "../common/dom.js";
import { showOrderTable } from "./order_table.js";
import { showWhatIf } from "./what_if.js";
import { showWorkLists } from "./work_lists.js";

const VIEWS = { orders: showOrderTable, "work-lists": showWorkLists, "what-if": showWhatIf, promise: null };
const NAMES = Object.keys(VIEWS);

let open = "orders";

export function setUpTabs() {
  for (const [at, name] of NAMES.entries()) {
    byId(`${name}-tab`).onclick = () => openTab(name);
    byId(`${name}-tab`).onkeydown = ({ key }) => {
      const step = { ArrowRight: 1, ArrowLeft: -1 }[key];
      if (!step) return;
      openTab(NAMES.at((at + step) % NAMES.length));
      byId(`${open}-tab`).focus();
    };
  }
  byId("print").onclick = () => {
    if (open === "work-lists") openTab("orders");
    print();
  };
}

function openTab(name) {
  open = name;
  showTabs();
}

export function showTabs() {
  if (!desk.plan || !desk.base) open = "orders";
  byId("views").hidden = !desk.base;
  document.body.dataset.view = open;
  for (const name of NAMES) {
    const isOpen = name === open;
    Object.assign(byId(`${name}-tab`), { ariaSelected: isOpen, tabIndex: isOpen ? 0 : -1, hidden: !isOpen && !desk.plan });
    byId(name).hidden = !isOpen;
  }
  VIEWS[open]?.();
}
