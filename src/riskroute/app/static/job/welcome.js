// What an empty job shows over the map.

import { button, byId, fill, h } from "../core/dom.js";
import { icon } from "../core/icons.js";
import { app, on } from "../core/store.js";
import { startTool } from "../chart/tools.js";
import { openFolder } from "../files/open.js";
import { chooseFiles, upload } from "../files/upload.js";

async function tryExample() {
  const name = "made-up-sites.csv", file = await (await fetch(`/static/${name}`)).blob();
  await upload([[name, file]], "sites");
}

export function startWelcome() {
  const card = byId("welcome");
  fill(card,
    icon("upload"),
    h("h2", "Drop a file of sites here"),
    h("p", "A spreadsheet with coordinates, or a GIS file: CSV, Excel, KML, GeoJSON, GPX, Shapefile, GeoPackage. A saved scenario or plan opens too."),
    h("div.actions", button("Choose a file", () => chooseFiles(), { look: "primary" }), button("Browse this folder", openFolder)),
    h("p.other", "No file? ", button("Draw on the map", () => startTool("site"), { look: "link" }), " or ", button("try made-up sites", tryExample, { look: "link" })),
    h("p.help", "Your files stay on this computer. Only the background map comes from the internet."));
  on("state", () => {
    const { needs, files } = app.state, { bases, zones, launch_points: launches } = app.features;
    card.hidden = needs !== "sites" || [files, bases, zones, launches].some(({ length }) => length);
  });
}
