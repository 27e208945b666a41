// Values reach the page through lit-html's templates, which make them text, so an id cannot become a script.

import { html, nothing, render } from "../vendor/lit-html.js";

export { html, nothing, render };

export const byId = (id) => document.getElementById(id);

/** The options of a select, from [value, label] pairs. */
export const choices = (pairs, chosen) =>
  pairs.map(([value, label]) => html`<option value=${value} .selected=${value === chosen}>${label}</option>`);

export const listItems = (texts) => texts.map((text) => html`<li>${text}</li>`);

/** `Mon 1 Mar 06:00`, such that a narrow column breaks it only before the hour. */
export function dayAndHour(text) {
  const [, day, rest] = /^(\w{3} \d+ \w{3})(.*)$/.exec(text) ?? [];
  return day ? html`<span class="unbroken">${day}</span>${rest}` : text;
}

/** Shows the element with this content, or hides it if there is none. */
export function show(id, content) {
  byId(id).hidden = !content;
  render(content || nothing, byId(id));
}

export function save(blob, name) {
  const link = Object.assign(document.createElement("a"), { href: URL.createObjectURL(blob), download: name });
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), 60_000);
}
