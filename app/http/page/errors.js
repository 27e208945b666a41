import { byId, element } from "./dom.js";

/** A failure in plain words. `faults` are the service's own, and `status` is 0 where it gave no answer. */
export class Problem extends Error {
  constructor(message, status = 0, faults = []) {
    super(message);
    this.status = status;
    this.faults = faults;
  }
}

export function clearError() {
  byId("error").hidden = true;
}

export function showError(title, error) {
  const causes = error.faults?.length ? error.faults : [error];
  const items = causes.map(({ message }) => element("li", {}, message));
  const box = byId("error");
  box.replaceChildren(element("h2", {}, title), element("ul", {}, ...items));
  box.hidden = false;
  box.scrollIntoView({ block: "nearest" });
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
