// A file of the job in a list, and the dialog that gives it another role.

import { openDialog } from "../core/dialog.js";
import { button, h, iconButton } from "../core/dom.js";
import { icon } from "../core/icons.js";
import { edit, emit } from "../core/store.js";

const ROLES = { sites: "Sites", zones: "No-fly and hazard zones", launch_points: "Launch points", done: "Sites already collected" };

export const unlockZones = (path) => edit("Make zones editable", { op: "unlock", path });

function openFile({ role, path, name }) {
  const dialog = openDialog(name);
  let chosen = role;
  const choice = ([own, title]) => h("label.choice", h("input", { type: "radio", name: "role", checked: own === role, onchange: () => (chosen = own) }), title);
  const closing = (work) => () => dialog.attempt(async () => {
    await work();
    dialog.close();
  });
  const apply = async () => {
    if (chosen === role) return;
    await edit(`Change the use of ${name}`, { op: "drop", role, path }, { op: "use", role: chosen, path });
    if (chosen === "sites") emit("opened");
  };
  dialog.show(
    h("fieldset", h("legend", "Use this file as"), h("div.choices", Object.entries(ROLES).map(choice))),
    [role === "zones" && button("Make these zones editable", closing(() => unlockZones(path))), button("Done", closing(apply), { look: "primary" })],
  );
}

export function fileRow(file) {
  const { role, path, name } = file, drop = () => edit(`Remove ${name}`, { op: "drop", role, path });
  const title = role in ROLES ? button(name, () => openFile(file), { look: "link.name", title: path }) : h("span.name", { title: path }, name);
  return h("li.thing", icon("file"), title, iconButton("close", `Remove ${name}`, drop));
}
