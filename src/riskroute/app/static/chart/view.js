// The shared map, kept in step with the job and the selection.

import { byId } from "../core/dom.js";
import { recall, remember } from "../core/memory.js";
import { app, on } from "../core/store.js";

export let map;

let liveRoutes = null;

function show({ drawing, oldPlan }) {
  if (oldPlan) app.plan = Object.assign(riskmap.readPlan(oldPlan), { id: app.state.plan.id });
  // The view stays still while the user draws, unless degrees have given way to a plane.
  const shown = map.show(drawing, { fit: drawing ? drawing.frame.kind !== map.plan.frame.kind : false });
  if (shown?.planned && app.state.plan) app.plan = Object.assign(shown, { id: app.state.plan.id });
  if (!app.state.plan) app.plan = null;
  showRoutes(liveRoutes);
}

// A search's best so far; without one, the routes of a plan that is out of date.
export function showRoutes(routes) {
  liveRoutes = routes;
  map.showRoutes(routes ?? (app.state.plan?.stale ? app.plan : null), { faint: !routes });
}

// It waits for the panes and prompts that the same change opens.
export function fitJob() {
  queueMicrotask(() => {
    map.headroom = byId("over-map").offsetHeight + 4;
    map.leaflet.invalidateSize();
    map.fit();
    if (!map.hasJob) map.leaflet.setView([20, 0], Math.log2(map.leaflet.getSize().y / 200), { animate: false }); // fills the height
  });
}

export const showsPlan = () => Boolean(app.plan) && map.plan === app.plan;

export function bringIntoView(at) {
  const place = map.toLatLng(at);
  if (!map.leaflet.getBounds().pad(-0.1).contains(place)) map.leaflet.panTo(place);
}

export function restoreView() {
  const { title, centre, zoom } = recall("view") ?? {};
  if (centre && title === app.state.title) map.leaflet.setView(centre, zoom, { animate: false });
  else fitJob();
  map.leaflet.on("moveend", () => remember("view", { title: app.state.title, centre: map.leaflet.getCenter(), zoom: map.leaflet.getZoom() }));
}

const backgrounds = () => [...app.schema.backgrounds, ...app.state.backgrounds];

export function chosenBackground() {
  const last = recall("background");
  return last === "plain" || backgrounds().some(({ id }) => id === last) ? last : app.state.backgrounds.at(-1)?.id ?? "street";
}

export function startMap() {
  map = new riskmap.PlanMap(byId("map"), { backgrounds: backgrounds(), background: chosenBackground() });
  map.on("background", ({ id }) => remember("background", id));
  on("drawing", show);
  on("opened", fitJob);
}
