// The tabs under the map, which hold the report's panels.

import { get } from "../core/api.js";
import { byId, fill, h, iconButton } from "../core/dom.js";
import { recall, remember } from "../core/memory.js";
import { app, on } from "../core/store.js";
import { Tabs } from "../core/tabs.js";
import { sentence } from "../core/words.js";
import { goTo, pickFlight } from "../chart/picking.js";
import { fitJob, map } from "../chart/view.js";
import { sweepTab } from "./sweep.js";

const { panels } = riskmap;
const TALL = ["odds", "sweep"];

let marker = null, sections = null;

// Panels measure the room that they have, so they are filled once they are on the page.
function panel(name, onPick) {
  const node = h(`div.panel.for-${name}`);
  queueMicrotask(() => {
    marker = panels[name](node, app.plan, onPick);
    marker?.mark?.(app.selection?.flight ?? null);
  });
  return node;
}

function section(name) {
  const node = h(`div.panel.for-${name}`, h("p.empty", h("i.spinner"), "Working it out…"));
  if (sections?.id !== app.plan.id) sections = { id: app.plan.id, html: get("odds") };
  sections.html.then((html) => (html[name] ? panels.html(node, html[name]) : fill(node, h("p.empty", "There is nothing to show without flights."))), (error) => {
    sections = null;
    fill(node, h("p.note.bad", sentence(error.message)));
  });
  return node;
}

function notes() {
  const { violations, warnings, notes: remarks } = app.state.plan;
  const list = [["li.note.bad", violations], ["li.note", warnings], ["li.note.plain", remarks]].map(([name, texts]) => texts.map((text) => h(name, sentence(text))));
  return h("div.remarks", h("ul.notes", list), h("h3", "Assumptions"), section("assumptions"));
}

function offered() {
  const { plan } = app.state, toSite = (id) => (app.siteRows.has(id) ? goTo("sites", id) : map.goTo(id));
  return [
    { key: "flights", title: "Flights", count: plan.flights, build: () => panel("flights", pickFlight) },
    { key: "skipped", title: "Skipped", count: app.plan.skipped.rows.length, build: () => panel("skipped", toSite) },
    app.plan.ground && { key: "coverage", title: "Coverage", build: () => panel("coverage", toSite) },
    app.plan.timeline && { key: "timeline", title: "Timeline", build: () => panel("timeline", pickFlight) },
    { key: "odds", title: "Odds", build: () => section("odds") },
    { key: "sweep", title: "Sweep", build: sweepTab },
    { key: "notes", title: "Notes", count: plan.violations.length + plan.warnings.length + plan.notes.length, build: notes },
  ].filter(Boolean);
}

export function startResults() {
  const dock = byId("dock"), stale = h("span.tag", { hidden: true }, "Out of date"), toggle = h("span");
  const setShut = (isShut) => {
    const hadFocus = toggle.contains(document.activeElement);
    dock.classList.toggle("shut", isShut);
    fill(toggle, iconButton(isShut ? "up" : "down", isShut ? "Show the results" : "Hide the results", () => setShut(!isShut)));
    if (hadFocus) toggle.firstChild.focus();
  };
  const tabs = new Tabs(byId("dock-tabs"), byId("dock-panel"), "The plan", (key) => {
    remember("result", key);
    dock.classList.toggle("tall", TALL.includes(key));
    setShut(false);
  });
  setShut(false);
  byId("dock-bar").append(stale, toggle);

  let shown; // undefined until the page has loaded, when the view is the remembered one
  on("state", () => {
    const appears = dock.hidden && app.plan;
    dock.hidden = !app.plan;
    stale.hidden = !app.state.plan?.stale;
    if (app.plan && app.plan !== shown) {
      const { flights, violations } = app.state.plan;
      tabs.offer(offered(), violations.length ? "notes" : flights ? (shown ? tabs.current : recall("result")) : "skipped");
      dock.classList.toggle("tall", TALL.includes(tabs.current));
    }
    if (appears && shown !== undefined) fitJob();
    shown = app.plan;
  });
  on("selection", () => marker?.mark?.(app.selection?.flight ?? null));
}
