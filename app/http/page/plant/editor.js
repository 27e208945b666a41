// The dialog in which the plant is set up. Nothing changes until it is saved.

import { amend, desk } from "../common/desk.js";
import { byId, html, listItems, nothing, render } from "../common/dom.js";
import { Problem } from "../common/errors.js";
import { itemOf, routed } from "../common/routing.js";
import { editedRequest } from "../changes/pending.js";
import { copyOf, parseJson } from "../orders/files.js";
import { centresSection } from "./centres_section.js";
import { draftOf, plantFrom } from "./draft.js";
import { plantIn, savePlantFile } from "./file.js";
import { withoutHabits } from "./habits.js";
import { currentPlant, latestOwnPlant } from "./keeping.js";
import { machinesOf, NO_PLANT, plantOf } from "./model.js";
import { withPlant } from "./overlay.js";
import { resourcesSection } from "./resources_section.js";
import { checkedDraft } from "./saving.js";
import { setupsSection } from "./setups_section.js";
import { shiftsSection } from "./shifts_section.js";

const SECTIONS = {
  centres: ["Work centres", centresSection],
  shifts: ["Shifts", shiftsSection],
  resources: ["Operators and tools", resourcesSection],
  setups: ["Set-ups", setupsSection],
};

/** What the orders themselves ask of the plant. */
function askedBy(request) {
  const jobs = request ? withoutHabits(request, request.jobs, currentPlant()) : [];
  const steps = jobs.flatMap((job) => routed(request, job).operations);
  return {
    places: new Set(steps.flatMap(({ times }) => Object.keys(times))),
    resources: new Set(
      steps.flatMap(({ resources, demands }) => [...(resources ?? []).map(String), ...Object.keys(demands ?? {})]),
    ),
    work: jobs.flatMap((job) =>
      routed(request, job).operations.map(({ times, family }) => ({
        places: Object.keys(times),
        family: (family ?? job.family)?.toString(),
        item: itemOf(job),
      })),
    ),
  };
}

/** A plant from a file gains the work centres that only the orders have. */
function draftOfOpened(plant, request, shown, asked) {
  if (!request) return draftOf(plant, asked);
  const draft = draftOf({ ...plantOf(withPlant(request, plant), plant), zone: request.zone ?? plant.zone }, asked);
  for (const { name, machines } of draft.centres) if (machinesOf(shown).some(({ id }) => id === name)) machines[0].was = name;
  return draft;
}

/** `opened` is a plant to show in place of the present one. */
export function editPlant({ section = "centres", opened } = {}) {
  const [request, own] = [editedRequest(), latestOwnPlant()];
  const shown = request ? plantOf(request, currentPlant()) : (currentPlant() ?? own ?? NO_PLANT);
  const asked = askedBy(request);
  const dialog = byId("plant-dialog");
  const form = document.createElement("form");
  const isOwn = desk.keepsPlant || !request;
  let draft = opened ? draftOfOpened(opened, request, shown, asked) : draftOf(shown, asked);
  let [faults, isTouched, isSaving] = [[], Boolean(opened), false];

  const attempt = async (action) => {
    try {
      faults = [];
      await action();
    } catch (error) {
      if (!(error instanceof Problem)) throw error;
      faults = error.faults.length ? error.faults : [error];
    } finally {
      draw();
    }
  };
  const openFile = ({ target }) =>
    attempt(async () => {
      const [file] = target.files;
      const copy = await copyOf(file).finally(() => (target.value = ""));
      draft = draftOfOpened(await plantIn(parseJson(copy)), request, shown, asked);
    });
  const mayLeave = () => !isTouched || confirm("Leave without saving the plant?");
  const needsStart = () => request && !request.start && draft.calendars.length > 0;
  const tab = ([name, [title]]) =>
    html`<button type="button" aria-pressed=${name === section} @click=${() => (section = name)}>${title}</button>`;

  function draw() {
    const focused = document.activeElement;
    render(
      html`<div class="row">
          <h2 id="plant-title" class="grows">The plant</h2>
          <button type="button" class="link" @click=${() => form.querySelector("[type=file]").click()}>Open a plant's file</button>
          <button type="button" class="link" @click=${() => attempt(() => savePlantFile(plantFrom(draft)))}>Save as a file</button>
          <input type="file" accept=".json" hidden @change=${openFile}>
        </div>
        <nav class="row" aria-label="Parts of the plant">${Object.entries(SECTIONS).map(tab)}</nav>
        <div class="stack section" tabindex="-1">${SECTIONS[section][1](draft, asked)}</div>
        ${needsStart() ? startFields(draft) : nothing}
        <ul class="fault" role="alert" ?hidden=${!faults.length}>${listItems(faults.map(({ message }) => message))}</ul>
        <div class="row">
          <button class="primary">Save the plant</button>
          <button type="button" @click=${() => mayLeave() && dialog.close()}>Cancel</button>
          <label class="inline end" ?hidden=${isOwn}>
            <input type="checkbox" name="keeps" ?checked=${own ? opened === desk.ownPlant : Boolean(desk.source?.table)}>
            ${own ? "Keep it for the next export, in place of my plant" : "Keep it for the next export"}
          </label>
        </div>`,
      form,
    );
    // A button that has removed its own row must not take the keyboard's focus with it.
    if (!focused.isConnected) form.querySelector(".section").focus();
  }

  form.onchange = form.oninput = ({ type, target }) => {
    isTouched = true;
    // A date changes with every key, and is drawn again only once it is left.
    if (type === "change" ? !["date", "time"].includes(target.type) : target.type === "search") draw();
  };
  form.addEventListener(
    "focusout",
    ({ target }) => ["date", "time"].includes(target.type) && target.isConnected && queueMicrotask(draw),
  );
  form.onclick = ({ target }) => {
    if (target.type !== "button") return;
    isTouched ||= Boolean(target.closest(".section"));
    draw();
  };
  // Enter ends an entry, as in a spreadsheet, and does not save half a plant.
  form.onkeydown = (event) => {
    if (event.key !== "Enter" || event.target.tagName !== "INPUT") return;
    event.preventDefault();
    event.target.dispatchEvent(new Event("change", { bubbles: true }));
  };
  form.onsubmit = async (event) => {
    event.preventDefault();
    if (isSaving) return;
    isSaving = true;
    await attempt(async () => {
      const clock = needsStart() ? { start: form.elements.start.value, time_zone: form.elements.zone.value.trim() } : null;
      const commit = await checkedDraft(draft, shown, clock, isOwn || form.elements.keeps.checked);
      if (!dialog.open || !form.isConnected) return;
      dialog.close();
      // So that an undo returns to the plant that is stored now.
      if (!desk.keepsPlant) amend({ ownPlant: latestOwnPlant() });
      commit();
    });
    isSaving = false;
  };
  dialog.oncancel = (event) => mayLeave() || event.preventDefault();
  draw();
  dialog.replaceChildren(form);
  dialog.showModal();
}

const startFields = ({ zone }) => html`<div class="row bottom start">
  <span class="grows">Shifts need dates. When does the plan start?</span>
  <label>Start of the plan <input name="start" type="datetime-local" max="9000-01-01T00:00" required></label>
  <label>Time zone <input name="zone" list="zones" required value=${zone ?? Intl.DateTimeFormat().resolvedOptions().timeZone}></label>
</div>`;
