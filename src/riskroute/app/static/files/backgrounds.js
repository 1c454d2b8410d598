// The user's own backgrounds: tiles or a raster in the folder, or a tile server's address.

import { openDialog } from "../core/dialog.js";
import { button, h, iconButton, live, newId } from "../core/dom.js";
import { icon } from "../core/icons.js";
import { remember } from "../core/memory.js";
import { app, change, on } from "../core/store.js";
import { chosenBackground, map } from "../chart/view.js";
import { fileList } from "./open.js";
import { chooseFiles } from "./upload.js";

export function startBackgrounds() {
  const ids = () => new Set(app.state.backgrounds.map(({ id }) => id));
  let known = ids();
  on("state", () => {
    const now = ids();
    for (const id of [...known].filter((own) => !now.has(own))) {
      map.removeBackground(id);
      map.setBackground(chosenBackground());
    }
    for (const own of app.state.backgrounds.filter(({ id }) => !known.has(id))) {
      remember("background", own.id);
      // The browser lets the page fetch only from hosts that were named when it loaded.
      if (own.host) location.reload();
      else showOwn(own);
    }
    known = now;
  });
}

function showOwn(own) {
  if (own.bounds && app.state.needs === "sites") map.leaflet.fitBounds(own.bounds, { animate: false });
  map.addBackground(own);
}

function addressForm(add) {
  const id = newId(), placeholder = "https://tiles.example.org/{z}/{x}/{y}.png";
  const input = h("input", { id, type: "text", required: true, placeholder, autocomplete: "off", spellcheck: false });
  const onsubmit = (event) => {
    event.preventDefault();
    add({ url: input.value.trim() });
  };
  return h("form.field", { onsubmit },
    h("label", { htmlFor: id }, "Or a tile server's address"),
    h("div.beside", input, button("Add", null, { type: "submit" })),
    h("p.help", "That server learns which area you look at."));
}

export function openBackgrounds() {
  const dialog = openDialog("Your own background map", "medium");
  const add = (source) => dialog.attempt(async () => {
    await change("backgrounds", source);
    dialog.close();
  });
  const elsewhere = () => {
    dialog.close();
    chooseFiles("background");
  };
  const row = ({ name, path, url }) => h("li.thing", icon("layers"), h("span.name", name),
    iconButton("close", `Remove ${name}`, () => dialog.attempt(() => change("backgrounds", { ...path ? { path } : { url }, remove: true }))));
  return dialog.attempt(async () => dialog.show([
    h("p", "A GeoTIFF, an MBTiles file or a folder of tiles works with no network. The layers button on the map switches between backgrounds."),
    live("ul.things", () => app.state.backgrounds, () => app.state.backgrounds.map(row)),
    await fileList({ raster: "Raster", tiles: "Tiles" }, (path) => add({ path })),
    addressForm(add),
  ], [button("From elsewhere on this computer…", elsewhere), button("Close", dialog.close)]));
}
