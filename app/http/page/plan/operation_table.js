// One order's operations, below its row in the order table.

import { status } from "../common/desk.js";
import { html, nothing } from "../common/dom.js";
import { percent } from "../common/format.js";
import { needsOf } from "../common/request.js";
import { isSkipped, operationLabel, operationName, positionOf, withPosition } from "../common/routing.js";
import { editedRequest, makeEdit } from "../changes/pending.js";

/** Of a row of order_rows.js. */
export function operationTable({ id, job, pieces, shift, progress }, clock) {
  const isFinished = progress === "finished";
  // With a time that is set, `job` counts from there, and the pins of the edited orders do not.
  const pins =
    editedRequest()
      .jobs.find((each) => String(each.id) === id)
      ?.operations?.map(({ pin }) => pin) ?? [];
  const row = (step, at) => {
    const stage = at + 1;
    const own = pieces.filter((piece) => piece.stage === stage);
    const places = Object.entries(step.times).filter(([, time]) => time !== null);
    const machines = [...new Set(own.map(({ machine }) => machine))].join(", ");
    const done = isFinished ? 1 : (step.done ?? 0);
    const unpin = () =>
      status.busy || makeEdit({ kind: "unpin", id, stage, text: `${id}, ${operationName(step, stage)}: no longer pinned` });
    const pin = done < 1 && pins[at];
    return html`<tr>
      <th scope="row">${operationLabel(step, stage)}</th>
      <td class="wraps">${places.map(([place, time]) => `${place} ${clock.total(time)}`).join(" or ")}</td>
      <td class="wraps">${[...new Set(places.map(([place]) => needsOf(step, place)))].filter(Boolean).join(" or ")}</td>
      <td class="wraps">
        ${own.length ? `${machines}, ${clock.show(own[0].start + shift)} to ${clock.show(own.at(-1).end + shift)}` : ""}
      </td>
      <td class="wraps">
        ${done === 1 ? "done" : done ? `${percent(Math.round(100 * done))} done` : ""}
        ${
          pin
            ? html`pinned to ${pin.machine}${pin.start == null ? "" : `, ${clock.show(clock.time(pin.start))}`}
              <button type="button" class="link on-screen" aria-label="Unpin ${operationName(step, stage)} of ${id}"
                aria-disabled=${status.busy} @click=${unpin}>Unpin</button>`
            : nothing
        }
      </td>
    </tr>`;
  };
  const titles = ["Operation", "Can run on", "Needs", "Planned", "State"];
  return html`<table class="operations" aria-label="Operations of ${id}">
    <thead><tr>${titles.map((title) => html`<th scope="col">${title}</th>`)}</tr></thead>
    <tbody>${withPosition(job, positionOf(job)).operations.map((step, at) => (isSkipped(step) ? nothing : row(step, at)))}</tbody>
  </table>`;
}
