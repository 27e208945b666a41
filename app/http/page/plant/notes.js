// Says what a plan leaves out because the plant does not have it, and offers the editor.

import { amend, desk, status } from "../common/desk.js";
import { html, nothing, show } from "../common/dom.js";
import { count, some } from "../common/format.js";
import { equipmentOf } from "../common/request.js";
import { allMachines, DEFAULT_TESTER } from "../common/routing.js";
import { editedRequest } from "../changes/pending.js";
import { editPlant } from "./editor.js";
import { currentPlant } from "./keeping.js";
import { centresOf, familiesIn, isOfPlant, namesIn } from "./model.js";

/** Each is [name, text, the button's label, what the editor opens with]. */
function notesOn(request, plant) {
  const hasHours = allMachines(request).some(({ calendar }) => calendar != null);
  const families = familiesIn(request).length;
  const known = plant && namesIn(plant);
  const unknown = plant
    ? [...centresOf(equipmentOf(request)).keys()].filter((name) => name !== DEFAULT_TESTER && !known.has(name))
    : [];
  const couldBeOwn = !plant && desk.source.table && desk.ownPlant && isOfPlant(request, desk.ownPlant);
  return [
    couldBeOwn && [
      "own",
      "The file has its own shifts or set-ups, so your plant is not used.",
      "Use my plant",
      { opened: desk.ownPlant },
    ],
    unknown.length && [
      `new ${unknown}`,
      `Not in your plant yet, and planned as the export has them: ${some(unknown)}.`,
      "Add them to the plant",
      { section: "centres" },
    ],
    !hasHours && [
      "shifts",
      "There are no shifts, so the machines are planned round the clock, weekends too.",
      "Set up the shifts",
      { section: "shifts" },
    ],
    families > 1 &&
      !request.setup_rules?.length && [
        "setups",
        `The orders have ${count(families, "family", "families")} but there are no set-ups, so a changeover takes no time.`,
        "Add set-ups",
        { section: "setups" },
      ],
  ].filter(Boolean);
}

let last = {};

export function showNotes() {
  const request = editedRequest();
  if (request !== last.request) last = { request, notes: request ? notesOn(request, currentPlant()) : [] };
  const accepted = desk.source?.accepted ?? [];
  const item = ([name, text, label, how]) => html`<li>
    <span class="grows">${text}</span>
    <button type="button" aria-disabled=${status.busy} @click=${() => status.busy || editPlant(how)}>${label}</button>
    <button type="button" class="link" aria-label="That is right: ${text}"
      @click=${() => amend({ source: { ...desk.source, accepted: [...accepted, name] } })}>That is right</button>
  </li>`;
  const notes = last.notes.filter(([name]) => !accepted.includes(name));
  const isUnkept = desk.source && !status.kept;
  show(
    "notes",
    (notes.length || isUnkept) &&
      html`${notes.map(item)}${isUnkept ? html`<li>This browser cannot store your work, so a reload would lose it.</li>` : nothing}`,
  );
}
