// Finds what lies under the pointer and says what it is.

const NOTHING = { kind: "ground", facts: [], flights: [] };

function detailsAt(plan, [x, y], reach) {
  const { at } = plan.sites;
  const toPlace = (place) => Math.hypot(place.at[0] - x, place.at[1] - y);
  const toSite = (site) => Math.hypot(at[2 * site] - x, at[2 * site + 1] - y);
  const base = nearest(plan.bases, toPlace, reach);
  const launch = nearest(plan.launches, toPlace, base ? toPlace(base) : reach), place = launch ?? base;
  const site = nearest(plan.bySize, toSite, place ? toPlace(place) : reach);
  if (site !== undefined) return siteDetails(plan, site);
  if (place) return placeDetails(launch ? "launch" : "base", place);
  const obstacle = nearest(plan.obstacles, toPlace, reach);
  if (obstacle) return placeDetails("obstacle", obstacle, "Obstacle");
  const flight = nearest(plan.flights, ({ path }) => distanceToPath(path, x, y), reach * 0.6);
  const patch = plan.ground && patchAt(plan.ground, x, y, reach * 0.5);
  const zones = plan.zones.filter(({ rings }) => encloses(rings, x, y));
  const zone = zones.findLast(({ mark }) => mark !== "overhead") ?? zones.at(-1);
  // Where an area and a zone overlap, each must be within reach somewhere.
  const inner = patch && zone && (zone.mark === "no_fly" || spanOf(boxOf(zone.rings.flat())) < spanOf(patch.feature.box));
  if (patch && !inner && (patch.flights.length || !flight)) return featureDetails(patch.feature, patch);
  if (flight) return flightDetails(flight);
  return zone ? placeDetails("zone", zone, "Zone") : NOTHING;
}

function placeDetails(kind, { row, name, at, facts, flights = [] }, unnamed) {
  return { kind, row, name, title: name || unnamed, point: at, facts, flights };
}

function siteDetails(plan, site) {
  const { id, at, value, delivery, where, extras } = plan.sites, flights = plan.flightsAt[site] ?? [];
  const here = at.slice(2 * site, 2 * site + 2);
  const twins = plan.bySize.filter((other) => other !== site && at[2 * other] === here[0] && at[2 * other + 1] === here[1]);
  const facts = [["Value", value[site]]];
  if (flights.length) {
    const stops = flights.map((flight) => {
      const order = flight.stops.indexOf(site);
      return `${flight.number} (${[`stop ${order + 1}`, flight.visits?.[order]].filter(Boolean).join(", ")})`;
    });
    facts.push([flights.length > 1 ? "Flights" : "Flight", stops.join(", ")], ["Delivery", delivery[site]]);
    for (const flight of flights.filter(({ link }) => link)) {
      facts.push([flights.length > 1 ? `Safe, flight ${flight.number}` : "Data safe", whereSafe(plan, flight, site)]);
    }
  } else if (plan.planned) {
    facts.push(["Skipped", plan.reasonAt.get(site)]);
  }
  const launch = plan.launches.find(({ at }) => at[0] === here[0] && at[1] === here[1]);
  facts.push(...launch?.facts.slice(0, -1) ?? [], ...extras[site] ?? [], ["Position", where[site]]);
  if (twins.length) {
    const more = twins.length > 5 ? ` and ${twins.length - 5} more` : "";
    facts.push(["Also here", twins.slice(0, 5).map((other) => id[other]).join(", ") + more]);
  }
  return { kind: "site", id: id[site], site, reason: plan.reasonAt.get(site), title: id[site], point: here, facts, flights };
}

const stopName = (plan, stop) => stop.name ?? plan.sites.id[stop];

function whereSafe(plan, { stops, link }, site) {
  const own = stops.indexOf(site), sent = link.stops.find((stop) => stop >= own);
  if (sent === undefined) return "on landing";
  return sent === own ? "sent from here" : `sent at stop ${sent + 1} (${stopName(plan, stops[sent])})`;
}

function flightDetails(flight) {
  return {
    kind: "flight",
    flight,
    title: `Flight ${flight.number}`,
    flights: [flight],
    facts: [
      ["Drone", flight.drone],
      ...flight.when ? [["Flies", flight.when]] : [],
      ...flight.maps ? [["Maps", flight.maps]] : [],
      ...flight.maps && !flight.sites.length ? [] : [["Sites", `${flight.sites.length}`]],
      ["Length", `${flight.km[1]} km, ${flight.minutes[1]} min`],
      ...flight.battery ? [["Uses", batteryUse(flight)]] : [],
      ...flight.height ? [["Height", flight.height[2]]] : [],
      ...flight.link ? [["Data safe", flight.link.safe]] : [],
      ["Survival", flight.survival[1]],
    ],
  };
}

function batteryUse({ battery, reserve }) {
  return `${battery[1]} of the battery` + (reserve ? `; the last ${+(100 * reserve).toFixed(1)}% is the reserve` : "");
}

// A corridor may be thinner than the pointer, so ground that is near counts too.
function patchAt({ patches }, x, y, reach) {
  const near = patches.filter(({ feature: { box } }) => x > box[0] - reach && y > box[1] - reach && x < box[2] + reach && y < box[3] + reach);
  return near.findLast(({ rings }) => encloses(rings, x, y))
    ?? nearest(near, ({ rings }) => Math.min(...rings.map((ring) => distanceToPath(ring, x, y))), reach);
}

function featureDetails({ id, hectares, share, done, blocked, flown, patches }, patch) {
  const reasons = (patch ? [patch] : patches).filter(({ reason }) => reason);
  const waiting = patches.some(({ mark }) => mark === "wanted");
  const facts = [
    ["Here", patch?.here],
    ...reasons.map(({ reason }) => ["Skipped", reason]),
    waiting ? ["Size", `${hectares[1]} ha`] : ["Mapped", `${share[1]} of ${hectares[1]} ha`],
    ["Done earlier", done[0] && done[1]],
    ["Blocked", blocked[0] && blocked[1]],
    ["Flights", flown],
  ];
  return { kind: "area", id, reason: patch?.reason, title: patch?.name ?? id, facts: facts.filter(([, fact]) => fact), flights: patch?.flights ?? [] };
}
