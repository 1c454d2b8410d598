// Links up the data, whose parts name each other by row.

const NO_JOB = {
  planned: false, frame: WORLD, view: [-17000, -7000, 19000, 10500], legend: [], remarks: "",
  sites: { id: [], at: [], size: [] }, skipped: { rows: [], kinds: [], reasons: [] },
  bases: [], launches: [], obstacles: [], tall: [], zones: [], drives: [], linkRings: [], radiusRings: [], flights: [],
};

const routeColour = (row) => COLOURS.routes[row % COLOURS.routes.length];

function readPlan(data) {
  const plan = { ...data }, { sites, skipped } = plan;
  plan.flightsAt = sites.id.map(() => []);
  plan.flights = data.flights.map((flight, row) => ({ stops: flight.sites, ...flight, number: row + 1, colour: routeColour(row) }));
  for (const flight of plan.flights) new Set(flight.sites).forEach((site) => plan.flightsAt[site].push(flight));
  const withFlights = (thing) => ({ ...thing, flights: (thing.flights ?? []).map((row) => plan.flights[row]) });
  plan.launches = data.launches.map(withFlights);
  // Large marks are painted first, so that they do not hide small ones.
  plan.bySize = [...sites.id.keys()].sort((a, b) => sites.size[b] - sites.size[a]);
  plan.usualSize = sites.size[plan.bySize[sites.id.length >> 1]] ?? 1;
  plan.usualGap = usualGap(sites.at);
  plan.reasonAt = new Map(skipped.rows.map(([site, , reason]) => [site, skipped.reasons[reason]]));
  if (!data.ground) return plan;
  const features = data.ground.features.map((feature) => ({ ...feature }));
  for (const feature of features) feature.patches = feature.patches.map((patch) => ({ rings: feature.rings, ...withFlights(patch), feature }));
  plan.ground = {
    ...data.ground,
    features,
    bySize: [...features].sort((a, b) => b.hectares[0] - a.hectares[0]),
    patches: features.flatMap(({ patches }) => patches),
  };
  return plan;
}

// From a site to its nearest neighbour, by a sample. It errs wide, so that one dense cluster does not shrink every mark.
function usualGap(at) {
  const gaps = [], step = 2 * Math.ceil(at.length / 200);
  for (let own = 0; own < at.length; own += step) {
    let least = Infinity;
    for (let k = 0; k < at.length; k += 2) least = Math.min(least, (at[k] - at[own]) ** 2 + (at[k + 1] - at[own + 1]) ** 2 || Infinity);
    gaps.push(Math.sqrt(least));
  }
  return gaps.sort((a, b) => a - b)[Math.floor(0.7 * gaps.length)] ?? Infinity;
}

// Those of a search, as positions, or those of an earlier plan, whose plane may be another.
function readRoutes({ paths, flights, frame: given, view }, frame) {
  const moved = (flat, move) => flat.flatMap((first, k) => (k % 2 ? [] : move([first, flat[k + 1]])));
  if (!paths && given.kind !== frame.kind) return [];
  const earlier = !paths && new Frame(given, view);
  return (paths ?? flights.map(({ path }) => moved(path, (at) => earlier.position(at))))
    .map((path, row) => ({ path: moved(path, (at) => frame.project(at)), colour: routeColour(row) }));
}

// A flight out and straight back need only be drawn one way.
const trace = ({ path }) => (path.length === 6 && path[0] === path[4] && path[1] === path[5] ? path.slice(0, 4) : path);

// The stretches of a flight with the camera off (0) or on (1).
function runs({ path, switches }, camera) {
  return switches.slice(1).flatMap((end, k) => (k % 2 === camera ? [path.slice(2 * switches[k], 2 * end + 2)] : []));
}
