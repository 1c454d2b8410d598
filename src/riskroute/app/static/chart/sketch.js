// A line or outline while it is being drawn.

import { map } from "./view.js";

const SAME_SPOT_PX = 9;
export const OUTLINE = { className: "outline", interactive: false };

export class Sketch {
  constructor(isClosed, corners, onFinish) {
    Object.assign(this, { isClosed, corners: [...corners], onFinish });
    this.renderer = L.svg();
    this.shape = (isClosed ? L.polygon : L.polyline)([], { ...OUTLINE, renderer: this.renderer });
    this.band = L.polyline([], { className: "outline band", interactive: false, renderer: this.renderer });
    this.dots = L.layerGroup();
    this.layer = L.layerGroup([this.renderer, this.shape, this.band, this.dots]).addTo(map.leaflet);
    this.draw();
  }

  // A click on the last corner, as in a double click, or on an outline's first one, ends it.
  push(at) {
    const pixel = (position) => map.leaflet.latLngToLayerPoint(map.toLatLng(position));
    const isOn = (corner) => corner && pixel(corner).distanceTo(pixel(at)) < SAME_SPOT_PX;
    return isOn(this.corners.at(-1)) || (this.isClosed && isOn(this.corners[0])) ? this.onFinish() : this.extend(at);
  }

  extend(at) {
    this.corners.push(at);
    this.draw();
  }

  pop() {
    this.corners.pop();
    this.draw();
  }

  draw() {
    const places = this.corners.map((at) => map.toLatLng(at));
    this.shape.setLatLngs(places);
    this.band.setLatLngs([]);
    this.dots.clearLayers();
    const icon = L.divIcon({ className: "handle corner", iconSize: null });
    for (const place of places) L.marker(place, { icon, interactive: false, keyboard: false }).addTo(this.dots);
  }

  follow(at) {
    const ends = this.corners.length ? [this.corners.at(-1), at, ...this.isClosed ? [this.corners[0]] : []] : [];
    this.band.setLatLngs(ends.map((end) => map.toLatLng(end)));
  }

  remove() {
    this.layer.remove();
  }
}
