// Names and numbers. Each goes where it covers no route, mark or other label, or is left off until there is room.

const CELL = 3; // pixels
const MOST_LABELS = 300;
const SIDES = [[0, -1], [0, 1], [1, 0], [-1, 0], [1, -1], [-1, -1], [1, 1], [-1, 1]];
const BETWEEN = [-1, 1].flatMap((whole) => [-0.5, 0.5].flatMap((half) => [[half, whole], [whole, half]]));
const LETTERING = { base: "650 13px", stay: "700 12px", stop: "650 11px", flight: "650 11px", area: "italic 12px", site: "11px" };
const ruler = element("canvas").getContext("2d");

const shortened = (name) => (name.length > 24 ? `${name.slice(0, 23)}\u2026` : name);

// Which cells of the view are taken.
class Room {
  constructor(view) {
    Object.assign(this, { view, columns: Math.ceil(view.width / CELL) + 1 });
    this.cells = new Uint8Array(this.columns * (Math.ceil(view.height / CELL) + 1));
  }

  takePath(path) {
    eachPiece(this.view, path, 0, (x, y, dx, dy) => {
      const steps = Math.ceil(Math.max(Math.abs(dx), Math.abs(dy)) / CELL);
      for (let k = 0; k <= steps; k++) this.cells[((y + dy * k / steps) / CELL | 0) * this.columns + ((x + dx * k / steps) / CELL | 0)] = 1;
    });
  }

  // Visits the rows of a box, by its middle and half its sizes, until `visit` gives true.
  some(x, y, across, up, visit) {
    const { width, height } = this.view, left = Math.max(x - across, 0) / CELL | 0, right = Math.min(x + across, width) / CELL | 0;
    for (let row = Math.max(y - up, 0) / CELL | 0; row <= Math.min(y + up, height) / CELL && x + across >= 0; row++) {
      if (visit(row * this.columns + left, row * this.columns + right + 1)) return true;
    }
    return false;
  }

  take(x, y, across, up = across) {
    this.some(x, y, across, up, (from, to) => void this.cells.fill(1, from, to));
  }

  isFree(x, y, across, up) {
    const inside = x >= across && y >= up && x + across <= this.view.width && y + up <= this.view.height;
    return inside && !this.some(x, y, across, up, (from, to) => this.cells.subarray(from, to).includes(1));
  }
}

class Labels {
  constructor(leaflet) {
    this.pane = leaflet.createPane("labels");
    this.pane.classList.add("leaflet-zoom-hide");
  }

  // A spot is a point, the way to go from it, and the gap to leave. One with air about it is best,
  // since a label between two things may be read as the other's.
  put(kind, words, spots, colour) {
    if (this.nodes.length >= MOST_LABELS) return;
    const text = shortened(`${words}`), font = `${LETTERING[kind]} ${this.family}`, boxed = kind === "flight", { corner } = this.room.view;
    ruler.font = font;
    const across = ruler.measureText(text).width / 2 + (boxed ? 5 : 1), up = boxed ? 8 : 6.5;
    for (const air of kind === "area" || boxed ? [7, 0] : [0]) for (const [left, top, right, down, gap] of spots) {
      const slant = Math.hypot(right, down) || 1;
      const x = left + right * (across + gap / slant), y = top + down * (up + gap / slant);
      if (!this.room.isFree(x + right * air, y + down * air, across + air + 1, up + air + 1)) continue;
      this.room.take(x, y, across, up);
      const node = element("span", { className: `rr-label ${kind}` }, text);
      const box = { left: x + corner.x - across, top: y + corner.y - up, width: 2 * across, height: 2 * up };
      for (const [side, pixels] of Object.entries(box)) node.style[side] = `${Math.round(pixels)}px`;
      Object.assign(node.style, { font, borderColor: colour ?? "" });
      return this.nodes.push(node);
    }
  }

  around([east, north], ...gaps) {
    const { view } = this.room;
    return view.shows(east, north) ? gaps.flatMap((gap) => [...SIDES, ...BETWEEN].map((side) => [view.x(east), view.y(north), ...side, gap])) : [];
  }

  // Beside the flight's longest pieces, far from its start, where flights seldom run together.
  beside({ path }, ...gaps) {
    const { view } = this.room, pieces = [], [startX, startY] = [view.x(path[0]), view.y(path[1])];
    eachPiece(view, path, 0, (x, y, dx, dy) => {
      const length = Math.hypot(dx, dy), side = [dy, -dx].map((part) => Math.round(1.3 * part / length));
      for (const share of length > 60 ? [0.5, 0.25, 0.75] : [0.5]) {
        const at = [x + share * dx, y + share * dy];
        pieces.push({ at, side, merit: Math.min(length, 60) * Math.hypot(at[0] - startX, at[1] - startY) });
      }
    });
    const best = pieces.sort((a, b) => b.merit - a.merit).slice(0, 150);
    return gaps.flatMap((gap) => best.flatMap(({ at, side }) => [1, -1].map((sign) => [...at, sign * side[0], sign * side[1], gap])));
  }

  // In its middle if no line is there, else outside its outermost corners.
  about({ middle, rings }) {
    const { view } = this.room, ring = rings.reduce((a, b) => (spanOf(boxOf(b)) > spanOf(boxOf(a)) ? b : a));
    const outermost = ([right, down]) => {
      const reach = (k) => right * ring[k] - down * ring[k + 1] - 0.3 * Math.abs(right ? ring[k + 1] - middle[1] : ring[k] - middle[0]) * !(right && down);
      let best = 0;
      for (let k = 2; k < ring.length; k += 2) if (reach(k) > reach(best)) best = k;
      return [view.x(ring[best]), view.y(ring[best + 1]), right, down, 6];
    };
    const [west, south, east, north] = boxOf(ring), x = view.x((west + east) / 2);
    const edges = [[north, -1], [south, 1]].filter(([edge]) => distanceToPath(ring, (west + east) / 2, edge) * view.scale < 14);
    return [[view.x(middle[0]), view.y(middle[1]), 0, 0, 0], ...edges.map(([edge, down]) => [x, view.y(edge), 0, down, 6]), ...SIDES.map(outermost), ...this.beside({ path: ring }, 6)];
  }

  // With a flight `chosen`, the others are faint and may be written over.
  place(look, plan, flights, chosen, taken) {
    const { view, radius, diamond, seen, launches } = look, { at, size, id } = plan.sites, room = new Room(view);
    const point = (site) => at.slice(2 * site, 2 * site + 2), take = ([east, north], half) => room.take(view.x(east), view.y(north), half);
    const tall = plan.tall.length > 0, reach = (site) => (tall ? radius * 1.4 : size[site] * radius + 1);
    Object.assign(this, { room, nodes: [], family: getComputedStyle(this.pane).fontFamily });
    for (const box of taken) room.take(...box);
    for (const flight of chosen ? [chosen] : flights) room.takePath(trace(flight));
    if (!chosen && flights === plan.flights) plan.drives.forEach((path) => room.takePath(path));
    for (const { mark, rings } of plan.zones) if (mark === "no_fly") rings.forEach((ring) => room.takePath(ring));
    for (const site of chosen?.sites ?? seen) room.take(view.x(at[2 * site]), view.y(at[2 * site + 1]), size[site] * radius);
    for (const thing of plan.tall) take(thing, radius);
    for (const launch of launches) take(launch.at, diamond - 1);
    for (const base of plan.bases) take(base.at, 8);

    for (const base of plan.bases) this.put("base", base.name, this.around(base.at, 13, 17, 21, 26, 32));
    if (chosen && chosen.stops.length <= MOST_LABELS) {
      chosen.stops.forEach((stop, order) => this.put("stop", order + 1, stop.at ? this.around(stop.at, 5, 9) : this.around(point(stop), reach(stop) + 4, reach(stop) + 8)));
    }
    const stays = launches.filter((own) => own.label && (chosen ? own.flights.includes(chosen) : launches.length <= MOST_NAMES));
    if (flights === plan.flights) for (const own of stays) this.put("stay", own.label, this.around(own.at, diamond + 4, diamond + 10));
    if (!chosen) {
      const features = plan.ground?.bySize.filter((own) => this.touches(own)) ?? [];
      for (const { rings } of features) rings.forEach((ring) => room.takePath(ring));
      // A flight that is a mere speck gets no number.
      const large = flights === plan.flights ? flights.filter((own) => own.km[0] * view.scale > 60 && this.touches(own)) : [];
      if (large.length <= FEW_FLIGHTS) for (const own of large) this.put("flight", own.number, this.beside(own, 6, 12), own.colour);
      for (const own of features) if (features.length <= MOST_NAMES || spanOf(own.box) * view.scale > 110) this.put("area", own.id, this.about(own));
      if (seen.length <= MOST_NAMES) for (const site of seen) this.put("site", id[site], this.around(point(site), reach(site) + 4));
    }
    this.pane.replaceChildren(...this.nodes);
  }

  touches(thing) {
    const { view } = this.room, [west, south, east, north] = thing.box ??= boxOf(thing.path);
    return view.x(east) >= 0 && view.x(west) <= view.width && view.y(south) >= 0 && view.y(north) <= view.height;
  }
}
