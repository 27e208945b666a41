// The only place that talks to the service. Paths are relative, so the page also works below a prefix.

import { byId } from "./dom.js";
import { Problem } from "./errors.js";
import { forTab } from "./storage.js";

let key = forTab.get("key");
let asking = null;

/** Sends `body` as it is, or `json` as JSON. Asks for a key on a 401, and throws any other refusal. */
export async function call(path, { query, json, body, method, accept = "application/json", signal } = {}) {
  body ??= json && JSON.stringify(json);
  method ??= body === undefined ? "GET" : "POST";
  const url = query ? `${path}?${new URLSearchParams(query)}` : path;
  const type = typeof body === "string" ? "application/json" : "application/octet-stream";
  for (;;) {
    const sentKey = key;
    const headers = { Accept: accept };
    if (body !== undefined && !(body instanceof FormData)) headers["Content-Type"] = type;
    if (sentKey) headers.Authorization = `Bearer ${sentKey}`;
    const response = await fetch(url, { method, headers, body, signal }).catch((error) => {
      throw signal?.aborted ? error : new Problem("The service does not answer. Check that it is running.");
    });
    if (response.ok) return response;
    if (response.status !== 401) throw await refusal(response);
    if (key === sentKey) await (asking ??= askForKey().finally(() => (asking = null)));
  }
}

export const callJson = async (path, options) => (await call(path, options)).json();

async function refusal(response) {
  // A proxy in between may answer in its own way.
  const problem = await response.json().catch(() => null);
  const message = problem?.detail ?? `The service answered with error ${response.status}. Try again.`;
  return new Problem(message, response.status, problem);
}

async function askForKey() {
  const dialog = byId("key-dialog");
  byId("key-hint").textContent = key
    ? "The service does not know that key. Check it and try again."
    : "Ask whoever runs the service. The key is kept until you close this tab.";
  byId("key").value = dialog.returnValue = "";
  dialog.showModal();
  await new Promise((resolve) => dialog.addEventListener("close", resolve, { once: true }));
  if (dialog.returnValue !== "use") throw new Problem("This service needs a key.", 401);
  key = byId("key").value.trim();
  forTab.set("key", key);
}
