// The chart on paper: the time that is on the screen, in its colours, with all rows on as many sheets as they need.

import { byId, html, nothing, render } from "../common/dom.js";
import { grouped } from "../common/request.js";
import { legendView } from "./legend.js";
import { AXIS_HEIGHT, axisView, columnsOf, cornerView, frameOf, namesView, rowsView } from "./picture.js";
import { look, rangeInSight, scaleFor } from "./viewport.js";

// In pixels, for a sheet on its side. The first also has the plan's figures.
const WIDTH = 1100;
const MOST_HEIGHT = 660;
const ROW_MARGIN = 4;

export function setUpPaper() {
  const drawPaper = () => render(look.model ? paperView() : nothing, byId("paper-chart"));
  addEventListener("beforeprint", drawPaper);
  matchMedia("print").addEventListener("change", ({ matches }) => matches && drawPaper());
}

function paperView() {
  const [columns, range] = [columnsOf(look.model, WIDTH), rangeInSight()];
  const width = WIDTH - columns.width;
  const onPaper = { ...look, scale: scaleFor(range, width) };
  const left = onPaper.scale.x(range.from);
  const sheet = (rows, at) => {
    const [top, bottom] = [rows[0].top - ROW_MARGIN, rows.at(-1).bottom + ROW_MARGIN];
    const frame = { ...frameOf(onPaper, { left, right: left + width, top, bottom }), rows };
    const height = bottom - top;
    return html`<svg class="gantt" viewBox="0 0 ${WIDTH} ${AXIS_HEIGHT + height}">
      ${cornerView(look.model, columns)}
      <svg x=${columns.width} width=${width} height=${AXIS_HEIGHT} viewBox="${left} 0 ${width} ${AXIS_HEIGHT}">${axisView(frame)}</svg>
      <g transform="translate(0 ${AXIS_HEIGHT - top})">${namesView(rows, columns)}</g>
      <svg x=${columns.width} y=${AXIS_HEIGHT} width=${width} height=${height} viewBox="${left} ${top} ${width} ${height}">
        ${rowsView(frame, `hatching-on-sheet-${at}`)}
      </svg>
    </svg>`;
  };
  return [sheetsOf(look.model).map(sheet), legendView(onPaper, "hatching-in-paper-legend")];
}

/** Each about as full as the others. */
function sheetsOf({ rows, height }) {
  const count = Math.ceil(height / MOST_HEIGHT);
  return [...grouped(rows, ({ middle }) => Math.floor((count * middle) / height)).values()];
}
