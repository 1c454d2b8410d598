// A control for one setting of the scenario, by its path, such as "drones.0.speed_ms".

import { button, fold, h, live } from "../core/dom.js";
import { app, edit, set, setting } from "../core/store.js";
import { amount, positionName, readNumber, sentence } from "../core/words.js";
import { fileRow } from "../files/row.js";
import { chooseFiles } from "../files/upload.js";
import { control } from "./field.js";

export const sectionOf = (key) => app.schema.sections.find((section) => section.key === key);

export function fieldAt(path) {
  const parts = path.split(".");
  return sectionOf(parts.length > 1 ? parts[0] : "")?.fields.find(({ key }) => key === parts.at(-1));
}

function faultsAt(path) {
  const concerns = (fault) => fault?.field === path;
  return { error: [app.state.error].find(concerns), warning: app.state.warnings.find(concerns) };
}

const named = (names) => names.map((name) => ({ value: name, label: name }));

function choicesFor(field) {
  if (field.type === "column" && app.state.table) return () => named(app.state.table?.header.filter(Boolean) ?? []);
  if (field.key === "sheet" && app.state.table?.sheets?.length) return () => named(app.state.table?.sheets ?? []);
  if (["base", "lands_at"].includes(field.key)) return () => named(app.features.bases.map(({ name }) => name));
  return undefined;
}

function filledIn(path) {
  const value = app.state.effective[path];
  return typeof value === "number" ? amount(value) : value && `Automatic: ${value}`;
}

// Grades belong to the column that they were given for.
function write(path, value) {
  if (path !== "value_column" || !setting("value_map")) return set(path, value);
  return edit("Change the value column", { op: "set", field: path, value }, { op: "set", field: "value_map", value: null });
}

export function settingControl(path, { unset = () => filledIn(path) ?? (path.endsWith(".model") ? "none" : undefined), ...wording } = {}) {
  const field = { ...fieldAt(path), ...wording };
  if (field.type === "point") field.help = positionName(app.state.geographic);
  if (field.type === "file") return fileControl(path, field);
  const node = control(field, {
    path, unset, choices: choicesFor(field),
    read: () => setting(path), write: (value) => write(path, value), faults: () => faultsAt(path),
  });
  if (path === "survey.camera") node.append(ownCamera(path));
  return node;
}

// A camera's figures mean nothing singly, so they are sent together.
function ownCamera(path) {
  const isOwn = setting(path)?.constructor === Object, values = isOwn ? { ...setting(path) } : {};
  const made = (field) => control(field, { read: () => values[field.key], write: (text) => (values[field.key] = field.type === "text" ? text : readNumber(text)) });
  const use = () => set(path, Object.fromEntries(Object.entries(values).filter(([, value]) => value !== null)));
  return fold("A camera of your own", isOwn, app.schema.camera_fields.map(made), button("Use this camera", use, { look: "small" }));
}

function fileControl(path, field) {
  const role = field.key, files = () => app.state.files.filter((file) => file.role === role);
  const node = live("div.field.is-file", () => [files(), faultsAt(path), setting(path)], () => {
    const { error, warning } = faultsAt(path), fault = error ?? warning;
    const verb = field.many || !files().length ? "Add" : "Replace";
    const atSites = role === "launch_points" && control(
      { type: "switch", label: "Launch from the sites themselves" },
      { read: () => setting(path) === "sites", write: (wanted) => set(path, wanted ? "sites" : null) },
    );
    return [
      h("span.label", field.label),
      button(`${verb} file`, () => chooseFiles(role), { look: "small", "aria-label": `${verb} file: ${field.label}` }),
      h("p.help", sentence(field.help)),
      h("ul.things", files().map(fileRow)),
      atSites,
      fault && h(error ? "p.fault" : "p.fault.mild", sentence(fault.message)),
    ];
  });
  node.dataset.field = path;
  return node;
}
