// The selected site, area, zone, launch point, base or obstacle, behind one interface.

import { app, edit, select } from "../core/store.js";
import { geometryOf, swapped } from "../chart/geometry.js";

export const zoneNoun = ({ no_fly }) => (no_fly ? "no-fly zone" : "hazard zone");
export const shapeNoun = (shape) => (shape ? (shape.type.endsWith("Polygon") ? "area" : "corridor") : "site");

const point = (at) => geometryOf("Point", [at]);

const FINDERS = {
  sites(id) {
    const { sites, shapes } = app.features, row = app.siteRows.get(id), shape = Object.hasOwn(shapes, id) && shapes[id];
    return row === undefined ? null : { noun: shapeNoun(shape), name: id, geometry: shape || point(sites.at[row]), read: (key) => sites[key]?.[row] };
  },
  zones(id) {
    const zone = app.features.zones.find((own) => own.id === id);
    return zone && { noun: zoneNoun(zone.properties), name: zone.properties.name || id, geometry: zone.geometry, read: (key) => zone.properties[key] };
  },
  launch_points(id) {
    const launch = app.features.launch_points.find((own) => own.id === id);
    return launch && { noun: "launch point", name: launch.name, geometry: point(launch.at), read: (key) => launch[key] };
  },
  bases: (row) => listed("base", app.features.bases[row]),
  obstacles: (row) => listed("obstacle", app.features.obstacles[row]),
};

const listed = (noun, entry) => entry && { noun, name: entry.name || noun, geometry: point(entry.at), isSetting: true };

// Null once it has been deleted.
export function thingOf(selection) {
  const { layer, id } = selection ?? {}, found = FINDERS[layer]?.(id);
  if (!found) return null;
  const { name, isSetting } = found;
  return {
    ...found,
    write: (properties) => edit(`Change ${name}`, { op: "change", layer, id, properties }),
    move: (geometry) => edit(
      `Move ${name}`,
      isSetting ? { op: "set", field: `${layer}.${id}.at`, value: swapped(geometry.coordinates) } : { op: "change", layer, id, geometry },
    ),
    remove() {
      select(null); // or the next base would take its row, and be selected
      return edit(`Delete ${name}`, isSetting ? { op: "delete", section: layer, index: id } : { op: "remove", layer, id });
    },
  };
}

export const changeSites = (label, ids, properties) => edit(label, { op: "change", layer: "sites", ids, properties });
