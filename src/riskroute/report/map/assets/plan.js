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

// Those of a search, as positions, or those of an earlier plan, whose plane may be another.
function readRoutes({ paths, flights, frame: given, view }, frame) {
  const moved = (flat, move) => flat.flatMap((first, k) => (k % 2 ? [] : move([first, flat[k + 1]])));
  if (!paths && given.kind !== frame.kind) return [];
  const earlier = !paths && new Frame(given, view);
  return (paths ?? flights.map(({ path }) => moved(path, (at) => earlier.position(at))))
    .map((path, row) => ({ path: moved(path, (at) => frame.project(at)), colour: routeColour(row) }));
}

// The stretches of a flight with the camera off (0) or on (1).
function runs({ path, switches }, camera) {
  return switches.slice(1).flatMap((end, k) => (k % 2 === camera ? [path.slice(2 * switches[k], 2 * end + 2)] : []));
}
