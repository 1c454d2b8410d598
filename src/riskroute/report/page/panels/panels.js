// What is said of a plan beside its map. Each panel fills the element that it is given.

function fill(host, name, ...children) {
  host.classList.remove(...[...host.classList].filter((own) => own.startsWith("rr-")));
  host.classList.add("rr", `rr-${name}`);
  host.replaceChildren(...children);
}

function keyList(keys) {
  return element("ul", { className: "legend" }, ...keys.map(([mark, words]) => element("li", {}, element("i", { className: `key ${mark}` }), words)));
}

function legendPanel(host, { legend, remarks, planned }) {
  const list = keyList(legend.map(([mark, words]) => [planned || mark !== "site" ? mark : "site waiting", words]));
  if (remarks) list.append(element("li", { className: "hint" }, remarks));
  fill(host, "legend", list);
}

function flightsPanel(host, plan, onPick) {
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
  const table = new Table([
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
  fill(host, "flights", table.pane);
  return table;
}

function skippedPanel(host, plan, onPick) {
  const { rows, kinds, reasons } = plan.skipped, placed = ([site]) => typeof site === "number";
  const table = new Table([
    { title: plan.ground ? "Name" : "Site", text: true, cell: (row) => (placed(row) ? plan.sites.id[row[0]] : row[0]) },
    { title: "Value", cell: (row) => (placed(row) ? plan.sites.value[row[0]] : row[4] ?? "") },
    { title: "Reason", text: true, cell: (row) => reasons[row[2]] },
  ], {
    empty: plan.ground ? "Nothing that can be flown is skipped." : "None: every site is visited.",
    canPick: (row) => placed(row) || row[3] != null,
    onPick: (row) => onPick(placed(row) ? plan.sites.id[row[0]] : plan.ground.features[row[3]].id),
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
  const causes = element("div", { className: "kinds", role: "group", ariaLabel: "Show one cause" }, ...rows.length ? chips : []);
  fill(host, "skipped", causes, table.pane);
}

function coveragePanel(host, { ground: { features, totals } }, onPick) {
  const bar = ({ share, done, blocked }) => element("span", { className: "shares" },
    ...Object.entries({ done: done[0], covered: share[0] - done[0], uncovered: 1 - share[0] - blocked[0], blocked: blocked[0] })
      .filter(([, part]) => part > 0.001)
      .map(([mark, part]) => element("i", { className: `key ${mark}`, style: `width:${100 * part}%` })));
  const optional = (title, key, hint) => (features.some((f) => f[key][0]) ? [figure(title, key, hint)] : []);
  const table = new Table([
    { title: "Area or corridor", text: true, cell: (f) => f.id },
    figure("Hectares", "hectares"),
    { ...figure("Mapped", "share", "Once this plan is flown, by it or by earlier ones"), cell: (f) => [bar(f), element("span", { className: "share" }, f.share[1])] },
    ...optional("Done earlier", "done"),
    ...optional("Blocked", "blocked", "The share that no-fly zones keep the lines from"),
    { title: "Flights", text: true, cell: (f) => f.flown || "none" },
  ], { onPick: ({ id }) => onPick(id) });
  table.show(features);
  fill(host, "coverage", keyList(totals), table.pane);
}

const panels = {
  legend: legendPanel,
  flights: flightsPanel,
  flight: (host, ...given) => fill(host, "flight", ...describe(...given)),
  stops: stopsPanel,
  profile: profilePanel,
  site: (host, plan, hit) => fill(host, "site", ...hit.title ? factList(hit) : []),
  skipped: skippedPanel,
  coverage: coveragePanel,
  timeline: (host, plan, onPick) => new Timeline(host, plan, onPick),
  // Only for what sections.py wrote, in which users' text is escaped.
  html: (host, html) => fill(host, "section", element("template", { innerHTML: html }).content),
};
