// The first tab: the few steps from a file to a plan.

import { button, fold, h, live } from "../core/dom.js";
import { icon } from "../core/icons.js";
import { app, emit, setting } from "../core/store.js";
import { counted, positionWords } from "../core/words.js";
import { goTo } from "../chart/picking.js";
import { startTool } from "../chart/tools.js";
import { fileRow } from "../files/row.js";
import { chooseFiles } from "../files/upload.js";
import { settingControl } from "../forms/setting.js";
import { columnSummary, openColumns, readingError, siteCount } from "./columns.js";
import { zoneNoun } from "./things.js";

const MOST_LISTED = 30, FIRST_OF_DRONE = 5;

const hasLimit = (drone) => drone?.model ?? drone?.endurance_min ?? drone?.range_km;
const modelWording = (index) => ({
  help: "Fills in cautious figures. Check them against your own drone",
  unset: () => (hasLimit(setting("drones")[index]) ? "None: figures of your own" : "Choose a model…"),
});

function step(number, title, isDone, ...content) {
  const mark = live("span.mark", isDone, () => (isDone() ? h("b.done", { role: "img", "aria-label": "done" }, icon("tick")) : h("b", String(number))));
  return h("section.step", { "aria-label": title }, h("h2", mark, title), content);
}

function thingRows(things) {
  const row = ({ symbol, name, detail, layer, id }) => h("li.thing", icon(symbol), button(name, () => goTo(layer, id), { look: "link.name" }), h("small", detail));
  const more = things.length - MOST_LISTED;
  return h("ul.things", things.slice(0, MOST_LISTED).map(row), more > 0 && h("li.help", `and ${more.toLocaleString("en")} more on the map`));
}

function sites() {
  const file = () => app.state.files.find(({ role }) => role === "sites");
  return live("div", () => [file(), app.state.table, app.state.counts, readingError()], () => {
    const { table, counts } = app.state, choose = () => chooseFiles("sites");
    if (!file()) {
      const drawn = counts.sites + counts.areas > 0;
      return [
        h("p.help", drawn ? `${siteCount(counts)}, drawn on the map.` : "Drop a spreadsheet or GIS file anywhere, or draw on the map."),
        button("Add a file of sites", choose, { look: "small" }),
      ];
    }
    return [
      h("ul.things", fileRow(file())),
      readingError()
        ? h("p.fault", "It could not be read as it stands.")
        : h("p.count", siteCount(counts), counts.done > 0 && ` · ${counts.done.toLocaleString("en")} done`),
      table && columnSummary(table),
      table?.has_shapes && settingControl("cover", { help: "Otherwise each polygon or line is one site" }),
      h("div.actions",
        table && button("Correct columns", openColumns, { look: readingError() ? "small.primary" : "small" }),
        button("Replace file", choose, { look: "small" })),
    ];
  });
}

function bases() {
  return live("div", () => app.features.bases, () => {
    const rows = app.features.bases.map(({ name, at }, id) => ({ symbol: "base", name, detail: positionWords(at.map((part) => +part.toFixed(5))), layer: "bases", id }));
    if (rows.length) return thingRows(rows);
    return [h("p.help", "Where the drones take off and land."), button("Place the base", () => startTool("base"), { look: "small" })];
  });
}

const common = (ofDrones) => app.schema.common.filter((path) => path.startsWith("drones.") === ofDrones);

function drones() {
  const controls = (index) => {
    const all = common(true).map((path) => settingControl(path.replace(".", `.${index}.`), path === "drones.model" ? modelWording(index) : {}));
    return [h("div.pairs", all.slice(0, FIRST_OF_DRONE)), fold("More about the drone", false, h("div.pairs", all.slice(FIRST_OF_DRONE)))];
  };
  const names = () => (setting("drones").length > 1 ? setting("drones").map(({ name }, index) => name ?? `drone ${index + 1}`) : []);
  return live("div", names, () => (names().length ? names().map((name, index) => fold(name, false, controls(index))) : controls(0)));
}

function drawn() {
  const { zones, launch_points: launches } = app.features;
  const zoneRows = zones.map(({ id, properties }) => ({
    symbol: properties.no_fly ? "no_fly" : "hazard", name: properties.name || id, detail: zoneNoun(properties), layer: "zones", id,
  }));
  const launchRows = launches.map(({ id, name }) => ({ symbol: "launch", name, layer: "launch_points", id }));
  return [
    zones.length > 0 && fold(counted(zones.length, "drawn zone"), true, thingRows(zoneRows)),
    launches.length > 0 && fold(counted(launches.length, "launch point"), false, thingRows(launchRows)),
  ];
}

export const dronesHaveLimits = () => setting("drones").every(hasLimit);

export function stepsTab() {
  const others = new Set(["weather.wind_ms", "weather.wind_from_deg", ...common(false), "risk.zones", "terrain", "crew.launch_points", "done"]);
  return [
    step(1, "Sites", () => app.state.needs !== "sites" && !readingError(), sites()),
    step(2, "Base", () => app.features.bases.length > 0, bases()),
    step(3, "Drone", dronesHaveLimits, drones()),
    step(4, "Conditions, if you know them", () => false,
      h("div.pairs", [...others].map((path) => settingControl(path))),
      live("div", () => [app.features.zones.map(({ properties }) => properties), app.features.launch_points], drawn),
      button("See all settings", () => emit("tab", "settings"), { look: "link" })),
  ];
}
