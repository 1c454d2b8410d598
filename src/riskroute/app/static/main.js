// Starts the page.

import { get } from "./core/api.js";
import { byId } from "./core/dom.js";
import { recall, remember } from "./core/memory.js";
import { accept, app, on, select } from "./core/store.js";
import { Tabs } from "./core/tabs.js";
import { whileBusy } from "./core/toasts.js";
import { startLegend } from "./chart/legend.js";
import { startPicking } from "./chart/picking.js";
import { startSidelined } from "./chart/sidelined.js";
import { startTools } from "./chart/tools.js";
import { restoreView, startMap } from "./chart/view.js";
import { startBackgrounds } from "./files/backgrounds.js";
import { startUploads } from "./files/upload.js";
import { settingsTab } from "./forms/settings.js";
import { startBar } from "./job/bar.js";
import { openColumns, readingError } from "./job/columns.js";
import { startInspector } from "./job/inspector.js";
import { siteListTab } from "./job/site_list.js";
import { stepsTab } from "./job/steps.js";
import { startWelcome } from "./job/welcome.js";
import { startResults } from "./plan/results.js";
import { startRun } from "./plan/run.js";
import { startWatching } from "./plan/watch.js";

function startSide() {
  const tabs = new Tabs(byId("side-tabs"), byId("side-panel"), "The job", (key) => {
    remember("tab", key);
    select(null);
  });
  tabs.offer([
    { key: "steps", title: "Set up", build: stepsTab },
    { key: "sites", title: "Sites", build: siteListTab },
    { key: "settings", title: "Settings", build: settingsTab },
  ], recall("tab"));
  // A message at the pane's foot must not cover the field that is being typed in.
  const panel = byId("side-stack");
  new ResizeObserver(() => panel.querySelector(".field:focus-within")?.scrollIntoView({ block: "nearest" })).observe(panel);
  on("tab", (key) => tabs.open(key));
  on("opened", () => tabs.open("steps"));
}

async function start() {
  const [schema, state] = await Promise.all([get("schema"), get("state")]);
  Object.assign(app, { schema, state });
  for (const part of [startMap, startSidelined, startLegend, startBackgrounds, startBar, startWelcome, startResults, startPicking, startInspector, startUploads]) part();
  await accept(state);
  for (const part of [restoreView, startSide, startRun, startTools, startWatching]) part();
  on("file", () => readingError() && openColumns());
  // Leaving a field sends what was typed in it.
  addEventListener("beforeunload", () => document.activeElement?.blur());
}

whileBusy("Opening…", start).then(() => document.body.setAttribute("aria-busy", false));
