// The tab with every setting, in groups, the common ones first in each.

import { button, fold, h, live, searchBox } from "../core/dom.js";
import { app, edit, setting } from "../core/store.js";
import { startTool } from "../chart/tools.js";
import { settingControl } from "./setting.js";

const ORDER = ["drones", "risk", "weather", "", "survey", "crew", "bases", "obstacles"];
const ONE_OF = { drones: "drone type", bases: "base", obstacles: "obstacle" };
const MOST_LISTED = 50;

const rank = ({ key }) => (ORDER.includes(key) ? ORDER.indexOf(key) : ORDER.length);

function controls(fields, prefix) {
  const [common, rest] = [true, false].map((wanted) => fields.filter((field) => Boolean(field.common) === wanted));
  const made = (some) => some.map((field) => settingControl(prefix + field.key));
  return common.length && rest.length > 3 ? [made(common), fold("More", false, made(rest))] : made([...common, ...rest]);
}

function entry({ key, fields }, index, count) {
  const noun = ONE_OF[key], name = () => setting(`${key}.${index}.name`) ?? `${noun} ${index + 1}`;
  const remove = () => edit(`Delete ${name()}`, { op: "delete", section: key, index });
  const content = [
    controls(fields, `${key}.${index}.`),
    (count > 1 || key !== "drones") && button(`Delete this ${noun}`, remove, { look: "small.danger", symbol: "bin" }),
  ];
  return count > 1 ? fold(live("span", name, name), index === 0, content) : content;
}

function entries(section) {
  const { key } = section, count = () => setting(key)?.length ?? 0;
  const add = key === "drones"
    ? () => edit("Add a drone type", { op: "append", section: key, values: {} })
    : () => startTool(key === "bases" ? "another_base" : "obstacle");
  return live("div", count, () => [
    Array.from({ length: Math.min(count(), key === "obstacles" ? MOST_LISTED : Infinity) }, (_, index) => entry(section, index, count())),
    key === "obstacles" && count() > MOST_LISTED && h("p.help", "Click any other obstacle on the map to change it."),
    button(`Add ${key === "obstacles" ? "an" : "a"} ${ONE_OF[key]}`, add, { look: "small", symbol: "add" }),
  ]);
}

function groups(section) {
  if (section.many) return [[section.label, entries(section)]];
  if (section.key) return [[section.label, controls(section.fields, `${section.key}.`)]];
  const titles = new Set(section.fields.map(({ group }) => group));
  return [...titles].map((title) => [title, controls(section.fields.filter(({ group }) => group === title), "")]);
}

function filter(list, text) {
  const words = text.toLowerCase().split(/\s+/).filter(Boolean);
  for (const field of list.querySelectorAll("[data-field]")) {
    const about = `${field.dataset.field} ${field.querySelector("label, .label").textContent} ${field.querySelector(".help").textContent}`;
    field.hidden = !words.every((word) => about.toLowerCase().includes(word));
  }
  for (const group of list.querySelectorAll("details:not([data-field] *)")) {
    group.wasOpen ??= group.open;
    group.hidden = words.length > 0 && !group.querySelector("[data-field]:not([hidden])");
    group.open = words.length > 0 || group.wasOpen;
    if (!words.length) delete group.wasOpen;
  }
  list.classList.toggle("filtered", words.length > 0);
}

export function settingsTab() {
  const sections = app.schema.sections.toSorted((a, b) => rank(a) - rank(b));
  const list = h("div.groups", sections.flatMap(groups).map(([title, content], place) => fold(title, place === 0, content)));
  const none = h("p.empty", { hidden: true }, "No setting has that in its name or help.");
  const narrow = (text) => {
    filter(list, text);
    none.hidden = Boolean(list.querySelector("details:not([hidden])"));
  };
  return [h("div.finder", searchBox("Find a setting", narrow)), list, none];
}
