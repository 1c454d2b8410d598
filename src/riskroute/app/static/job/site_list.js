// The tab that lists the sites, a page at a time, so that its cost does not grow with the job.

import { Refusal } from "../core/api.js";
import { button, h, iconButton, live, options, searchBox } from "../core/dom.js";
import { app } from "../core/store.js";
import { sentence } from "../core/words.js";
import { goTo } from "../chart/picking.js";
import { openManySites } from "./many_sites.js";
import { changeSites } from "./things.js";

const PAGE_ROWS = 50;
const KINDS = {
  all: { label: "All", holds: () => true },
  required: { label: "Required", holds: (sites, row) => sites.required[row] },
  open: { label: "Not done", holds: (sites, row) => !sites.done[row] },
  done: { label: "Done", holds: (sites, row) => sites.done[row] },
  edited: { label: "Changed", holds: (sites, row) => sites.edited[row] },
};

const view = { text: "", kind: "all", page: 0 };

function listed() {
  const { sites } = app.features, text = view.text.trim().toLowerCase(), { holds } = KINDS[view.kind];
  return sites.ids.filter((id, row) => holds(sites, row) && id.toLowerCase().includes(text));
}

function siteRow(id) {
  const fault = h("p.fault", { "aria-live": "polite" });
  let refusal = null;
  const cell = (key, name, more) => {
    const input = h("input", { ...more, "aria-label": name }), held = more.type === "checkbox" ? "checked" : "value";
    input.oninput = () => (input.isTyped = true);
    input.onchange = async () => {
      try {
        await changeSites(`Change ${id}`, [id], { [key]: input[held] === "" ? null : input[held] });
        refusal = null;
      } catch (error) {
        if (!(error instanceof Refusal)) throw error;
        refusal = error.fault;
      }
      input.ariaInvalid = input.isTyped = Boolean(refusal) && held === "value";
      node.refresh();
    };
    return Object.assign(input, { refresh: () => input.isTyped || (input[held] = app.features.sites[key][app.siteRows.get(id)] ?? "") });
  };
  const inputs = [
    cell("value", `Value of ${id}`, { type: "text", inputMode: "decimal", autocomplete: "off" }),
    cell("required", `${id} is required`, { type: "checkbox" }),
    cell("done", `${id} is done`, { type: "checkbox" }),
  ];
  const name = h("th", { scope: "row" }, button(id, () => goTo("sites", id), { look: "link", title: "Show it on the map" }), fault);
  const node = h("tr.live", name, inputs.map((input) => h("td", input)));
  node.refresh = () => {
    inputs.forEach((input) => input.refresh());
    const shown = refusal ?? (app.state.error?.site === id && app.state.error);
    fault.textContent = shown ? sentence(shown.message) : "";
    node.classList.toggle("refused", Boolean(refusal));
  };
  node.refresh();
  return node;
}

export function siteListTab() {
  let ids, shown;
  const turn = (change) => {
    Object.assign(view, change);
    table.refresh();
    pager.refresh();
    table.scrollTop = 0;
  };
  const pick = () => {
    ids = listed();
    view.page = Math.max(0, Math.min(view.page, Math.ceil(ids.length / PAGE_ROWS) - 1));
    return (shown = ids.slice(view.page * PAGE_ROWS, (view.page + 1) * PAGE_ROWS));
  };
  const table = live("div.site-table", () => [pick(), app.siteRows.size], () => (shown.length
    ? h("table", h("thead", h("tr", ["Site", "Value", "Required", "Done"].map((title) => h("th", { scope: "col" }, title)))), h("tbody", shown.map(siteRow)))
    : h("p.empty", app.siteRows.size ? "No site matches." : "No sites yet. Drop a file, or draw them on the map.")));
  const pager = live("div.pager", () => [view.page, ids.length], () => {
    const first = view.page * PAGE_ROWS, last = first + shown.length, words = (number) => number.toLocaleString("en");
    const step = (symbol, name, by, disabled) => Object.assign(iconButton(symbol, name, () => turn({ page: view.page + by })), { disabled });
    return ids.length > 0 && [
      button(`Change all ${words(ids.length)}`, () => openManySites(ids), { look: "small" }),
      h("span", { role: "status" }, `${words(first + 1)}–${words(last)}`),
      step("left", "Previous page", -1, first === 0),
      step("right", "Next page", 1, last === ids.length),
    ];
  });
  const choices = Object.entries(KINDS).map(([value, { label }]) => ({ value, label }));
  const kinds = h("select", { "aria-label": "Show", onchange: () => turn({ kind: kinds.value, page: 0 }) }, options(choices));
  kinds.value = view.kind;
  const find = searchBox("Find a site", (text) => turn({ text, page: 0 }), { value: view.text });
  return h("div.site-list", h("div.finder", find, kinds), table, pager);
}
