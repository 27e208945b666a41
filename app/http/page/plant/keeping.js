// Which plant is in force, and the planner's own, which the browser keeps for the next export.
//
// On the desk, `plant` is the one that lies over the orders. While `keepsPlant` is set it is the planner's own, and
// its changes are kept. Otherwise the planner's own is `ownPlant`.

import { desk } from "../common/desk.js";
import { entry } from "../common/request.js";
import { forBrowser } from "../common/storage.js";

const NAME = "plant";

const CHANGES = {
  plant: (_, { plant }) => plant,
  capacity: (plant, { id, units }) =>
    plant && { ...plant, resources: plant.resources.map((each) => (each.id === id ? { ...each, capacity: units } : each)) },
  shifts: (plant, { shifts }) =>
    plant && {
      ...plant,
      calendars: plant.calendars.map((each) => ({ ...each, shifts: [...each.shifts, ...(entry(shifts, each.id) ?? [])] })),
    },
};

export const plantAfter = (edits) =>
  edits.reduce((plant, edit) => (edit.kind in CHANGES ? CHANGES[edit.kind](plant, edit) : plant), desk.plant);

let current = {};

export function currentPlant() {
  if (desk.plant !== current.before || desk.edits !== current.edits)
    current = { before: desk.plant, edits: desk.edits, plant: plantAfter(desk.edits) };
  return current.plant;
}

const ownPlant = () => (desk.keepsPlant && currentPlant()) || desk.ownPlant;

/** Another tab may have changed it. */
export const latestOwnPlant = () => forBrowser.get(NAME) ?? ownPlant();

/** The fields of a desk on which no plant lies over the orders. */
export const plantAside = () => ({ plant: null, keepsPlant: false, ownPlant: latestOwnPlant() });

let seen = null;

/** Only changes are stored, and not what a reload or other orders bring, which may be older than another tab's. */
export function keepOwnPlant() {
  const last = seen;
  seen = { aside: desk.ownPlant, own: ownPlant() };
  if (!last || last.aside !== seen.aside || JSON.stringify(last.own) === JSON.stringify(seen.own)) return;
  // If there is no room for the new one, the old one must not stand in for it.
  forBrowser.set(NAME, null);
  forBrowser.set(NAME, seen.own);
}
