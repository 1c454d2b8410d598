// The pane that shows whatever is selected, and changes it.

import { button, byId, fill, fold, h, iconButton, live } from "../core/dom.js";
import { app, on, select } from "../core/store.js";
import { capital } from "../core/words.js";
import { geometryOf, swapped } from "../chart/geometry.js";
import { goTo } from "../chart/picking.js";
import { map, showsPlan } from "../chart/view.js";
import { unlockZones } from "../files/row.js";
import { control } from "../forms/field.js";
import { sectionOf, settingControl } from "../forms/setting.js";
import { changeSites, thingOf } from "./things.js";

const { panels } = riskmap;
const FIRST = ["value", "required", "done", "name", "no_fly", "loss_per_km"];
const WORDING = { done: { label: "Done", help: "Already collected, so plans leave it out" } };
const IN_FIELDS = ["Value", "Position"];
const NOT_FOR = { site: ["width_m"], area: ["width_m", "minutes", "radius_m"], corridor: ["minutes", "radius_m"], "no-fly zone": ["loss_per_km"] };

function heading(kind, name) {
  return h("header", h("h2", { id: "inspector-title" }, kind && h("small", capital(kind)), " ", name), iconButton("close", "Close details", () => select(null)));
}

function panel(name, ...more) {
  const node = h("div");
  panels[name](node, ...more);
  return node;
}

function ownControls(selection, { noun, geometry }) {
  const now = () => thingOf(selection), isPoint = geometry.type === "Point", isZone = selection.layer === "zones";
  const all = { sites: app.schema.site_fields, zones: app.schema.zone_fields, launch_points: [{ key: "name", label: "Name", type: "text" }] };
  const fields = all[selection.layer].filter(({ key }) => !NOT_FOR[noun]?.includes(key) && !(isZone && key === "radius_m" && !isPoint));
  const isFirst = ({ key }) => FIRST.includes(key) || key === (isZone ? "radius_m" : "width_m");
  const made = (field) => control({ ...field, ...WORDING[field.key] }, { read: () => now()?.read(field.key), write: (value) => now()?.write({ [field.key]: value }) });
  const position = isPoint && control({ type: "point", label: "Position" }, {
    read: () => now() && swapped(now().geometry.coordinates),
    write: (at) => at && now()?.move(geometryOf("Point", [at])),
  });
  const rest = [...fields.filter((field) => !isFirst(field)).map(made), position];
  return [fields.filter(isFirst).map(made), rest.length > 1 ? fold("More", false, rest) : rest];
}

function inPlan(selection) {
  const hit = showsPlan() && selection.layer === "sites" && (selection.hit ?? map.hitOf(selection.id));
  if (!hit) return null;
  const flights = (hit.flights ?? []).map((flight) => button(`Show flight ${flight.number}`, () => select({ flight }), { look: "small" }));
  const facts = hit.facts.filter(([name]) => !IN_FIELDS.includes(name));
  return h("div.in-plan", panel("site", app.plan, { ...hit, facts }), flights.length > 0 && h("div.actions", flights));
}

function thingPane(selection) {
  const now = () => thingOf(selection), { layer, id } = selection;
  const fields = () => (now().isSetting ? sectionOf(layer).fields.map(({ key }) => settingControl(`${layer}.${id}.${key}`)) : ownControls(selection, now()));
  const fault = () => layer === "sites" && app.state.error?.site === id && app.state.error.message;
  return [
    live("div", () => [now()?.noun, now()?.name], () => heading(now().noun, now().name)),
    live("div", () => [showsPlan() && app.plan.id, fault()], () => [inPlan(selection), fault() && h("p.note.bad", fault())]),
    live("div", () => now()?.noun, () => [fields(), button(`Delete this ${now().noun}`, () => now().remove(), { look: "small.danger", symbol: "bin" })]),
  ];
}

function fixedPane({ hit, path }) {
  const unlock = async () => {
    await unlockZones(path);
    const copy = app.features.zones.find(({ properties }) => properties.name === hit.name);
    if (copy) select({ layer: "zones", id: copy.id });
  };
  return [
    heading(hit.kind === "launch" ? "launch point" : hit.kind, hit.name ?? hit.id ?? ""),
    h("div.in-plan", panel("site", map.plan, hit)),
    path && h("p.help", `It comes from ${path}. To change it, copy that file's zones into this job; the file stays as it is.`),
    path && button("Make these zones editable", unlock),
  ];
}

function flightPane(flight) {
  const ids = flight.sites.map((site) => app.plan.sites.id[site]).filter((id) => app.siteRows.has(id));
  const done = () => changeSites(`Mark flight ${flight.number} done`, ids, { done: true });
  const profile = h("div");
  queueMicrotask(() => panels.profile(profile, app.plan, flight)); // once it has a width
  return [
    heading(app.state.plan.stale ? "out of date" : "", `Flight ${flight.number}`),
    profile,
    panel("stops", app.plan, flight, (id) => goTo("sites", id)),
    h("div.actions",
      showsPlan() && button("Zoom to it", () => map.zoomTo(flight), { look: "small" }),
      ids.length > 0 && !flight.maps && button("Mark its sites done", done, { look: "small", symbol: "tick" })),
    flight.maps && h("p.help", "To carry on after this flight, add the plan's file under “Already collected”, and its number under “Routes flown”."),
  ];
}

export function startInspector() {
  const pane = byId("inspector"), under = byId("side-panel");
  let opener = null;
  on("selection", () => {
    const { selection } = app, hadFocus = pane.contains(document.activeElement), isFromList = under.contains(document.activeElement);
    if (isFromList) opener = document.activeElement;
    const content = selection && (selection.flight ? flightPane(selection.flight) : thingOf(selection) ? thingPane(selection) : selection.hit && fixedPane(selection));
    pane.hidden = !content;
    under.classList.toggle("covered", Boolean(content));
    fill(pane, content);
    pane.scrollTop = 0;
    if (content && (isFromList || hadFocus)) pane.focus();
    else if (hadFocus) (opener?.isConnected ? opener : byId("map")).focus();
  });
}
