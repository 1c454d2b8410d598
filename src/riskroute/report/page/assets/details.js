// Finds what lies under the pointer and says what it is.

// Strings become text nodes, never markup.
function element(tag, properties = {}, ...children) {
  const node = Object.assign(document.createElement(tag), properties);
  node.append(...children);
  return node;
}

function distanceToPath(path, x, y) {
  let least = Infinity;
  for (let k = 2; k < path.length; k += 2) {
    const dx = path[k] - path[k - 2], dy = path[k + 1] - path[k - 1];
    const px = x - path[k - 2], py = y - path[k - 1];
    const along = Math.min(Math.max((px * dx + py * dy) / (dx * dx + dy * dy) || 0, 0), 1);
    least = Math.min(least, (px - along * dx) ** 2 + (py - along * dy) ** 2);
  }
  return Math.sqrt(least);
}

function encloses(rings, x, y) {
  let inside = false;
  for (const ring of rings) {
    for (let k = 2; k < ring.length; k += 2) {
      const ax = ring[k - 2], ay = ring[k - 1], bx = ring[k], by = ring[k + 1];
      if (ay > y !== by > y && x < ax + (y - ay) / (by - ay) * (bx - ax)) inside = !inside;
    }
  }
  return inside;
}

function nearest(things, distance, reach) {
  let best;
  for (const thing of things) {
    const away = distance(thing);
    if (away <= reach) [best, reach] = [thing, away];
  }
  return best;
}

function detailsAt(plan, x, y, reach) {
  const { at } = plan.sites;
  const toBase = (base) => Math.hypot(base.at[0] - x, base.at[1] - y);
  const toSite = (site) => Math.hypot(at[2 * site] - x, at[2 * site + 1] - y);
  const base = nearest(plan.bases, toBase, reach);
  const launch = nearest(plan.launches, toBase, base ? toBase(base) : reach), place = launch ?? base;
  const site = nearest(plan.bySize, toSite, place ? toBase(place) : reach);
  if (site !== undefined) return siteDetails(plan, site);
  if (launch) return { title: launch.name, at: launch.at, facts: launch.facts, flights: launch.flights.map((row) => plan.flights[row]) };
  if (base) return { title: base.name, at: base.at, facts: [["Base at", base.where]] };
  const obstacle = nearest(plan.obstacles, toBase, reach);
  if (obstacle) return { title: obstacle.name || "Obstacle", at: obstacle.at, facts: [["Height", obstacle.size]] };
  const flight = nearest(plan.flights, ({ path }) => distanceToPath(path, x, y), reach * 0.6);
  const patch = plan.ground && patchAt(plan.ground, x, y, reach * 0.5);
  if (patch && (patch.flights.length || !flight)) return featureDetails(patch.feature, patch);
  if (flight) return flightDetails(flight);
  const zones = plan.zones.filter(({ rings }) => encloses(rings, x, y));
  const zone = zones.findLast(({ overhead }) => !overhead) ?? zones.at(-1);
  if (!zone) return null;
  return {
    title: zone.name || "Zone",
    facts: [
      zone.noFly ? ["Rule", "no flying"] : ["Added loss", `${zone.loss} a km`],
      ...zone.floor ? [["Floor", zone.floor + (zone.overhead ? "; flights may pass beneath" : "")]] : [],
    ],
  };
}

function siteDetails(plan, site) {
  const { id, at, value, delivery, where, extras } = plan.sites, flights = plan.flightsAt[site];
  const here = at.slice(2 * site, 2 * site + 2);
  const twins = plan.bySize.filter((other) => other !== site && at[2 * other] === here[0] && at[2 * other + 1] === here[1]);
  const facts = [["Value", value[site]]];
  if (flights.length) {
    const stops = flights.map((flight) => `${flight.number} (stop ${flight.stops.indexOf(site) + 1})`);
    facts.push([flights.length > 1 ? "Flights" : "Flight", stops.join(", ")], ["Delivery", delivery[site]]);
    for (const flight of flights.filter(({ link }) => link)) {
      facts.push([flights.length > 1 ? `Safe, flight ${flight.number}` : "Data safe", whereSafe(plan, flight, site)]);
    }
  } else {
    facts.push(["Skipped", plan.reasonAt.get(site)]);
  }
  const launch = plan.launches.find(({ at }) => at[0] === here[0] && at[1] === here[1]);
  facts.push(...launch?.facts.slice(0, -1) ?? [], ...extras[site] ?? [], ["Position", where[site]]);
  if (twins.length) {
    const more = twins.length > 5 ? ` and ${twins.length - 5} more` : "";
    facts.push(["Also here", twins.slice(0, 5).map((other) => id[other]).join(", ") + more]);
  }
  return { title: id[site], at: here, facts, flights };
}

const stopName = (plan, stop) => stop.name ?? plan.sites.id[stop];

function whereSafe(plan, { stops, link }, site) {
  const own = stops.indexOf(site), sent = link.stops.find((stop) => stop >= own);
  if (sent === undefined) return "on landing";
  return sent === own ? "sent from here" : `sent at stop ${sent + 1} (${stopName(plan, stops[sent])})`;
}

function flightDetails(flight) {
  return {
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
