// Orders, operations and pins in words.

import { number } from "../common/format.js";
import { operationName } from "../common/routing.js";

export const stepName = (operation) => operationName(operation, operation.stage);

export const spanText = (clock, start, end) => `${clock.show(start)} to ${clock.show(end, clock.hasDates && clock.day(start))}`;

/** Such as `Lathe-1, Mon 1 Mar 06:00 to 07:15`. */
export function placeText({ pieces }, clock) {
  const machines = [...new Set(pieces.map(({ machine }) => machine))].join(" and ");
  const span = spanText(clock, pieces[0].start, pieces.at(-1).end);
  return `${machines}, ${span}${pieces.length > 1 ? `, in ${number(pieces.length)} pieces` : ""}`;
}

export function pieceText({ operation, machine, start, end, resources, isSetup }, clock) {
  const work = `${operation.order.id}${operation.name ? `, ${operation.name}` : ""}`;
  const what = isSetup ? `Set-up for ${work}${operation.family ? ` (${operation.family})` : ""}` : work;
  return `${what} on ${machine}${resources.length ? ` with ${resources.join(" + ")}` : ""}: ${spanText(clock, start, end)} (${clock.total(end - start)})`;
}

/** Such as `16 × Gearbox G-1 · Alder Conveyors · family gearbox`. */
export function traitsText({ job: { quantity, attributes, family } }) {
  const { item, ...others } = attributes ?? {};
  const amount = quantity == null ? item : `${number(quantity)} ${item == null ? "pieces" : `× ${item}`}`;
  const named = Object.entries(others).map(([name, value]) => `${name} ${value}`);
  return [amount, ...named, family != null && `family ${family}`].filter(Boolean).join(" · ");
}

export function dueText({ due, end, lateBy }, clock) {
  if (due === null) return `It ends ${clock.show(end)}, and has no due date.`;
  return `It is due ${clock.due(due)}, ${lateBy ? `${clock.duration(lateBy)} late` : "on time"}.`;
}

export function pinText({ pin, pieces }, clock) {
  if (!pin) return "";
  if (pin.start === null || pin.start < 0) return `Pinned to ${pin.machine}.`;
  const isMissed = clock.show(pieces[0].start) !== clock.show(pin.start);
  return `Pinned to ${pin.machine} at ${clock.show(pin.start)}${isMissed ? `, but it cannot start before ${clock.show(pieces[0].start)}` : ""}.`;
}
