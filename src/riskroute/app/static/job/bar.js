// The top bar: the job's name, undo and redo, and its files.

import { button, byId, fill, h, isTyping } from "../core/dom.js";
import { app, change, emit, on } from "../core/store.js";
import { toast } from "../core/toasts.js";
import { takeBack } from "../chart/tools.js";
import { openBackgrounds } from "../files/backgrounds.js";
import { openFolder } from "../files/open.js";
import { openSave } from "../files/save.js";

async function travel(way) {
  if (!app.state[way]) return;
  const { title } = app.state;
  await change(way);
  if (app.state.title !== title) emit("opened");
}

async function startNew() {
  await change("new");
  emit("opened");
  toast("This is a new job. Undo brings the last one back.");
}

function onKey(event) {
  if (!(event.ctrlKey || event.metaKey) || event.altKey || document.querySelector("dialog")) return;
  const key = event.key.toLowerCase();
  if (key === "s") {
    document.activeElement.blur();
    openSave();
  } else if (isTyping(event) && event.target.tagName !== "SELECT") return;
  else if (key === "y" || (key === "z" && event.shiftKey)) travel("redo");
  else if (key === "z") takeBack() || travel("undo");
  else return;
  event.preventDefault();
}

export function startBar() {
  const action = (label, symbol, onclick) => button(label, onclick, { look: "quiet", symbol });
  const undo = action("Undo", "undo", () => travel("undo")), redo = action("Redo", "redo", () => travel("redo"));
  const save = action("Save", "save", openSave);
  fill(byId("history"), undo, redo);
  fill(byId("file-actions"), action("New", "file", startNew), action("Open", "folder", openFolder), save, action("Own map", "layers", openBackgrounds));
  on("state", () => {
    const { state } = app, isEmpty = state.needs === "sites" && !state.title;
    Object.assign(undo, { disabled: !state.undo, title: state.undo ? `Undo: ${state.undo}` : "" });
    Object.assign(redo, { disabled: !state.redo, title: state.redo ? `Redo: ${state.redo}` : "" });
    save.disabled = isEmpty;
    fill(byId("job-name"), h("b", state.title ?? "New job"),
      !isEmpty && !state.saved && h("small", { title: "It is kept if you reload. Save writes it to a folder of its own." }, "edited"));
    document.title = state.title ? `${state.title} · riskroute` : "riskroute";
  });
  addEventListener("keydown", onKey);
}
