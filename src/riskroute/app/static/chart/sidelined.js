// What belongs to the job but is not on the shared map: done sites, launch points that the plan
// leaves unused, and all that is drawn while the job cannot yet be read. It can still be clicked.

import { app, on } from "../core/store.js";
import { thingOf } from "../job/things.js";
import { chainsOf, isClosed } from "./geometry.js";
import { map } from "./view.js";

const REACH_PX = 11, UNDER_LABELS = 355;

let points = [], group = null;

function missing() {
  const { plan } = map, { sites, zones, zone_sources: sources, launch_points: launches, bases } = app.features;
  const named = new Set([...plan.sites.id, ...(plan.ground?.features ?? []).map(({ id }) => id)]);
  const zoneIds = new Set(plan.zones.map(({ row }) => sources[row]?.id)), launchNames = new Set(plan.launches.map(({ name }) => name));
  return [
    ...sites.ids.filter((id) => !named.has(id)).map((id) => ({ layer: "sites", id })),
    ...zones.filter(({ id }) => !zoneIds.has(id)).map(({ id }) => ({ layer: "zones", id })),
    ...launches.filter(({ name }) => !launchNames.has(name)).map(({ id }) => ({ layer: "launch_points", id })),
    ...plan.bases.length ? [] : bases.map((_, id) => ({ layer: "bases", id })),
  ];
}

function draw() {
  const renderer = L.svg({ pane: "sidelined" }), shapes = [];
  points = [];
  for (const selection of missing()) {
    const { geometry, read } = thingOf(selection), chains = chainsOf(geometry).map((chain) => chain.map((at) => map.toLatLng(at)));
    const look = { renderer, className: `sidelined shape of-${selection.layer}` }, isPoint = geometry.type === "Point";
    const radius = isPoint && selection.layer === "zones" && map.frame.onEarth && read("radius_m");
    if (isPoint) points.push({ selection, place: chains[0][0] });
    if (isPoint && !radius) continue;
    const shape = radius ? L.circle(chains[0][0], { ...look, radius }) : (isClosed(geometry) ? L.polygon : L.polyline)(chains, look);
    shapes.push(shape.on("click", ({ originalEvent }) => (originalEvent.sidelined = selection)));
  }
  // One path of very short lines, whose caps are the marks, stays quick with thousands of them.
  const dots = ["sites", "zones", "launch_points", "bases"].flatMap((layer) => {
    const stubs = points.filter(({ selection }) => selection.layer === layer).map(({ place }) => [place, [place.lat, place.lng + 1e-9]]);
    const path = (part) => L.polyline(stubs, { renderer, smoothFactor: 0, interactive: false, className: `sidelined ${part} of-${layer}` });
    return stubs.length ? ["rim", "core"].map(path) : [];
  });
  group?.remove();
  group = shapes.length + dots.length ? L.layerGroup([renderer, ...shapes, ...dots]).addTo(map.leaflet) : null;
}

export function sidelinedAt({ kind, at, position, event }) {
  const pixel = (place) => map.leaflet.project(place), pointer = pixel(map.toLatLng(position));
  let nearest = kind === "ground" ? event.sidelined : null, reach = at ? pointer.distanceTo(pixel(map.toLatLng(at))) - 1 : REACH_PX;
  for (const { selection, place } of points) {
    const away = pointer.distanceTo(pixel(place));
    if (away < reach) [nearest, reach] = [selection, away];
  }
  return nearest && { ...nearest };
}

export const sidelinedKeys = () => [
  points.some(({ selection }) => selection.layer === "sites") && app.state.counts.done > 0 && ["sidelined-site", "Done"],
  points.some(({ selection }) => selection.layer === "launch_points") && ["sidelined-launch", map.plan.planned ? "Unused launch point" : "Launch point"],
].filter(Boolean);

export function startSidelined() {
  map.leaflet.createPane("sidelined").style.zIndex = UNDER_LABELS;
  on("drawing", draw);
}
