// Areas and corridors: their ground, their lines and their table. Only a plan with some has this.

class GroundPainter extends Painter {
  constructor(...parts) {
    super(...parts);
    const strokes = { "+": [[0, 3.5, 8, 3.5], [3.5, 0, 3.5, 8]], x: [[0, 0, 8, 8], [0, 8, 8, 0]] };
    this.hatches = new Map(Object.values(this.plan.ground.looks).filter(({ hatch }) => hatch).map((look) => [
      look, this.pattern(look.edge, (pen) => strokes[look.hatch].forEach(([a, b, c, d]) => (pen.moveTo(a, b), pen.lineTo(c, d)))),
    ]));
  }

  inView([west, south, east, north]) {
    const { view } = this;
    return east >= view.mapX(-9) && west <= view.mapX(view.width + 9) && north >= view.mapY(view.height + 9) && south <= view.mapY(-9);
  }

  ground() {
    const { plan } = this;
    for (const feature of plan.ground.features.filter(({ box }) => this.inView(box))) {
      for (const { mark, rings } of feature.patches) {
        const look = plan.ground.looks[mark];
        this.shape(rings);
        this.fill(plan.tiles ? `${look.fill}b0` : look.fill);
        this.pen.globalAlpha = 0.7;
        if (look.hatch) this.fill(this.hatches.get(look));
        this.pen.globalAlpha = 1;
        if (mark !== "covered") this.stroke(look.edge, 1);
      }
      // A border between two flights' ground would look like one more line.
      this.shape(feature.flown ? feature.rings : []);
      this.stroke(plan.ground.looks.covered.edge, 0.8);
    }
  }

  // The stretches of a flight with the camera off (0) or on (1).
  runs({ path, switches }, camera) {
    return switches.slice(1).flatMap((end, k) => (k % 2 === camera ? [path.slice(2 * switches[k], 2 * end + 2)] : []));
  }

  // What is near the view of a straight piece. A browser would work out every dash of the rest.
  clipped([a, b, c, d]) {
    const { view } = this, length = Math.hypot(c - a, d - b) || 1, [u, v] = [(c - a) / length, (d - b) / length];
    const middle = (view.x - a) * u + (view.y - b) * v, reach = Math.hypot(view.width, view.height) / view.scale / 2;
    return [middle - reach, middle + reach].map((at) => Math.min(Math.max(at, 0), length)).flatMap((at) => [a + at * u, b + at * v]);
  }

  route(flight, _, chosen) {
    const { pen, view, plan } = this;
    pen.setLineDash([6, 4]);
    for (const run of this.runs(flight, 0)) {
      for (let k = 0; k < run.length - 2; k += 2) {
        this.line(this.clipped(run.slice(k, k + 4)), flight.colour, chosen ? 1.7 : plan.flights.length > 20 ? 0.6 : 1.1);
      }
    }
    pen.setLineDash([]);
    // Lines too close to tell apart merge into a patch of their flight's colour.
    this.shape(this.runs(flight, 1));
    this.stroke(flight.colour, Math.min(Math.max(plan.ground.spacing * view.scale * 0.45, 1.5), 2.4) * (chosen ? 1.35 : 1));
  }

  // Survey lines get arrowheads only where there is room between them.
  arrows(flight, size, gap) {
    if (this.plan.ground.spacing * this.view.scale > 3 * size) return super.arrows(flight, size, gap);
    for (const path of this.runs(flight, 0)) super.arrows({ path, colour: flight.colour }, size, gap);
  }

  // The largest features first; a name that would overlap another is left off.
  features(taken) {
    const { view } = this;
    for (const { id, label: [east, north, right, up, half, least] } of this.plan.ground.bySize) {
      if (view.scale < least || !view.shows(east, north)) continue;
      this.pen.font = `italic 12px ${FONT}`;
      const name = shortened(id), own = this.pen.measureText(name).width / 2;
      const x = view.screenX(east) + right - Math.sign(right) * (half - own), y = view.screenY(north) - up;
      if (this.claim(taken, x, y, own + 3)) this.text(name, x, y, 12, "italic");
    }
  }
}

function readGround({ ground, flights }) {
  ground.bySize = ground.features.toSorted((a, b) => b.hectares[0] - a.hectares[0]);
  ground.patches = ground.features.flatMap((feature) => feature.patches.map((patch) => Object.assign(patch, {
    feature, rings: patch.rings ?? feature.rings, flights: (patch.flights ?? []).map((row) => flights[row]),
  })));
}

// A corridor may be thinner than the pointer, so ground that is near counts too.
function patchAt({ patches }, x, y, reach) {
  const near = patches.filter(({ feature: { box } }) => x > box[0] - reach && y > box[1] - reach && x < box[2] + reach && y < box[3] + reach);
  return near.findLast(({ rings }) => encloses(rings, x, y))
    ?? nearest(near, ({ rings }) => Math.min(...rings.map((ring) => distanceToPath(ring, x, y))), reach);
}

function featureDetails({ id, hectares, share, done, blocked, flown, patches }, patch) {
  const reasons = (patch ? [patch] : patches).filter(({ reason }) => reason);
  const facts = [
    ["Here", patch?.here],
    ...reasons.map(({ reason }) => ["Skipped", reason]),
    ["Mapped", `${share[1]} of ${hectares[1]} ha`],
    ["Done earlier", done[0] && done[1]],
    ["Blocked", blocked[0] && blocked[1]],
    ["Flights", flown],
  ];
  return { title: patch?.name ?? id, facts: facts.filter(([, fact]) => fact), flights: patch?.flights };
}

function goToFeature(feature) {
  map.change((view) => view.fit(feature.box, 0.7));
  map.show(featureDetails(feature), -8, -8);
  map.box.scrollIntoView({ block: "nearest" });
}

function coverageTable({ features }) {
  const bar = ({ share, done, blocked }) => element("span", { className: "shares" },
    ...Object.entries({ done: done[0], covered: share[0] - done[0], uncovered: 1 - share[0] - blocked[0], blocked: blocked[0] })
      .filter(([, part]) => part > 0.001)
      .map(([mark, part]) => element("i", { className: `key ${mark}`, style: `width:${100 * part}%` })));
  const optional = (title, key, hint) => (features.some((f) => f[key][0]) ? [figure(title, key, hint)] : []);
  new Table("coverage", [
    { title: "Area or corridor", text: true, cell: (f) => f.id },
    figure("Hectares", "hectares"),
    { ...figure("Mapped", "share", "Once this plan is flown, by it or by earlier ones"), cell: (f) => [bar(f), element("span", { className: "share" }, f.share[1])] },
    ...optional("Done earlier", "done"),
    ...optional("Blocked", "blocked", "The share that no-fly zones keep the lines from"),
    { title: "Flights", text: true, cell: (f) => f.flown || "none" },
  ], { onPick: goToFeature }).show(features);
}
