import { byId, html, listItems, show } from "./dom.js";

/** A failure in plain words. `body` is the service's own answer, and `status` is 0 where it gave none. */
export class Problem extends Error {
  constructor(message, status = 0, body = null) {
    super(message);
    this.status = status;
    this.body = body;
    this.faults = body?.errors ?? [];
  }
}

export const clearError = () => show("error", null);

/** `remedy` is a control that would settle it. */
export function showError(title, error, { remedy, scroll = true } = {}) {
  const causes = error.faults?.length ? error.faults : [error];
  show("error", html`<h2>${title}</h2><ul>${listItems(causes.map(({ message }) => message))}</ul>${remedy}`);
  if (scroll) byId("error").scrollIntoView({ block: "nearest" });
}

/** Runs an action of the user's, and shows its failure under `title`. */
export async function attempt(title, action) {
  try {
    await action();
  } catch (error) {
    if (error.name === "AbortError") return;
    if (!(error instanceof Problem)) console.error(error);
    showError(title, error);
  }
}
