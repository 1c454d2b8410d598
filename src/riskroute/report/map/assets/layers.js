// What is drawn, as Leaflet layers on four sheets, so that a change redraws only its own.

const SHEETS = { ground: 310, routes: 320, marks: 330, chosen: 340 };
const PADDING = 0.2; // of the view, drawn beyond each edge
const MOST_NAMES = 40;
const FEW_FLIGHTS = 60;

// How large things are drawn, which follows how crowded the view is.
function lookOf(view, plan, onTiles) {
  const { at } = plan.sites, margin = PADDING * Math.max(view.width, view.height) + 20;
  const near = plan.bySize.filter((site) => view.shows(at[2 * site], at[2 * site + 1], margin));
  const seen = near.filter((site) => view.shows(at[2 * site], at[2 * site + 1]));
  const launches = plan.launches.filter((own) => view.shows(...own.at));
  const radius = clamp(0.3 * plan.usualGap * view.scale, clamp(50 / Math.sqrt(seen.length), 1.2, 3.5), 5.5) / Math.max(plan.usualSize, 0.65);
  const diamond = launches.length > MOST_NAMES ? 3.5 : plan.planned ? 7 : 5.5;
  return { view, margin, near, seen, launches, radius, diamond, onTiles, spacing: (plan.ground?.spacing ?? 0) * view.scale };
}

class Layers {
  constructor(map) {
    this.map = map;
    this.sheets = Object.fromEntries(Object.entries(SHEETS).map(([pane, height]) => {
      Object.assign(map.leaflet.createPane(pane).style, { zIndex: height, pointerEvents: "none" });
      return [pane, { layers: [], renderer: L.canvas({ pane, padding: PADDING }) }];
    }));
    this.hatches = new Map();
  }

  // An empty sheet is hidden, since each costs time in every frame.
  fill(name, layers) {
    const sheet = this.sheets[name], { leaflet } = this.map;
    sheet.layers.forEach((layer) => layer.remove());
    sheet.layers = layers;
    this.restyle();
    for (const layer of layers) {
      L.setOptions(layer, { renderer: sheet.renderer });
      layer.addTo(leaflet);
    }
    leaflet.getPane(name).hidden = !layers.length;
  }

  // Called just before Leaflet redraws for a new view; setStyle would make it draw twice.
  restyle() {
    for (const { layers } of Object.values(this.sheets)) {
      for (const { options } of layers) Object.assign(options, options.styled?.(this.map.look));
    }
  }

  line(paths, options) {
    return L.polyline(paths.map((path) => this.map.frame.latLngs(path)), { interactive: false, smoothFactor: 0.3, ...options });
  }

  shape(rings, options) {
    return L.polygon(rings.map((ring) => this.map.frame.latLngs(ring)), { interactive: false, smoothFactor: 0.3, fillOpacity: 1, ...options });
  }

  marks(draw) {
    return new Marks(draw, () => this.map.look);
  }

  hatch(colour, kind) {
    if (!this.hatches.has(kind)) this.hatches.set(kind, hatch(colour, HATCHES[kind]));
    return this.hatches.get(kind);
  }

  ground({ ground, zones, linkRings, radiusRings }) {
    const { onTiles } = this.map.look;
    const patches = (ground?.patches ?? []).flatMap(({ mark, rings }) => {
      const { fill, edge, hatch } = ground.looks[mark];
      const plain = this.shape(rings, { fillColor: fill, fillOpacity: onTiles ? 0.5 : 1, color: edge, weight: 1, stroke: mark !== "covered" });
      return hatch ? [plain, this.shape(rings, { fillColor: this.hatch(edge, hatch), fillOpacity: 0.7, stroke: false })] : plain;
    });
    // A border between two flights' ground would look like one more line.
    const borders = (ground?.features ?? []).filter(({ flown }) => flown).flatMap(({ rings }) => rings);
    const zoneLook = (mark) => (mark === "overhead"
      ? { fill: false, color: COLOURS.skipped, weight: 1.2, dashArray: [6, 4] }
      : { fillColor: this.hatch(COLOURS[mark], mark), color: COLOURS[mark], weight: mark === "no_fly" ? 1.6 : 1 });
    // Against a photograph, a zone needs something pale beneath it.
    const pale = (rings, mark) => this.shape(rings, { color: "#fff", weight: 4, opacity: 0.8, fillOpacity: mark === "overhead" ? 0 : 0.35 });
    const some = (paths, layer) => (paths.length ? [layer(paths)] : []);
    this.fill("ground", [
      ...patches,
      ...some(borders, (rings) => this.line(rings, { color: ground.looks.covered.edge, weight: 0.8 })),
      ...some(linkRings, (rings) => this.shape(rings, { color: COLOURS.link, weight: 1.4, dashArray: [1, 4], fillOpacity: 0.06, fillRule: "nonzero" })),
      ...some(radiusRings, (rings) => this.line(rings, { color: COLOURS.skipped, weight: 0.9, opacity: 0.7, dashArray: [10, 4, 1, 4] })),
      ...zones.flatMap(({ rings, mark }) => [...onTiles ? [pale(rings, mark)] : [], this.shape(rings, zoneLook(mark))]),
    ]);
  }

  // The flights of one colour are one layer. On a background they get a pale edge.
  flightLines(flights, chosen) {
    const byColour = new Map(COLOURS.routes.map((colour) => [colour, []]));
    flights.forEach((flight) => byColour.get(flight.colour).push(flight));
    const many = flights.length > 100, mapping = flights[0]?.switches;
    // Lines too close to tell apart merge into a patch of their flight's colour.
    const weight = ({ radius, spacing }) => (mapping ? clamp(spacing * 0.45, 1.5, 2.4) * (chosen ? 1.35 : 1)
      : chosen ? 3.2 : many ? 1 : clamp(radius / 3.5, flights.length > 30 ? 1 : 1.4, 2));
    const edge = (look) => ({ stroke: chosen ? !mapping || look.onTiles : look.onTiles, weight: weight(look) + (chosen ? 3.5 : 2.4) });
    const transit = { weight: chosen ? 1.7 : flights.length > 20 ? 0.7 : 1.1, dashArray: [6, 4], lineCap: "butt" };
    return [
      ...many || !flights.length ? [] : [this.line(flights.map(({ path }) => path), { color: "#fff", opacity: chosen ? 1 : 0.8, styled: edge })],
      ...[...byColour].filter(([, own]) => own.length).flatMap(([color, own]) => [
        ...mapping ? [this.line(own.flatMap((flight) => runs(flight, 0)), { color, ...transit })] : [],
        this.line(own.flatMap((flight) => (mapping ? runs(flight, 1) : [trace(flight)])), { color, styled: (look) => ({ weight: weight(look) }) }),
      ]),
    ];
  }

  routes(flights, drives) {
    const roomy = (look) => look.launches.length <= MOST_NAMES;
    this.fill("routes", flights.length ? [
      this.line(drives, { color: COLOURS.drive, styled: (look) => ({ weight: roomy(look) ? 4 : 2 }) }),
      this.marks((pen, look) => roomy(look) && drives.forEach((path) => drawArrows(pen, look, path, COLOURS.skipped, 5, 120))),
      ...this.flightLines(flights, false),
      this.marks((pen, look) => flights.length <= FEW_FLIGHTS && flights.forEach((flight) => drawDirection(pen, look, flight, 3.8, 240))),
    ] : []);
  }

  // Until a plan is `settled`, no site counts as visited or as skipped.
  places(plan, settled) {
    const { flightsAt } = plan;
    this.fill("marks", [this.marks((pen, look) => {
      drawTall(pen, look, plan.tall);
      if (settled) {
        plan.flights.forEach((flight) => drawSends(pen, look, flight));
        drawCrosses(pen, look, plan, look.near.filter((site) => !flightsAt[site].length));
        drawDots(pen, look, plan, look.near.filter((site) => flightsAt[site].length), (site) => flightsAt[site][0].colour);
      } else {
        drawDots(pen, look, { sites: plan.sites }, look.near, () => COLOURS.waiting);
      }
      drawLaunches(pen, look, plan.launches);
    })]);
  }

  chosen(plan, flight) {
    this.fill("chosen", flight ? [...this.flightLines([flight], true), this.marks((pen, look) => {
      drawDirection(pen, look, flight, 6, 90);
      drawDots(pen, look, plan, flight.sites, () => flight.colour);
      drawSends(pen, look, flight);
      drawLaunches(pen, { ...look, diamond: 7 }, plan.launches.filter(({ flights }) => flights.includes(flight)));
    })] : []);
  }
}
