// Three kinds of coordinates meet here: users' positions, the data's plane (km, y up) and Leaflet's.
// The plane is always laid evenly on Web Mercator. A planar or polar job goes on the equator, with no tiles.

const RADIANS = Math.PI / 180;
const WORLD = { kind: "mercator", latitude: 0, longitude: 0, radius: 6378.137, equator: 6378.137 };

const wrapped = (longitude) => longitude - 360 * Math.round(longitude / 360);

class Frame {
  // `before` keeps its place on the equator if it can, so that the view stays still through edits.
  constructor(given, view, before) {
    Object.assign(this, given, { onEarth: given.kind === "mercator" });
    if (this.onEarth) {
      this.laid = { x: 0, y: 0, longitude: this.longitude, radius: this.radius };
      return;
    }
    const [west, south, east, north] = view, size = spanOf(view);
    const fits = ({ x, y, radius }) => view.every((edge, k) => Math.abs(edge - (k % 2 ? y : x)) < radius / 4) && size > radius / 1000;
    const fresh = { x: (west + east) / 2, y: (south + north) / 2, longitude: 0, radius: 20 * size };
    this.laid = before?.kind === this.kind && fits(before.laid) ? before.laid : fresh;
  }

  latLng(east, north) {
    const { x, y, longitude, radius } = this.laid;
    return L.latLng(Math.atan(Math.sinh((north - y) / radius)) / RADIANS, longitude + (east - x) / radius / RADIANS);
  }

  latLngs(flat) {
    return Array.from({ length: flat.length / 2 }, (_, k) => this.latLng(flat[2 * k], flat[2 * k + 1]));
  }

  bounds(box) {
    return L.latLngBounds(this.latLngs(box));
  }

  point({ lat, lng }) {
    const { x, y, longitude, radius } = this.laid;
    return [x + (lng - longitude) * RADIANS * radius, y + Math.asinh(Math.tan(lat * RADIANS)) * radius];
  }

  // The twin of projection.py.
  project([first, second]) {
    if (this.kind === "plane") return [first, second];
    const turn = wrapped(second - this.longitude);
    if (this.onEarth) return this.point({ lat: clamp(first, -89.9, 89.9), lng: this.longitude + turn });
    const { sin, cos } = Math, [own, middle, along] = [first, this.latitude, turn].map((angle) => angle * RADIANS);
    const x = cos(own) * sin(along), y = cos(middle) * sin(own) - sin(middle) * cos(own) * cos(along);
    const arc = Math.atan2(Math.hypot(x, y), sin(middle) * sin(own) + cos(middle) * cos(own) * cos(along));
    return [x, y].map((part) => this.radius * part * (arc ? arc / sin(arc) : 1));
  }

  position([x, y]) {
    if (this.kind === "plane") return [x, y];
    if (this.onEarth) {
      const { lat, lng } = this.latLng(x, y);
      return [lat, wrapped(lng)];
    }
    const { sin, cos, atan2, hypot } = Math, middle = this.latitude * RADIANS;
    const arc = hypot(x, y) / this.radius, bearing = atan2(x, y);
    const east = sin(arc) * sin(bearing), north = sin(arc) * cos(bearing);
    const out = cos(arc) * cos(middle) - north * sin(middle), up = cos(arc) * sin(middle) + north * cos(middle);
    return [atan2(up, hypot(out, east)) / RADIANS, wrapped(this.longitude + atan2(east, out) / RADIANS)];
  }

  metres(from, to) {
    const [[a, b], [c, d]] = [this.point(from), this.point(to)];
    const stretch = this.onEarth ? this.equator / this.radius * Math.cos((from.lat + to.lat) / 2 * RADIANS) : 1;
    return 1000 * Math.hypot(c - a, d - b) * stretch;
  }
}

// Where the plane lies just now, in pixels from the map's top left corner.
class View {
  constructor(leaflet, frame) {
    const { x, y, longitude, radius } = frame.laid, middle = leaflet.latLngToContainerPoint([0, longitude]);
    this.scale = leaflet.options.crs.scale(leaflet.getZoom()) / (2 * Math.PI * radius);
    [this.left, this.top] = [middle.x - x * this.scale, middle.y + y * this.scale];
    ({ x: this.width, y: this.height } = leaflet.getSize());
    this.corner = leaflet.containerPointToLayerPoint([0, 0]);
  }

  x(east) { return this.left + east * this.scale; }
  y(north) { return this.top - north * this.scale; }
  east(x) { return (x - this.left) / this.scale; }
  north(y) { return (this.top - y) / this.scale; }

  shows(east, north, margin = 0) {
    const x = this.x(east), y = this.y(north);
    return x >= -margin && y >= -margin && x <= this.width + margin && y <= this.height + margin;
  }
}

const Leaflet = L.Map.extend({
  // Leaflet rounds to whole pixels, which would space survey lines unevenly.
  latLngToLayerPoint(latLng) {
    return this.project(L.latLng(latLng)).subtract(this.getPixelOrigin());
  },

  // The scale bar asks this.
  distance(from, to) {
    return this.options.metres(L.latLng(from), L.latLng(to));
  },
});
