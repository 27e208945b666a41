// The colours of the bars, all light enough to carry dark text. An order's is that of app/export/colours.py.

import { byName } from "../common/format.js";

const GOLDEN_ANGLE = Math.PI * (3 - Math.sqrt(5));
const FIRST_HUE = 4.3;
const SHADES = [[0.74, 0.115], [0.84, 0.105], [0.79, 0.085]]; // lightness and chroma
const NUMBERS = 1_000_003;
const FAMILY_HUES = 10;
const TIGHT_HOURS = 4;
const [RED, AMBER, GREEN, GREY] = ["#f2938b", "#f5d27a", "#a5d6b4", "#d3d9e0"];

// From Björn Ottosson's Oklab, in which equal lightness looks equal for every hue.
const LAB_TO_CONES = [[0.3963, 0.2158], [-0.1056, -0.0639], [-0.0895, -1.2915]];
const CONES_TO_RGB = [[4.0767, -3.3077, 0.231], [-1.2684, 2.6098, -0.3413], [-0.0042, -0.7034, 1.7076]];

function colour([lightness, chroma], hue) {
  const cones = LAB_TO_CONES.map(([a, b]) => (lightness + chroma * (a * Math.cos(hue) + b * Math.sin(hue))) ** 3);
  const linear = CONES_TO_RGB.map((row) => row.reduce((sum, weight, at) => sum + weight * cones[at], 0));
  const hex = (light) => Math.round(255 * Math.min(1, Math.max(0, light)) ** (1 / 2.2)).toString(16).padStart(2, "0");
  return `#${linear.map(hex).join("")}`;
}

/** Names that count up, such as `WO-19` and `WO-20`, get numbers that count up. */
const numberOf = (name) => [...name].reduce((number, letter) => (10 * number + letter.codePointAt(0)) % NUMBERS, 0);

const colourOfName = (name) => colour(SHADES[numberOf(name) % SHADES.length], FIRST_HUE + numberOf(name) * GOLDEN_ANGLE);

const FAMILY_COLOURS = SHADES.slice(0, 2).flatMap((shade, ring) =>
  Array.from({ length: FAMILY_HUES }, (_, at) => colour(shade, FIRST_HUE + (2 * Math.PI * (at + ring / 2)) / FAMILY_HUES)),
);

/** Families are few and must look apart, so each takes a free colour, and keeps the one that it has in `known`. */
export function familyColours({ orders }, known) {
  const families = new Set([...orders.values()].flatMap(({ steps }) => steps.map(({ family }) => family)));
  families.delete(undefined);
  const colours = new Map([...known].filter(([family]) => families.has(family)));
  const free = FAMILY_COLOURS.filter((each) => ![...colours.values()].includes(each));
  for (const family of [...families].sort(byName)) {
    if (colours.has(family)) continue;
    const choices = Math.max(1, free.length - FAMILY_HUES);
    colours.set(family, free.splice(numberOf(family) % choices, 1)[0] ?? colourOfName(family));
  }
  return colours;
}

/** Each gives `of(operation)`, and as `key` the pairs of a colour and what it means. */
export const COLOURINGS = {
  order({ orders }) {
    const colours = new Map([...orders.keys()].map((id) => [id, colourOfName(id)]));
    return { of: ({ order }) => colours.get(order.id), key: [] };
  },

  family: ({ families }) => ({
    of: ({ family }) => families.get(family) ?? GREY,
    key: [...[...families].sort(([a], [b]) => byName(a, b)).map(([family, own]) => [own, family]), [GREY, "no family"]],
  }),

  lateness({ clock }) {
    const tight = clock.hours(TIGHT_HOURS);
    return {
      of: ({ order: { due, end, lateBy } }) => (due === null ? GREY : lateBy ? RED : due - end < tight ? AMBER : GREEN),
      key: [[RED, "late"], [AMBER, `under ${clock.duration(tight)} to spare`], [GREEN, "on time"], [GREY, "no due date"]],
    };
  },
};
