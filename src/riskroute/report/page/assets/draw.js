// Paints the map on a canvas, which stays quick with tens of thousands of marks.

const FONT = "system-ui, sans-serif";
const MOST_NAMES = 40;

const shortened = (name) => (name.length > 24 ? `${name.slice(0, 23)}\u2026` : name);

class Painter {
  constructor(canvas, view, plan, repaint) {
    Object.assign(this, { view, plan, repaint, colours: plan.colours, images: new Map() });
    this.pen = canvas.getContext("2d");
    this.noFly = this.pattern(plan.colours.noFly, (pen) => {
      pen.moveTo(0, 8);
      pen.lineTo(8, 0);
    });
    this.hazard = this.pattern(plan.colours.hazard, (pen) => pen.arc(4, 4, 0.5, 0, 7));
  }

  pattern(colour, trace) {
    const tile = Object.assign(document.createElement("canvas"), { width: 8, height: 8 });
    const pen = tile.getContext("2d");
    pen.fillStyle = `${colour}1c`;
    pen.fillRect(0, 0, 8, 8);
    pen.strokeStyle = `${colour}a0`;
    trace(pen);
    pen.stroke();
    return this.pen.createPattern(tile, "repeat");
  }

  paint(selected) {
    const { pen, view, plan } = this;
    const { at } = plan.sites;
    const visible = plan.bySize.filter((site) => view.shows(at[2 * site], at[2 * site + 1], 12));
    const room = Math.sqrt(view.width * view.height / (visible.length + 1));
    this.radius = Math.min(Math.max(room / 5.5, 2.2), 9);
    const width = Math.min(Math.max(this.radius / 4, 0.8), plan.flights.length > 100 ? 1 : 1.8);

    pen.fillStyle = this.colours.ground;
    pen.fillRect(0, 0, view.width, view.height);
    if (plan.tiles) this.tiles();
    else this.grid();
    pen.lineJoin = "round";
    this.ground?.();
    this.linkRange();
    plan.zones.forEach((zone) => this.zone(zone));
    for (const thing of plan.tall) if (view.shows(thing[0], thing[1], 20 + thing[2] * view.scale)) this.tall(thing);
    pen.globalAlpha = selected ? 0.22 : 1;
    const launches = plan.launches.filter(({ at }) => view.shows(...at, 12)), crowded = launches.length > MOST_NAMES;
    plan.drives.forEach((path) => this.line(path, this.colours.drive, crowded ? 2 : 4));
    if (!crowded) plan.drives.forEach((path) => this.arrows({ path, colour: this.colours.skipped }, 5, 120));
    plan.flights.forEach((flight) => this.route(flight, width));
    if (plan.flights[0]?.label) plan.flights.forEach((flight) => this.arrows(flight, 3.5, 240));
    plan.flights.forEach((flight) => this.waves(flight));
    for (const site of visible) if (!plan.flightsAt[site].length) this.cross(site);
    for (const site of visible) if (plan.flightsAt[site].length) this.dot(site, plan.flightsAt[site][0]);
    for (const flight of plan.flights) if (flight !== selected) this.badge(flight);
    pen.globalAlpha = 1;
    const taken = [];
    launches.forEach((launch) => this.launch(launch, crowded, taken));
    if (selected) this.highlight(selected);
    else if (visible.length <= MOST_NAMES) this.names(visible, taken);
    if (!selected) this.features?.(taken);
    plan.bases.forEach((base) => this.base(base));
    if (plan.wind) this.wind(plan.wind);
  }

  tall([east, north, reach]) {
    const { pen, view } = this, x = view.screenX(east), y = view.screenY(north), side = this.radius * 1.7;
    if (reach * view.scale > 2) this.disc(x, y, reach * view.scale, `${this.colours.ink}20`);
    pen.beginPath();
    pen.moveTo(x, y - side);
    pen.lineTo(x + 0.87 * side, y + side / 2);
    pen.lineTo(x - 0.87 * side, y + side / 2);
    pen.closePath();
    this.stroke(this.colours.ink, this.radius > 5 ? 1.1 : 0.6);
  }

  wind({ from, speed }) {
    const { pen } = this, [x, y] = [96, 32];
    pen.save();
    pen.translate(x, y);
    pen.rotate(from * Math.PI / 180);
    pen.beginPath();
    for (const corner of [[0, 18], [9, 4], [3, 4], [3, -17], [-3, -17], [-3, 4], [-9, 4]]) pen.lineTo(...corner);
    pen.closePath();
    this.stroke("#fff", 4);
    this.fill(this.colours.skipped);
    pen.restore();
    this.text(`Wind ${speed}`, x, y + 30, 12);
  }

  grid() {
    const { pen, view } = this;
    const [columns, rows] = view.grid();
    pen.fillStyle = this.colours.grid;
    for (const [left] of columns) pen.fillRect(Math.round(left), 0, 1, view.height);
    for (const [top] of rows) pen.fillRect(0, Math.round(top), view.width, 1);
    Object.assign(pen, { fillStyle: "#69737d", font: `11px ${FONT}`, textAlign: "left", textBaseline: "bottom" });
    for (const [left, label] of columns) if (left < view.width - 50) pen.fillText(label, left + 4, view.height - 3);
    for (const [top, label] of rows) if (top > 16 && top < view.height - 45) pen.fillText(label, 4, top - 2);
  }

  tiles() {
    this.pen.globalAlpha = 0.6;
    for (const tile of this.view.tiles()) {
      const src = this.plan.tiles.replace(/\{(\w)\}/g, (_, key) => tile[key]);
      if (!this.images.has(src)) this.images.set(src, Object.assign(new Image(), { onload: this.repaint, src }));
      const image = this.images.get(src);
      if (image.complete && image.naturalWidth) this.pen.drawImage(image, tile.left, tile.top, tile.size, tile.size);
    }
    this.pen.globalAlpha = 1;
  }

  trace(points) {
    const { pen, view } = this;
    pen.moveTo(view.screenX(points[0]), view.screenY(points[1]));
    for (let k = 2; k < points.length; k += 2) pen.lineTo(view.screenX(points[k]), view.screenY(points[k + 1]));
  }

  stroke(colour, width) {
    this.pen.strokeStyle = colour;
    this.pen.lineWidth = width;
    this.pen.stroke();
  }

  fill(colour) {
    this.pen.fillStyle = colour;
    this.pen.fill();
  }

  line(points, colour, width) {
    this.pen.beginPath();
    this.trace(points);
    this.stroke(colour, width);
  }

  route({ path, colour }, width, chosen) {
    if (chosen) this.line(path, "#fff", 7);
    this.line(path, colour, width);
  }

  shape(rings) {
    this.pen.beginPath();
    rings.forEach((ring) => this.trace(ring));
  }

  zone(zone) {
    this.shape(zone.rings);
    if (zone.overhead) {
      this.pen.setLineDash([6, 4]);
      this.stroke(this.colours.skipped, 1.2);
      return this.pen.setLineDash([]);
    }
    this.fill(zone.noFly ? this.noFly : this.hazard);
    this.stroke(zone.noFly ? this.colours.noFly : this.colours.hazard, zone.noFly ? 1.6 : 1);
  }

  linkRange() {
    this.shape(this.plan.linkRings);
    this.fill(`${this.colours.link}0f`);
    this.pen.setLineDash([2, 3]);
    this.stroke(this.colours.link, 1.4);
    this.pen.setLineDash([]);
  }

  // An arc on either side of each place that the flight sends from.
  waves({ link }) {
    const { pen, view } = this, at = link?.at ?? [];
    for (let k = 0; k < at.length; k += 3) {
      const radius = this.radius * at[k + 2];
      if (!view.shows(at[k], at[k + 1], radius)) continue;
      for (const side of [0, Math.PI]) {
        pen.beginPath();
        pen.arc(view.screenX(at[k]), view.screenY(at[k + 1]), radius, side - 0.7, side + 0.7);
        this.stroke(this.colours.ink, this.radius > 5 ? 1.2 : 0.7);
      }
    }
  }

  // Arrowheads on legs long enough for one, at least `gap` pixels apart.
  arrows({ path, colour }, size, gap) {
    const { pen, view } = this;
    let since = gap;
    for (let k = 2; k < path.length; k += 2) {
      const dx = (path[k] - path[k - 2]) * view.scale, dy = (path[k - 1] - path[k + 1]) * view.scale;
      const length = Math.hypot(dx, dy);
      since += length;
      if (length < 40 || since < gap) continue;
      since = 0;
      const x = view.screenX(path[k]) - dx * 0.4, y = view.screenY(path[k + 1]) - dy * 0.4;
      const u = dx / length * size, v = dy / length * size;
      pen.beginPath();
      pen.moveTo(x + 1.4 * u, y + 1.4 * v);
      pen.lineTo(x - u - v, y - v + u);
      pen.lineTo(x - u + v, y - v - u);
      this.fill(colour);
    }
  }

  mark(site) {
    const { at, size } = this.plan.sites;
    return [this.view.screenX(at[2 * site]), this.view.screenY(at[2 * site + 1]), size[site] * this.radius];
  }

  cross(site) {
    const { pen } = this, [x, y, radius] = this.mark(site), arm = radius * 0.6 + this.radius * 0.2;
    for (const slope of [arm, -arm]) {
      pen.beginPath();
      pen.moveTo(x - arm, y - slope);
      pen.lineTo(x + arm, y + slope);
      this.stroke(this.colours.skipped, this.radius > 5 ? 1.4 : 0.8);
    }
  }

  disc(x, y, radius, colour) {
    this.pen.beginPath();
    this.pen.arc(x, y, radius, 0, 2 * Math.PI);
    this.fill(colour);
  }

  dot(site, flight) {
    const [x, y, radius] = this.mark(site), rim = this.radius / 7;
    const backup = this.plan.flightsAt[site].length > 1;
    if (backup) this.disc(x, y, radius + 2.1 * rim, this.colours.ink);
    if (backup || this.radius > 4) this.disc(x, y, radius + rim, "#fff");
    this.disc(x, y, radius, flight.colour);
  }

  // The most valuable sites get their names first; one that would overlap another is left off.
  names(sites, taken) {
    this.pen.font = `11px ${FONT}`;
    for (const site of sites) {
      const name = shortened(this.plan.sites.id[site]), [x, y, radius] = this.mark(site);
      const half = this.pen.measureText(name).width / 2 + 3, middle = y + radius + 11;
      if (this.claim(taken, x, middle, half)) this.text(name, x, middle, 11, 400);
    }
  }

  claim(taken, x, y, half) {
    return !taken.some(([u, v, w]) => Math.abs(u - x) < w + half && Math.abs(v - y) < 13) && taken.push([x, y, half]);
  }

  text(words, x, y, size, weight = 600) {
    Object.assign(this.pen, { font: `${weight} ${size}px ${FONT}`, textAlign: "center", textBaseline: "middle" });
    Object.assign(this.pen, { strokeStyle: "#fff", lineWidth: 3.5, fillStyle: this.colours.ink });
    this.pen.strokeText(words, x, y);
    this.pen.fillText(words, x, y);
  }

  // A crew's flights may be small beside its drive, and a number would hide them.
  badge({ label, number, colour, km }) {
    if (!label || (this.plan.drives.length && km[0] * this.view.scale < 120)) return;
    const x = this.view.screenX(label[0]), y = this.view.screenY(label[1]);
    this.pen.beginPath();
    this.pen.roundRect(x - 11, y - 9, 22, 18, 5);
    this.fill("#fff");
    this.stroke(colour, 1.8);
    this.text(number, x, y + 1, 11);
  }

  highlight(flight) {
    this.route(flight, 3.2, true);
    this.arrows(flight, 6, 90);
    flight.sites.forEach((site) => this.dot(site, flight));
    this.waves(flight);
    let lastX = Infinity, lastY = Infinity;
    flight.stops.forEach((stop, order) => {
      const [x, y, radius] = stop.at ? [this.view.screenX(stop.at[0]), this.view.screenY(stop.at[1]), 0] : this.mark(stop);
      if (flight.stops.length > 300 || Math.hypot(x - lastX, y - lastY) < 20) return;
      [lastX, lastY] = [x, y];
      this.text(order + 1, x, y - radius - 9, 11);
    });
  }

  // In a crowd it is small, and gets its number as the map is enlarged.
  launch({ at, label }, crowded, taken) {
    const { pen, view } = this, x = view.screenX(at[0]), y = view.screenY(at[1]), reach = crowded ? 3.5 : 7.5;
    pen.beginPath();
    for (const [right, down] of [[0, 1], [1, 0], [0, -1], [-1, 0]]) pen.lineTo(x + right * reach, y + down * reach);
    pen.closePath();
    this.fill("#fff");
    this.stroke(this.colours.ink, crowded ? 1 : 1.8);
    if (!crowded && this.claim(taken, x, y + 17, 4 * label.length)) this.text(label, x, y + 17, 12, 700);
  }

  base({ at, name }) {
    const x = this.view.screenX(at[0]), y = this.view.screenY(at[1]);
    this.pen.beginPath();
    this.pen.roundRect(x - 8, y - 8, 16, 16, 3);
    this.fill(this.colours.ink);
    this.stroke("#fff", 2);
    this.text(shortened(name), x, y - 19, 13);
  }
}
