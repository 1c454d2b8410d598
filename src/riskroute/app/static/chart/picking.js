// Clicks on the map select things, and the selection gets its handles.

import { isTyping } from "../core/dom.js";
import { app, on, select } from "../core/store.js";
import { thingOf } from "../job/things.js";
import { chainsOf } from "./geometry.js";
import { Handles } from "./handles.js";
import { sidelinedAt } from "./sidelined.js";
import { isDrawing, useTool } from "./tools.js";
import { bringIntoView, map, showsPlan } from "./view.js";

let handles = null, held = null;

function selectionAt(hit) {
  const { features } = app;
  if (hit.kind === "flight") return { flight: map.nextFlight(hit) };
  if (hit.kind === "site" || hit.kind === "area") return { layer: "sites", id: hit.id, hit };
  if (hit.kind === "base") return { layer: "bases", id: hit.row, hit };
  if (hit.kind === "obstacle") return { layer: "obstacles", id: hit.row, hit };
  if (hit.kind === "launch") return { layer: "launch_points", id: features.launch_points.find(({ name }) => name === hit.name)?.id, hit };
  if (hit.kind === "zone") return { layer: "zones", ...features.zone_sources[hit.row], hit };
  return null;
}

function follow() {
  const thing = thingOf(app.selection), { flight } = app.selection ?? {};
  if (app.selection !== held || !thing) {
    handles?.remove();
    handles = null;
  }
  held = app.selection;
  if (handles) handles.show(thing.geometry);
  else if (thing) handles = new Handles(thing.geometry, (geometry) => thingOf(held)?.move(geometry));
  map.select(showsPlan() && flight ? flight : null);
}

// What was read off the old drawing no longer holds.
function forgetOld() {
  const { selection } = app;
  if (selection?.hit) selection.hit = null;
  if (thingOf(selection) || app.plan?.flights.includes(selection?.flight)) follow();
  else if (selection) select(null);
}

export function goTo(layer, id) {
  select({ layer, id });
  const corners = chainsOf(thingOf(app.selection)?.geometry ?? { coordinates: [], type: "MultiPoint" }).flat();
  if (corners.length === 1) bringIntoView(corners[0]);
  else if (corners.length) map.leaflet.fitBounds(corners.map((at) => map.toLatLng(at)), { padding: [130, 130] });
}

export function pickFlight(flight) {
  select(flight && flight !== app.selection?.flight ? { flight } : null);
  if (app.selection && showsPlan() && !map.shows(flight)) map.zoomTo(flight);
}

export function startPicking() {
  map.on("click", (hit) => {
    if (isDrawing()) return useTool(hit);
    const selection = sidelinedAt(hit) ?? selectionAt(hit);
    return select(selection?.layer || selection?.flight ? selection : null);
  });
  on("selection", follow);
  on("drawing", forgetOld);
  on("opened", () => select(null));
  addEventListener("keydown", (event) => {
    if (document.querySelector("dialog")) return;
    if (event.key === "Escape") select(null);
    else if (event.key === "Delete" && !isTyping(event)) thingOf(app.selection)?.remove();
  });
}
