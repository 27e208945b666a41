// Puts the editor's draft in force.

import { Clock } from "../common/clock.js";
import { change, desk } from "../common/desk.js";
import { Problem } from "../common/errors.js";
import { inPlainWords } from "../common/refusals.js";
import { applyEdits } from "../changes/edits.js";
import { editsWith, makeEditWith } from "../changes/pending.js";
import { checkRequest } from "../orders/files.js";
import { readAgain, refreshWarnings } from "../orders/opening.js";
import { changesOf, plantFrom } from "./draft.js";
import { emptyRequest } from "./file.js";
import { currentPlant } from "./keeping.js";

function instantOf({ start, time_zone }) {
  try {
    const clock = new Clock({ start: `${start}Z`, zone: time_zone });
    return clock.moment(clock.fromField(start));
  } catch {
    throw new Problem(`${time_zone} is not a time zone. Use a name such as Europe/Berlin.`);
  }
}

/**
 * Has the service check the plant with the orders, and gives the function that puts it in force.
 * `clock` has the `start` and `time_zone` that were typed for orders with no dates.
 */
export async function checkedDraft(draft, shown, clock, keepsPlant) {
  const plant = { ...plantFrom(draft), zone: clock?.time_zone ?? draft.zone };
  const text = "The plant is changed";
  const edit = {
    kind: "plant",
    plant,
    before: currentPlant(),
    ...changesOf(draft, shown),
    start: clock && instantOf(clock),
    text,
  };
  const { base, source } = desk;
  const request = base ? applyEdits(base, editsWith(edit), new Clock(base)) : emptyRequest(plant);
  // What runs and cannot go on is for the replan to ask about.
  const isOfRunning = ({ pointer }) => pointer.endsWith("/running_on");
  await checkRequest({ ...request, previous: null }).catch((error) => {
    if (!error.faults?.length || !error.faults.every(isOfRunning)) throw inPlainWords(error, request);
  });
  const fields = { plant, keepsPlant, edits: desk.edits.filter(({ kind }) => kind !== "plant") };
  // With a start, a table's dates can be read.
  if (source?.table && (clock || !base))
    return () => readAgain({ options: { ...source.table.options, ...clock } }, { label: text, ...fields });
  if (!base) return () => change(text, fields);
  return () => {
    makeEditWith({ keepsPlant }, edit);
    refreshWarnings();
  };
}
