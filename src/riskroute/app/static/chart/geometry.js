// GeoJSON geometries, whose points are longitude first, unlike the user's positions.

import { app } from "../core/store.js";

// A position as a GeoJSON point, or the other way round.
export const swapped = ([a, b]) => (app.state.geographic ? [b, a] : [a, b]);

// A pointer is not exact to more than a centimetre.
export const rounded = (at) => at.map((part) => +part.toFixed(7));

export function geometryOf(type, positions) {
  const points = positions.map(swapped);
  return { type, coordinates: { Point: points[0], LineString: points, Polygon: [[...points, points[0]]] }[type] };
}

export const isClosed = ({ type }) => type.endsWith("Polygon");

// Its lines or rings as lists of positions, with no repeat of a ring's first corner.
export function chainsOf(geometry) {
  const { type, coordinates } = geometry;
  const lines = { Point: [[coordinates]], LineString: [coordinates], MultiPolygon: type === "MultiPolygon" && coordinates.flat() }[type] ?? coordinates;
  return lines.map((line) => (isClosed(geometry) ? line.slice(0, -1) : line).map(swapped));
}

export function withChains(geometry, chains) {
  const { type } = geometry, lines = chains.map((chain) => (isClosed(geometry) ? [...chain, chain[0]] : chain).map(swapped));
  if (type === "MultiPolygon") return { type, coordinates: geometry.coordinates.map((rings) => lines.splice(0, rings.length)) };
  return { type, coordinates: { Point: lines[0][0], LineString: lines[0] }[type] ?? lines };
}
