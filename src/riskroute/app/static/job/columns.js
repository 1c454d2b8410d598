// How the file of sites was understood, and the dialog that corrects it.

import { openDialog } from "../core/dialog.js";
import { button, fold, h, live } from "../core/dom.js";
import { app, emit, inTurn, set, setting } from "../core/store.js";
import { capital, counted, readNumber, sentence } from "../core/words.js";
import { control } from "../forms/field.js";
import { fieldAt, settingControl } from "../forms/setting.js";
import { shapeNoun } from "./things.js";

const TAKEN = {
  lat_column: (table) => table.lat_column,
  lon_column: (table) => table.lon_column,
  id_column: (table) => table.used.id?.[0],
  value_column: (table) => table.used.value?.[0],
  minutes_column: (table) => table.used.minutes?.[0],
};
const WITHOUT = { id: "no column, so numbered", value: "no column, so 1 each", position: "from the shapes" };
const RARE = ["where", "crs", "value_map", "encoding", "decimal"];
const READING = [...Object.keys(TAKEN), ...RARE, "sites", "sheet", "cover", "vertices"];

export function readingError() {
  const { error, table } = app.state;
  return error && table && (error.role === "sites" || READING.includes(error.field)) ? error : null;
}

const roleName = (role) => ({ id: "Id", position: "Position" })[role] ?? app.schema.site_fields.find(({ key }) => key === role)?.label ?? capital(role);

export function columnSummary({ used, unused, times }) {
  const line = (name, text) => [h("dt", name), h("dd", { title: text }, text)];
  return h("dl.columns",
    Object.entries(used).map(([role, columns]) => line(roleName(role), columns.join(", ") || (WITHOUT[role] ?? "none"))),
    times && [h("dt", "Times"), h("dd.whole", times)],
    unused.length > 0 && Object.keys(used).length > 0 && line("Not used", unused.join(", ")));
}

function preview({ header, rows, row_numbers: numbers, used, lat_column: lat, lon_column: lon }) {
  const error = readingError();
  const roleOf = (name) => {
    if (lat !== lon && [lat, lon].includes(name)) return (app.state.geographic ? ["Latitude", "Longitude"] : ["y", "x"])[+(name === lon)];
    return Object.keys(used).filter((role) => used[role].includes(name)).map(roleName).join(", ");
  };
  // The columns in use come first, since a wide file would hide them.
  const columns = header.map((name, place) => ({ name, place, role: roleOf(name) }));
  const shown = columns.toSorted((a, b) => Boolean(b.role || b.name === error?.column) - Boolean(a.role || a.name === error?.column)).slice(0, 100);
  const head = h("tr", h("th", { scope: "col" }, "Row"),
    shown.map(({ name, role }) => h(role ? "th.used" : "th", { scope: "col" }, h("small", role || (error ? "" : "not used")), name)));
  const body = rows.map((cells, line) => {
    const isBad = error?.row === numbers[line];
    const cell = ({ name, place, role }) => h(`td${role ? ".used" : ""}${isBad && error.column === name ? ".bad" : ""}`, cells[place]);
    return h(isBad ? "tr.bad" : "tr", h("th", { scope: "row" }, String(numbers[line])), shown.map(cell));
  });
  return h("div.preview", { tabIndex: 0, role: "region", "aria-label": "The first rows of the file" }, h("table", h("thead", head), h("tbody", body)));
}

function gradeControls(grades) {
  const given = () => {
    const map = setting("value_map") ?? {};
    return typeof map === "string" ? Object.fromEntries(map.split(",").map((pair) => pair.split("=").map((part) => part.trim()))) : map;
  };
  const write = async (grade, text) => {
    const value = readNumber(text);
    await inTurn(() => {}); // the grade before may still be on its way
    const pairs = Object.entries({ ...given(), [grade]: value }).filter(([, own]) => own !== null).map(([name, own]) => [name, Number(own)]);
    await set("value_map", pairs.length ? Object.fromEntries(pairs) : null);
  };
  const made = (grade) => control({ type: "number", label: grade || "An empty cell" }, { read: () => given()[grade], write: (value) => write(grade, value) });
  return h("fieldset", h("legend", "What is each grade worth?"), h("div.grid", grades.map(made)));
}

function outcome() {
  const { counts, table } = app.state, error = readingError();
  const areGrades = error?.column && table.grades.length > 0 && table.grades.every((grade) => !/^\d/.test(grade));
  if (areGrades && !setting("value_map")) return h("p.note", { role: "status" }, "The column of values holds words. Give each a number below, or choose another column.");
  if (error) return h("p.note.bad", { role: "alert" }, sentence(error.message));
  const filtered = table.filtered_out ? `; ${table.filtered_out.toLocaleString("en")} left out by the filter` : "";
  return h("p.note.good", { role: "status" }, `${siteCount(counts)} read${filtered}.`);
}

export function siteCount({ sites }) {
  const nouns = Object.values(app.features.shapes).map(shapeNoun), count = (noun) => nouns.filter((own) => own === noun).length;
  const kinds = [[sites, "site"], [count("area"), "area"], [count("corridor"), "corridor"]].filter(([number]) => number > 0);
  return kinds.map((kind) => counted(...kind)).join(", ") || "No sites";
}

export function openColumns() {
  const dialog = openDialog(`Columns of ${app.state.table.name}`, "wide"), first = app.state.table, table = () => app.state.table ?? first, before = app.state.revision;
  const taken = (path) => settingControl(path, { help: "", unset: () => (!setting(path) && TAKEN[path](table()) ? `Found: ${TAKEN[path](table())}` : "Automatic") });
  const bare = (path) => settingControl(path, { help: "" });
  dialog.show([
    live("div", () => [readingError(), app.state.counts, table().filtered_out], outcome),
    live("div.grid", () => table().sheets?.length > 1, () => [table().sheets?.length > 1 && bare("sheet"), Object.keys(TAKEN).map(taken)]),
    live("div", () => table().grades, () => table().grades.length > 0 && gradeControls(table().grades)),
    live("div.grid.roomy", () => table().has_shapes, () => table().has_shapes && [settingControl("cover"), settingControl("vertices")]),
    live("div", () => [table(), readingError()], () => preview(table())),
    fold("Filter, coordinate system and format", RARE.includes(readingError()?.field), h("div.grid.roomy", RARE.filter(fieldAt).map((path) => settingControl(path)))),
  ], button("Done", dialog.close, { look: "primary" }));
  dialog.closed.then(() => app.state.revision !== before && emit("opened"));
}
