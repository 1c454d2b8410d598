// The dialog that writes missions, maps and documents.

import { post } from "../core/api.js";
import { openDialog } from "../core/dialog.js";
import { button, fill, fold, h } from "../core/dom.js";
import { recall, remember } from "../core/memory.js";
import { app, inTurn, setting } from "../core/store.js";
import { counted, sentence } from "../core/words.js";
import { localControls } from "../forms/field.js";

const KINDS = { missions: "Missions for a ground station", map: "Maps and tables", document: "Documents" };

export async function exportFile(format, more = {}) {
  const made = await inTurn(() => post("export", { format, ...more }));
  h("a", { href: made.url, download: made.name }).click();
  return made;
}

function receipt({ url, name, files, warnings, advice }) {
  return [
    h("p.note.good", { role: "status" }, "Downloaded ", h("a", { href: url, download: name }, name), files.length > 1 ? `, with ${counted(files.length, "file")}.` : "."),
    warnings.length + advice.length > 0 && h("h3", "Before you fly"),
    h("ul.notes", warnings.map((text) => h("li.note", sentence(text))), advice.map((text) => h("li.advice", sentence(text)))),
  ];
}

export function openDownload() {
  const dialog = openDialog("Download", "medium"), { id, stale } = app.state.plan, extras = h("div"), values = {};
  const formats = app.schema.formats.filter(({ name }) => name !== "sweep");
  const model = app.schema.drone_models.find(({ name }) => name === setting("drones.0.model")), memo = `format for ${model?.name}`;
  let chosen = formats.find(({ name }) => name === (recall(memo) ?? model?.format)) ?? formats[0];
  const choose = (format) => {
    chosen = format;
    const needsHeight = format.kind === "missions" && !app.plan.flights.some(({ height }) => height);
    fill(extras, format.options?.length > 0 && fold("Options", needsHeight || extras.firstChild?.open, h("div.grid.roomy", localControls(format.options, values))));
  };
  const choice = (format) => h("label.choice",
    h("input", { type: "radio", name: "format", checked: format === chosen, autofocus: format === chosen, onchange: () => choose(format) }), format.label);
  const group = ([kind, title]) => h("fieldset", h("legend", title), h("div.choices", formats.filter((own) => own.kind === kind).map(choice)));
  const send = () => dialog.attempt(async () => {
    const options = Object.fromEntries((chosen.options ?? []).map(({ key }) => [key, values[key]]).filter(([, value]) => value != null));
    const made = await exportFile(chosen.name, { plan: id, options, accept_stale: stale });
    if (chosen.kind === "missions") remember(memo, chosen.name);
    dialog.show(receipt(made), [button("Another format", offer), button("Done", dialog.close, { look: "primary" })]);
  });
  const offer = () => dialog.show([
    stale && h("p.note.bad", h("b", "This plan is out of date."), " It takes no account of your latest changes. Plan again before you fly."),
    Object.entries(KINDS).map(group),
    extras,
  ], [button("Cancel", dialog.close), button(stale ? "Download anyway" : "Download", send, { look: stale ? "danger" : "primary", symbol: "download" })]);
  choose(chosen);
  offer();
}
