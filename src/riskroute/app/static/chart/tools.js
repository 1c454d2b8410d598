// The toolbar, and what each of its tools makes of clicks on the map.

import { Refusal } from "../core/api.js";
import { button, byId, fill, h, isTyping } from "../core/dom.js";
import { recall, remember } from "../core/memory.js";
import { app, edit, on, select } from "../core/store.js";
import { positionName, readPosition } from "../core/words.js";
import { geometryOf, rounded } from "./geometry.js";
import { prompt } from "./prompt.js";
import { Sketch } from "./sketch.js";
import { bringIntoView, map } from "./view.js";

const FIRST_LOSS_PER_KM = 0.01, FIRST_RADIUS_M = 100, FIRST_HEIGHT_M = 50;
const DOUBLE_CLICK_MS = 600;
const LEAST_CORNERS = { LineString: 2, Polygon: 3 };

async function add(noun, layer, geometry, properties = {}) {
  const { created } = await edit(`Add ${noun}`, { op: "add", layer, geometry, properties });
  if (geometry.type !== "Point" || layer === "zones") select({ layer, id: created[0] });
}

const point = (at) => geometryOf("Point", [at]);
const append = (noun, section, values) => edit(`Add ${noun}`, { op: "append", section, values });

function placeBase(at) {
  const count = app.features.bases.length;
  if (count > 1) return append("a base", "bases", { at });
  return edit(count ? "Move the base" : "Place the base", { op: "set", field: "bases.0.at", value: at });
}

async function placeObstacle(at) {
  await append("an obstacle", "obstacles", { at, height_m: FIRST_HEIGHT_M });
  select({ layer: "obstacles", id: app.features.obstacles.length - 1 });
}

// A tool has `place` for one point, and may `repeat`; or it has the `type` of shape that it draws.
const TOOLS = {
  select: { title: "Select" },
  base: {
    title: "Base", place: placeBase,
    hint: () => `Click the map to ${["place the base, where the drones take off", "move the base"][app.features.bases.length] ?? "add a base"}.`,
  },
  site: { title: "Site", repeats: true, hint: () => "Click the map for each new site.", place: (at) => add("a site", "sites", point(at)) },
  area: { title: "Area", type: "Polygon", noun: "an area", layer: "sites" },
  corridor: { title: "Corridor", type: "LineString", noun: "a corridor", layer: "sites" },
  launch: {
    title: "Launch point", repeats: true, hint: () => "Click each place that the crew can drive to and launch from.",
    place: (at) => add("a launch point", "launch_points", point(at)),
  },
  no_fly: { title: "No-fly zone", type: "Polygon", noun: "a no-fly zone", layer: "zones", properties: { no_fly: true } },
  hazard: { title: "Hazard zone", type: "Polygon", noun: "a hazard zone", layer: "zones", properties: { loss_per_km: FIRST_LOSS_PER_KM } },
  another_base: { hint: () => "Click the map to add a base.", place: (at) => append("a base", "bases", { at }) },
  obstacle: { hint: () => "Click the map where the obstacle stands.", place: placeObstacle },
};

let current = "select", sketch = null;
const buttons = new Map();

export const isDrawing = () => current !== "select";

const isFarOut = () => !map.hasJob && map.leaflet.getZoom() < 7;

export function startTool(key, corners = []) {
  if (key !== "select") select(null);
  current = key;
  sketch?.remove();
  sketch = TOOLS[key].type && new Sketch(TOOLS[key].type === "Polygon", corners, finish);
  buttons.forEach((node, own) => (node.ariaPressed = own === key));
  map.setTool(isDrawing() ? "crosshair" : null);
  document.body.classList.toggle("drawing", isDrawing());
  explain();
}

// Without a pointer, every tool takes typed positions.
function typedPosition() {
  const input = h("input", { type: "text", placeholder: positionName(app.state.geographic), "aria-label": "Or type a position", autocomplete: "off" });
  input.oninput = () => input.setCustomValidity("");
  const onsubmit = (event) => {
    event.preventDefault();
    let at;
    try {
      at = readPosition(input.value, app.state.geographic);
    } catch (error) {
      input.setCustomValidity(error.message);
      return input.reportValidity();
    }
    input.value = "";
    if (isFarOut()) map.leaflet.setView(map.toLatLng(at), 14, { animate: false });
    else bringIntoView(at);
    return use(at, "extend");
  };
  return h("form", { onsubmit }, input, button("Add", null, { look: "small", type: "submit", "aria-label": "Add at the typed position" }));
}

function explain() {
  const tool = TOOLS[current], leave = button(tool.repeats ? "Finish" : "Cancel", () => startTool("select"), { look: "small" });
  remember("sketch", sketch && { tool: current, corners: sketch.corners });
  if (!isDrawing()) return prompt(null);
  if (isFarOut() && !sketch?.corners.length) return prompt("Zoom in to your area, or type a position.", typedPosition(), leave);
  if (!sketch) return prompt(tool.hint(), typedPosition(), leave);
  const count = sketch.corners.length, isEnough = count >= LEAST_CORNERS[tool.type];
  const start = tool.type === "Polygon" ? `Click each corner of ${tool.noun}.` : `Click along the middle of ${tool.noun}.`;
  prompt(
    isEnough ? "Click more corners, or finish." : start,
    typedPosition(),
    count === 1 && tool.layer === "zones" && button("Make a circle", () => finish("Point", { radius_m: FIRST_RADIUS_M }), { look: "small" }),
    count > 0 && button("Back", takeBack, { look: "small", title: "Take back the last corner" }),
    button("Finish", () => finish(), { look: "small.primary", disabled: !isEnough }),
    leave,
  );
}

export function takeBack() {
  if (!sketch?.corners.length) return false;
  sketch.pop();
  explain();
  return true;
}

async function finish(type = TOOLS[current].type, more = {}) {
  const key = current, { noun, layer, properties } = TOOLS[key], { corners } = sketch;
  if (corners.length < LEAST_CORNERS[type]) return;
  startTool("select");
  try {
    await add(noun, layer, geometryOf(type, corners), { ...properties, ...more });
  } catch (error) {
    if (error instanceof Refusal && !isDrawing()) startTool(key, corners); // so that it can be mended
    throw error;
  }
}

function use(at, how = "push") {
  const tool = TOOLS[current];
  if (sketch) {
    sketch[how](at);
    return explain();
  }
  if (!tool.repeats) startTool("select");
  return tool.place(at);
}

function onKey(event) {
  if (!isDrawing() || document.querySelector("dialog")) return;
  if (event.key === "Escape") startTool("select");
  else if (isTyping(event) || !sketch) return;
  else if (event.key === "Backspace") takeBack();
  else if (event.key === "Enter" && !event.target.matches("button, a, summary")) finish();
}

export function startTools() {
  for (const [key, { title }] of Object.entries(TOOLS)) {
    if (title) buttons.set(key, button(title, () => startTool(key === current ? "select" : key), { look: "tool", symbol: key }));
  }
  fill(byId("tools"), [...buttons.values()]);
  map.on("move", ({ position }) => sketch?.follow(position));
  map.leaflet.on("zoomend", () => isDrawing() && !map.hasJob && explain());
  addEventListener("keydown", onKey);
  on("opened", () => startTool(app.state.needs === "base" && !app.state.error ? "base" : "select"));
  on("selection", () => app.selection && isDrawing() && startTool("select"));
  const { tool, corners } = recall("sketch") ?? {};
  if (corners?.length && TOOLS[tool]) startTool(tool, corners);
  else startTool(app.state.needs === "base" ? "base" : "select");
}

export function useTool({ position, event }) {
  if (event.detail > 1 && !sketch) return undefined; // a double click means one point
  const result = use(rounded(position));
  // The tool may have ended on this click, which must not then count towards a zoom.
  map.leaflet.doubleClickZoom.disable();
  setTimeout(() => isDrawing() || map.leaflet.doubleClickZoom.enable(), DOUBLE_CLICK_MS);
  return result;
}
