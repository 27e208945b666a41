// "How to read this file": the options of /import that a file may leave open.

import { desk } from "../common/desk.js";
import { byId, html, render } from "../common/dom.js";
import { readAgain } from "./opening.js";
import { rememberOption } from "./sheets.js";

const form = byId("table-options");
let shown = {};

export function setUpFileOptions() {
  render(Intl.supportedValuesOf("timeZone").map((zone) => html`<option value=${zone}></option>`), byId("zones"));
  form.onchange = ({ target }) => {
    const zone = form.elements.time_zone;
    if (target.name === "start" && !desk.base?.zone) zone.value ||= desk.ownPlant?.zone ?? Intl.DateTimeFormat().resolvedOptions().timeZone;
    const options = (shown.options = Object.fromEntries(new FormData(form)));
    // Until it is chosen, the choice for files with the same headers holds.
    if (target.name !== "splitting" && desk.source.table.options.splitting === undefined) delete options.splitting;
    rememberOption(desk.source.table, target.name, target.value);
    // Another sheet, row or alphabet has other headers.
    const hasOtherHeaders = ["sheet", "header_row", "encoding"].includes(target.name);
    const fields = hasOtherHeaders ? { options, columns: new Map(), answers: new Map() } : { options };
    readAgain(fields, target.name === "capacity" ? { capacities: new Map() } : {});
  };
}

export function showFileOptions() {
  const { options = shown.options ?? {}, needs = [], preview } = desk.source?.table ?? {};
  byId("file-settings").hidden = !desk.source?.table;
  render((preview?.sheets ?? []).map((name) => html`<option value=${name}></option>`), byId("sheets"));
  form.elements.header_row.placeholder = preview?.header_row ?? "";
  const fields = [...form.elements];
  if (options !== shown.options) for (const field of fields) field.value = options[field.name] ?? "";

  const needed = fields.filter((field) => needs.includes(field.name));
  for (const field of fields) field.parentElement.classList.toggle("needed", needed.includes(field));
  if (needed.length && needs !== shown.needs) {
    byId("file-settings").open = true;
    if (!document.activeElement.closest("#table-options, #mapping")) needed[0].focus();
  }
  shown = { options, needs };
}
