// The ways to bring orders: the file chooser, a drop and the examples. And the list of the files that are open.

import { call, callJson } from "../common/api.js";
import { desk } from "../common/desk.js";
import { byId, html, nothing, render, save, show } from "../common/dom.js";
import { attempt, clearError } from "../common/errors.js";
import { openExample, openFiles, removeFile } from "./opening.js";

let beside = false;

function choose(isBeside) {
  beside = isBeside;
  byId("file").click();
}

export function setUpChoosing() {
  byId("choose").onclick = () => choose(false);
  byId("file").onchange = ({ target }) => {
    if (target.files.length) openFiles(target.files, { beside });
    target.value = ""; // so that the same file can be chosen again once it is corrected
  };
  byId("template").onclick = () =>
    attempt("The template cannot be downloaded", async () => {
      save(await (await call("import/template", { accept: "*/*" })).blob(), "flowshop-template.xlsx");
    });
  acceptDrops();
  listExamples();
}

export function showFiles() {
  const files = desk.source?.table?.files;
  const item = (file) => html`<span class="chip">${file.name}
    ${files.length > 1 ? html`<button type="button" class="link" aria-label="Remove ${file.name}"
      @click=${() => removeFile(file)}>Remove</button>` : nothing}
  </span>`;
  show(
    "files",
    files &&
      html`${files.map(item)} <button type="button" class="link" @click=${() => choose(true)}>Add a file, such as the routings</button>`,
  );
}

async function listExamples() {
  const list = byId("examples");
  render(html`<button type="button" @click=${() => (clearError(), listExamples())}>Show the examples</button>`, list);
  await attempt("The examples cannot be listed", async () => {
    const { examples } = await callJson("examples");
    const button = ({ name, summary }) =>
      html`<button type="button" title=${summary} @click=${() => openExample(name, summary)}>${name}</button>`;
    render(html`Or try an example: ${examples.map(button)}`, list);
  });
}

function acceptDrops() {
  const hasFiles = (event) => event.dataTransfer.types.includes("Files");
  document.ondragover = (event) => {
    if (!hasFiles(event)) return;
    event.preventDefault();
    document.body.classList.add("dragging");
  };
  document.ondragleave = () => document.body.classList.remove("dragging");
  document.ondrop = (event) => {
    if (!hasFiles(event)) return;
    event.preventDefault();
    document.body.classList.remove("dragging");
    // An open form is about the orders that are there now.
    if (event.dataTransfer.files.length && !document.querySelector("dialog[open]")) openFiles(event.dataTransfer.files);
  };
}
