// The dialog that opens a file of the app's folder.

import { get } from "../core/api.js";
import { openDialog } from "../core/dialog.js";
import { button, fill, h, searchBox } from "../core/dom.js";
import { icon } from "../core/icons.js";
import { app, change } from "../core/store.js";
import { megabytes } from "../core/words.js";
import { announceFile, chooseFiles } from "./upload.js";

const KINDS = { scenario: "Scenario", plan: "Plan", data: "Data" };
const MOST_LISTED = 200;

// The folder's files of some kinds, in their order, with a box to narrow them down.
export async function fileList(kinds, onPick) {
  const { files, truncated } = await get("files"), order = Object.keys(kinds);
  const all = files.filter(({ kind }) => kind in kinds).sort((a, b) => order.indexOf(a.kind) - order.indexOf(b.kind));
  const list = h("ul.files");
  const row = ({ path, kind, bytes }) => h("li", h("button", { type: "button", onclick: () => onPick(path) },
    icon("file"), h("span.name", path), h("small", kinds[kind], bytes > 0 && ` · ${megabytes(bytes)}`)));
  const show = (text) => {
    const found = all.filter(({ path }) => path.toLowerCase().includes(text.toLowerCase()));
    fill(list,
      found.slice(0, MOST_LISTED).map(row),
      (truncated || found.length > MOST_LISTED) && h("li.empty", "The folder holds more than is listed."),
      !found.length && h("li.empty", "No such file is in this folder."));
  };
  show("");
  return [
    h("p.help", `In ${app.state.folder}`),
    all.length > 8 && searchBox("Find a file", show, { autofocus: true }),
    list,
  ];
}

export function openFolder() {
  const dialog = openDialog("Open", "medium");
  const open = (path) => dialog.attempt(async () => {
    await change("open", { path });
    dialog.close();
    announceFile();
  });
  const elsewhere = () => {
    dialog.close();
    chooseFiles();
  };
  return dialog.attempt(async () => dialog.show(await fileList(KINDS, open), [button("From elsewhere on this computer…", elsewhere), button("Cancel", dialog.close)]));
}
