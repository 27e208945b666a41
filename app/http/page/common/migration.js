// Brings what an earlier release stored in the browser up to today's format.

import { Clock } from "./clock.js";

export const FORMAT = 2;

/** Format 1 had one file and no plant, and its orders could be split. */
function fromFormat1(desk) {
  const { bytes, ...table } = desk.source?.table ?? {};
  const files = [{ name: desk.source?.name, bytes }];
  const source = desk.source && {
    ...desk.source,
    table: bytes && {
      ...table,
      files,
      kinds: new Map(),
      options: { ...table.options, splitting: "allowed" },
      preview: withOtherSheets(table.preview),
    },
    history: { start: fileStart(desk, table.options), unit: desk.base?.time_unit },
  };
  return { ...desk, source, plant: null, ownPlant: null, keepsPlant: false };
}

/** The plan may have moved on from the start that the file was given. */
function fileStart({ base }, options) {
  const clock = base?.start && options?.start && new Clock(base);
  return clock ? clock.moment(clock.fromField(options.start)) : base?.start;
}

const withOtherSheets = (preview) => preview && { others: [], kinds: [], ...preview };

/** Of `{ format, desk, steps }`. Null for a format that this page does not know. */
export function upToDate(kept) {
  if (kept?.format !== 1) return kept?.format === FORMAT ? kept : null;
  return { desk: fromFormat1(kept.desk), steps: kept.steps.map((step) => ({ ...step, desk: fromFormat1(step.desk) })) };
}
