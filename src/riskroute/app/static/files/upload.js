// Files that are dropped on the page or chosen from the computer.

import { Refusal, put } from "../core/api.js";
import { byId, h } from "../core/dom.js";
import { app, change, emit } from "../core/store.js";
import { whileBusy } from "../core/toasts.js";
import { counted, megabytes } from "../core/words.js";

const MOST_FILES = 2000;

// `files` are [name, File] pairs. Without a role, the server tells what each one is.
export async function upload(files, role) {
  if (!files.length) return;
  const { limits } = app.schema, limitOf = (name) => limits[name.toLowerCase().match(/\.\w+$/)?.[0]] ?? limits.usual_bytes;
  const large = files.find(([name, file]) => file.size > limitOf(name));
  if (large) throw new Refusal({ message: `${large[0]} has ${megabytes(large[1].size)}, and the limit is ${megabytes(limitOf(large[0]))}.` });
  const batch = `uploads/${crypto.randomUUID().replaceAll("-", "")}`, before = app.state.title;
  await whileBusy(`Reading ${files.length > 1 ? counted(files.length, "file") : files[0][0]}…`, async () => {
    for (const [name, file] of files) await put(`${batch}/${name.split("/").map(encodeURIComponent).join("/")}`, file);
    await change(batch, { role });
  });
  if (role === "sites" || app.state.title !== before) announceFile();
}

export function announceFile() {
  emit("opened");
  emit("file");
}

const withNames = (files) => [...files].map((file) => [file.name, file]);

function fileInput(name, send) {
  const onchange = ({ target }) => {
    const files = withNames(target.files);
    target.value = "";
    return send(files);
  };
  return h("input", { type: "file", multiple: true, hidden: true, "aria-label": name, onchange });
}

let chooser, chosenRole;

export function chooseFiles(role) {
  chosenRole = role;
  chooser.click();
}

async function gather(entry, found) {
  if (entry.name.startsWith(".")) return;
  if (found.length >= MOST_FILES) throw new Refusal({ message: `That is more than ${counted(MOST_FILES, "file")}. Drop only those of the job.` });
  if (entry.isFile) return void found.push([entry.fullPath.slice(1), await new Promise((...ends) => entry.file(...ends))]);
  const reader = entry.createReader(), next = () => new Promise((...ends) => reader.readEntries(...ends));
  for (let some = await next(); some.length; some = await next()) {
    for (const inner of some) await gather(inner, found);
  }
}

async function dropped({ items, files }) {
  const entries = [...items].map((item) => item.webkitGetAsEntry()), found = [];
  if (!entries.some((entry) => entry?.isDirectory)) return withNames(files);
  for (const entry of entries.filter(Boolean)) await gather(entry, found);
  return found;
}

export function startUploads() {
  chooser = fileInput("Files to add", (files) => {
    const role = chosenRole;
    chosenRole = undefined;
    return upload(files, role);
  });
  chooser.oncancel = () => (chosenRole = undefined);
  document.body.append(chooser);

  const veil = byId("drop"), holdsFiles = (event) => event.dataTransfer?.types.includes("Files");
  addEventListener("dragover", (event) => {
    if (!holdsFiles(event)) return;
    event.preventDefault();
    veil.hidden = false;
  });
  addEventListener("dragleave", (event) => event.relatedTarget || (veil.hidden = true));
  addEventListener("drop", async (event) => {
    if (!holdsFiles(event)) return;
    event.preventDefault();
    veil.hidden = true;
    document.querySelector("dialog")?.close();
    await upload(await dropped(event.dataTransfer));
  });
}
