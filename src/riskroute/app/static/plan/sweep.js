// The sweep: one plan for each value of a limit or a cost.

import { Refusal, get } from "../core/api.js";
import { button, fill, h, live } from "../core/dom.js";
import { app, setting } from "../core/store.js";
import { amount, duration, sentence } from "../core/words.js";
import { control } from "../forms/field.js";
import { exportFile } from "./download.js";
import { searchSeconds } from "./run.js";
import { command, job } from "./watch.js";

const asked = { vary: "drones", values: "1..4", drone_type: null };

const variable = (name) => app.schema.sweep.find((own) => own.name === name);

function table({ vary, rows }) {
  const columns = [
    [variable(vary).label, "value", amount], ["Value", "expected_value", amount], ["Gain", "gain", amount], ["Sites", "sites", amount],
    ...rows.some(({ hectares }) => hectares) ? [["ha", "hectares", amount]] : [],
    ["Flights", "flights", amount], ["Crew", "crew_minutes", duration],
  ];
  return h("table.plain", { "aria-label": "The sweep" },
    h("thead", h("tr", columns.map(([title]) => h("th", { scope: "col" }, title)))),
    h("tbody", rows.map((row) => h("tr", columns.map(([, key, words]) => h("td", row[key] == null ? "" : words(row[key])))))));
}

async function showLast(node) {
  const found = await get("sweep").catch((error) => (error.status === 404 ? null : Promise.reject(error)));
  if (!found?.rows.length) return fill(node, h("p.empty", "What would another drone, battery or hour buy? A sweep plans the job once for each value."));
  fill(node,
    found.stale && h("p.note", "The job has changed since this sweep."),
    h("div.pair",
      h("div", table(found), button("Download the table", () => exportFile("sweep"), { look: "link" })),
      h("img", { src: found.plot, alt: "The table's figures as a plot" })),
    found.notes.map((note) => h("p.help", sentence(note))));
}

export function sweepTab() {
  const fault = h("p.fault", { role: "alert" }), own = (field) => control(field, { read: () => asked[field.key], write: (value) => (asked[field.key] = value) });
  const onsubmit = async (event) => {
    event.preventDefault();
    fault.textContent = "";
    try {
      await command("sweep", { ...asked, drone_type: variable(asked.vary)?.of_drones ? asked.drone_type : null, seconds: searchSeconds() });
    } catch (error) {
      if (!(error instanceof Refusal)) throw error;
      fault.textContent = sentence(error.message);
    }
  };
  const types = () => setting("drones").map(({ name }) => ({ value: name, label: name }));
  const choices = app.schema.sweep.map(({ name, label, unit }) => ({ value: name, label: unit && unit !== "value" ? `${label} (${unit})` : label }));
  const form = h("form", { onsubmit },
    own({ key: "vary", label: "Vary", choices, isNeeded: true }),
    own({ key: "values", label: "Values", type: "text", help: "Such as 1..6, or 10..40:5, or 1,2,5" }),
    live("div", types, () => types().length > 1 && own({ key: "drone_type", label: "Drone type", choices: types(), default: "all" })),
    button("Run the sweep", null, { look: "primary", type: "submit" }),
    fault);
  const isRunning = () => job.running && job.kind === "sweep";
  const outcome = live("div.outcome", () => [isRunning(), job.id, app.state.revision], () => {
    if (isRunning()) return h("p.empty", h("i.spinner"), "Planning each case…");
    if (job.kind === "sweep" && job.error) return h("p.note.bad", { role: "alert" }, sentence(job.error.message));
    const node = h("div.found");
    showLast(node);
    return node;
  });
  return h("div.sweep", form, outcome);
}
