// The job's error and warnings, each with a way to the field or row that it concerns.

import { openDialog } from "../core/dialog.js";
import { button, byId, h, live } from "../core/dom.js";
import { app, emit, select, setting } from "../core/store.js";
import { counted, sentence } from "../core/words.js";
import { goTo } from "../chart/picking.js";
import { reveal } from "../forms/field.js";
import { fieldAt } from "../forms/setting.js";
import { openColumns, readingError } from "./columns.js";
import { dronesHaveLimits } from "./steps.js";

function showField(path) {
  const find = () => byId("side-panel").querySelector(`[data-field="${CSS.escape(path)}"]`);
  select(null);
  if (!find()) emit("tab", "settings");
  if (find()) reveal(find());
}

function wayTo(fault, before = () => {}) {
  const link = (label, go) => [" ", button(label, () => (before(), go()), { look: "link" })];
  if (fault === readingError()) return link("Show the file", openColumns);
  if (app.siteRows.has(fault.site)) return link("Show the site", () => goTo("sites", fault.site));
  return fault.field && fieldAt(fault.field) && link("Show the setting", () => showField(fault.field));
}

// Areas come before the drone in the steps, so a missing camera is then no mistake.
export const awaitsDrone = () => app.state.error?.field === "survey.camera" && !setting("survey.camera") && !dronesHaveLimits();

export const errorNote = (fault) => h("p.note.bad", { role: "alert" }, sentence(fault.message), wayTo(fault));

function openWarnings(warnings) {
  const dialog = openDialog("Check before you fly");
  dialog.show(
    h("ul.notes", warnings.map((fault) => h("li.note", sentence(fault.message), wayTo(fault, dialog.close)))),
    button("Done", dialog.close, { look: "primary" }),
  );
}

export function faultNotes() {
  return live("div.faults", () => [app.state.error, app.state.warnings, awaitsDrone()], () => {
    const { error, warnings } = app.state;
    if (error) return !awaitsDrone() && errorNote(error);
    return warnings.length > 0 && h("button.note.brief", { type: "button", onclick: () => openWarnings(warnings) },
      h("b", counted(warnings.length, "warning")), " ", h("span", sentence(warnings[0].message)));
  });
}
