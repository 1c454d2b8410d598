// Handles on the selected thing: drag it or its corners, add corners, and delete them.

import { button } from "../core/dom.js";
import { icon } from "../core/icons.js";
import { chainsOf, isClosed, rounded, withChains } from "./geometry.js";
import { prompt } from "./prompt.js";
import { OUTLINE } from "./sketch.js";
import { map } from "./view.js";

const MOST_CORNERS_SHOWN = 150, LEAST_SIDE_PX = 44;
const NUDGES = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, -1], ArrowDown: [0, 1] };

const pixel = (at) => map.leaflet.project(map.toLatLng(at));
const position = (point) => rounded(map.toPosition(map.leaflet.unproject(point)));

export class Handles {
  // `save(geometry)` is called after each move.
  constructor(geometry, save) {
    Object.assign(this, { save, picked: null, isMoving: false, saving: 0 });
    const renderer = L.svg();
    this.outline = (isClosed(geometry) ? L.polygon : L.polyline)([], { ...OUTLINE, renderer });
    this.markers = L.layerGroup();
    this.layer = L.layerGroup([renderer, this.outline, this.markers]).addTo(map.leaflet);
    map.leaflet.on("moveend", this.draw, this);
    this.show(geometry);
  }

  // The server's geometry, which waits while the user's own is ahead of it.
  show(geometry) {
    this.geometry = geometry;
    if (this.isMoving || this.saving) return;
    this.chains = chainsOf(geometry);
    this.draw();
  }

  remove() {
    map.leaflet.off("moveend", this.draw, this);
    this.layer.remove();
    this.isRemoved = true;
    prompt(null);
  }

  async commit() {
    this.isMoving = false;
    this.saving += 1;
    this.draw();
    try {
      await this.save(withChains(this.geometry, this.chains));
    } finally {
      this.saving -= 1;
      this.show(this.geometry);
    }
  }

  trace() {
    if (this.geometry.type !== "Point") this.outline.setLatLngs(this.chains.map((chain) => chain.map((at) => map.toLatLng(at))));
  }

  draw() {
    if (this.isMoving || this.isRemoved) return;
    const focused = document.activeElement.closest(".handle")?.ariaLabel;
    this.markers.clearLayers();
    this.trace();
    if (this.geometry.type === "Point") this.handle("point", "Move it", this.chains[0][0], (at) => (this.chains[0][0] = at));
    else this.drawCorners();
    this.markers.eachLayer((marker) => marker.getElement().ariaLabel === focused && marker.getElement().focus({ preventScroll: true }));
  }

  drawCorners() {
    const view = map.leaflet.getBounds().pad(0.05), isSeen = (at) => view.contains(map.toLatLng(at));
    const corners = this.chains.flatMap((chain) => chain.map((at, place) => ({ chain, place, at })));
    this.isCrowded = corners.filter(({ at }) => isSeen(at)).length > MOST_CORNERS_SHOWN;
    corners.forEach(({ chain, place, at }, number) => {
      if (this.isCrowded) return;
      if (isSeen(at)) this.corner(chain, place, number + 1);
      const next = chain[place + 1] ?? (isClosed(this.geometry) && chain[0]);
      if (!next || pixel(at).distanceTo(pixel(next)) < LEAST_SIDE_PX) return;
      const middle = position(pixel(at).add(pixel(next)).divideBy(2));
      if (isSeen(middle)) this.middle(chain, place + 1, middle, number + 1);
    });
    this.mover(corners);
    this.pick(corners[this.picked - 1], this.picked);
  }

  corner(chain, place, number) {
    const node = this.handle("corner", `Corner ${number}`, chain[place], (at) => (chain[place] = at));
    const pick = () => this.pick({ chain, place }, number);
    node.dataset.corner = number;
    node.addEventListener("focus", pick);
    node.addEventListener("click", pick);
    node.addEventListener("contextmenu", (event) => {
      L.DomEvent.stop(event);
      this.deleteCorner(chain, place);
    });
    node.addEventListener("keydown", (event) => {
      if (!["Delete", "Backspace"].includes(event.key)) return;
      L.DomEvent.stop(event);
      this.deleteCorner(chain, place);
    });
  }

  middle(chain, place, at, after) {
    let isAdded = false;
    const put = (to) => {
      chain.splice(place, isAdded ? 1 : 0, to);
      [isAdded, this.picked] = [true, after + 1];
    };
    this.handle("middle", `Add a corner after corner ${after}`, at, put, () => {
      put(at);
      return this.commit();
    });
  }

  mover(corners) {
    const box = L.bounds(corners.map(({ at }) => pixel(at))), isRoomy = isClosed(this.geometry) && Math.min(box.getSize().x, box.getSize().y) > 90;
    // In a small shape, or on a line, it would hide the corners.
    let from = isRoomy ? box.getCenter() : L.point(box.getCenter().x, box.max.y + 32);
    const node = this.handle("mover", "Move the whole shape", position(from), (to) => {
      const step = pixel(to).subtract(from);
      for (const { chain, place } of corners) chain[place] = position(pixel(chain[place]).add(step));
      from = pixel(to);
    });
    node.append(icon("move"));
  }

  canSpare(chain) {
    return chain.length > (isClosed(this.geometry) ? 3 : 2);
  }

  pick(corner, number) {
    this.picked = corner ? number : null;
    this.markers.eachLayer((marker) => marker.getElement().classList.toggle("picked", marker.getElement().dataset.corner === String(this.picked)));
    if (this.isCrowded) return prompt("Zoom in to move single corners.");
    const remove = () => this.deleteCorner(corner.chain, corner.place);
    prompt("Drag a corner, or a + to add one.", button("Delete corner", remove, { look: "small", disabled: !corner || !this.canSpare(corner.chain) }));
  }

  deleteCorner(chain, place) {
    if (!this.canSpare(chain)) return undefined;
    chain.splice(place, 1);
    this.picked = null;
    return this.commit();
  }

  handle(look, name, at, put, onPress) {
    const marker = L.marker(map.toLatLng(at), { icon: L.divIcon({ className: `handle ${look}`, iconSize: null }), draggable: true, autoPanOnFocus: false });
    const node = Object.assign(marker.addTo(this.markers).getElement(), { ariaLabel: name, title: name });
    const move = () => {
      this.isMoving = true;
      put(rounded(map.toPosition(marker.getLatLng())));
      this.trace();
    };
    // Drawing again while a handle is held would take it from under the pointer.
    node.addEventListener("pointerdown", () => {
      this.isMoving = true;
      const release = () => {
        for (const type of ["pointerup", "pointercancel"]) removeEventListener(type, release);
        this.isMoving = false;
      };
      for (const type of ["pointerup", "pointercancel"]) addEventListener(type, release);
    });
    marker.on({ drag: move, dragend: () => this.commit(), click: () => onPress?.() });
    node.addEventListener("keydown", (event) => {
      if (["Enter", " "].includes(event.key)) onPress?.();
      else if (event.key in NUDGES) {
        const step = L.point(NUDGES[event.key]).multiplyBy(event.shiftKey ? 20 : 4);
        marker.setLatLng(map.leaflet.unproject(map.leaflet.project(marker.getLatLng()).add(step)));
        move();
      } else return;
      L.DomEvent.stop(event);
    });
    node.addEventListener("keyup", (event) => event.key in NUDGES && this.isMoving && this.commit());
    return node;
  }
}
