// Reads the plan and joins the map to the tables.

function readPlan() {
  const plan = JSON.parse(document.getElementById("data").textContent);
  const { sites, colours, skipped } = plan;
  plan.flightsAt = sites.id.map(() => []);
  plan.flights.forEach((flight, row) => {
    Object.assign(flight, { number: row + 1, colour: colours.routes[row % colours.routes.length] });
    flight.stops ??= flight.sites;
    new Set(flight.sites).forEach((site) => plan.flightsAt[site].push(flight));
  });
  // Large marks are painted first, so that they do not hide small ones.
  plan.bySize = [...sites.id.keys()].sort((a, b) => sites.size[b] - sites.size[a]);
  plan.reasonAt = new Map(skipped.rows.map(([site, , reason]) => [site, skipped.reasons[reason]]));
  if (plan.ground) readGround(plan);
  return plan;
}

function flightTable(onPick) {
  const held = [
    ...plan.ground ? [figure("ha", "hectares", "The hectares that it maps")] : [],
    ...plan.ground && !plan.sites.id.length ? [] : [{ title: "Sites", cell: (f) => f.sites.length, rank: (f) => f.sites.length }],
  ];
  const badge = (f) => element("span", { className: "badge", style: `border-color:${f.colour}` }, f.number);
  const optional = (column, key) => (plan.flights.some((f) => f[key]) ? [{ ...column, rank: (f) => f[key]?.[0] ?? 0 }] : []);
  const start = { title: "Start", hint: "When it takes off", cell: (f) => [element("small", {}, f.day), f.start[1]] };
  const flown = [
    ...plan.flights.some((f) => f.start?.[0] !== plan.flights[0].start?.[0]) ? optional(start, "start") : [],
    ...optional({ title: "Battery", hint: "The share that it uses; the stripes are the reserve", cell: batteryGauge }, "battery"),
    ...optional({ title: "Highest", hint: "Its greatest height above the ground", cell: (f) => f.height?.[1] ?? "" }, "height"),
  ];
  document.querySelector(".board").style.setProperty("--more", flown.length + 0.7 * (held.length - 1));
  const table = new Table("flights", [
    { title: "No.", cell: badge, rank: (f) => f.number },
    { title: "Drone", text: true, cell: (f) => [f.drone, " ", element("small", {}, f.turn && `(${f.turn})`)] },
    ...held,
    figure("km", "km"),
    figure("min", "minutes"),
    ...flown,
    figure("Survival", "survival", "The chance that it comes back once it has taken off"),
    figure("Value", "value", "Its expected value on its own, ignoring backups and earlier flights"),
  ], { empty: `No flights: ${plan.ground ? "everything" : "every site"} is skipped.`, onPick });
  table.show(plan.flights);
  return table;
}

function skippedTable() {
  const { rows, kinds, reasons } = plan.skipped, placed = ([site]) => typeof site === "number";
  const table = new Table("skipped", [
    { title: plan.ground ? "Name" : "Site", text: true, cell: (row) => (placed(row) ? plan.sites.id[row[0]] : row[0]) },
    { title: "Value", cell: (row) => (placed(row) ? plan.sites.value[row[0]] : row[4] ?? "") },
    { title: "Reason", text: true, cell: (row) => reasons[row[2]] },
  ], {
    empty: plan.ground ? "Nothing that can be flown is skipped." : "None: every site is visited.",
    canPick: (row) => placed(row) || row[3] != null,
    onPick: (row) => (placed(row) ? map.goTo(row[0]) : goToFeature(plan.ground.features[row[3]])),
  });
  const groups = [["All", rows], ...kinds.map((title, kind) => [title, rows.filter((row) => row[1] === kind)])];
  const chips = groups.map(([title, records]) => {
    const onclick = ({ currentTarget }) => {
      chips.forEach((chip) => chip.setAttribute("aria-pressed", chip === currentTarget));
      table.show(records);
    };
    return element("button", { className: "chip", onclick }, `${title}: ${records.length.toLocaleString("en")}`);
  });
  chips[0].click();
  if (rows.length) document.getElementById("kinds").append(...chips);
}

function describe(flight) {
  if (!flight) return plan.flights.length ? ["Select a flight to follow it on the map."] : [];
  const [start, end] = flight.ends;
  const button = (label, onclick) => element("button", { className: "chip", onclick }, label);
  const { link } = flight, sending = new Set(link?.stops), partly = new Set(link?.partly);
  const sends = (order) => (partly.has(order) ? " (sends some)" : sending.has(order) ? " (sends)" : "");
  const starts = `This is its flight ${flight.turn}, with a ${flight.starts} chance of starting.`;
  return [
    element("div", {},
      element("b", {}, `Flight ${flight.number}: ${flight.drone}`),
      button("Zoom", () => map.zoomTo(flight)),
      button("Clear", () => select(null))),
    element("p", {}, [start, ...flight.stops.map((stop, order) => stopName(plan, stop) + sends(order)), end].join(" \u2192 ")),
    element("p", {}, flight.when ? `It flies ${flight.when}. ` : "", flight.maps ? `It maps ${flight.maps}. ` : "", flight.battery ? `It uses ${batteryUse(flight)}. ` : "", link ? `Data safe: ${link.safe}. ` : "", flight.starts && starts),
  ];
}

function select(flight) {
  map.select(flight);
  document.getElementById("selected").replaceChildren(...describe(flight));
  showProfile(plan, flight);
  flights.mark(flight);
  timeline?.mark(flight);
}

function pick(flight) {
  select(flight === map.selected ? null : flight);
  if (map.selected && !map.shows(flight)) map.zoomTo(flight);
}

function findSite(event) {
  event.preventDefault();
  const typed = event.target.value.trim(), wanted = typed.toLowerCase(), features = plan.ground?.features ?? [];
  const id = [...features.map((feature) => feature.id), ...plan.sites.id];
  const tests = [(name) => name === typed, (name) => name.toLowerCase() === wanted, (name) => name.toLowerCase().includes(wanted)];
  const site = wanted ? tests.map((test) => id.findIndex(test)).find((row) => row >= 0) : undefined;
  document.querySelector("#find output").value = wanted && site === undefined ? `No such ${plan.ground ? "name" : "site"} on the map` : "";
  if (site < features.length) goToFeature(features[site]);
  else if (site !== undefined) map.goTo(site - features.length);
}

const plan = readPlan();
const flights = flightTable(pick);
const timeline = plan.timeline && new Timeline(plan, pick);
// The table sets the width that is left for the map.
const map = new PlanMap(plan, select);
skippedTable();
if (plan.ground) coverageTable(plan.ground);
select(null);
addEventListener("resize", () => showProfile(plan, map.selected));
document.querySelector("#find input").onkeydown = (event) => event.key === "Enter" && findSite(event);
document.querySelector("#find input").oninput = () => (document.querySelector("#find output").value = "");
document.addEventListener("keydown", (event) => event.key === "Escape" && select(null));
