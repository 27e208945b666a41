// What the parts of the picture share: outlines for SVG paths, and the room that text takes.

export { svg } from "../vendor/lit-html.js";

const FONT = "Arial, Helvetica, sans-serif";
const THINNEST = 0.6;

export const round = (pixels) => Math.round(pixels * 10) / 10;

export const box = (x, y, width, height) => `M${round(x)} ${round(y)}h${round(width)}v${round(height)}h${-round(width)}z`;

/** A span's place, cut off just outside the frame. A gap parts neighbours of like colour, but must not eat a narrow bar. */
export function placeOf({ start, end }, { scale, left, right }) {
  const [from, to] = [Math.max(left - 10, scale.x(start)), Math.min(right + 10, scale.x(end))];
  const gap = to - from > 3 ? Math.min(1, (to - from) / 6) : 0;
  return { x: from + gap / 2, width: Math.max(THINNEST, to - from - gap) };
}

const ruler = document.createElement("canvas").getContext("2d");
const letterWidths = new Map();

/** In the chart's font, as chart.css sets it. */
export function textWidth(text, size) {
  let width = 0;
  for (const letter of text) {
    if (!letterWidths.has(letter)) {
      ruler.font = `100px ${FONT}`;
      letterWidths.set(letter, ruler.measureText(letter).width / 100);
    }
    width += letterWidths.get(letter);
  }
  return width * size;
}

/** Keeps both ends, because ids often differ only in their last letters. */
export function shortened(text, size, room) {
  const letters = [...text];
  let short = text;
  for (let kept = letters.length - 1; kept > 1 && textWidth(short, size) > room; kept -= 1) {
    short = [...letters.slice(0, Math.ceil(kept / 2)), "…", ...letters.slice(letters.length - Math.floor(kept / 2))].join("");
  }
  return short;
}
