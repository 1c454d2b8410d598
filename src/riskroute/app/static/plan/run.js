// The foot of the side pane: Plan, the search's progress, and the plan's figures.

import { button, byId, fill, h, live, options } from "../core/dom.js";
import { recall, remember } from "../core/memory.js";
import { app, inTurn, on, select } from "../core/store.js";
import { amount, counted, duration, wholeMinutes } from "../core/words.js";
import { startTool } from "../chart/tools.js";
import { showRoutes } from "../chart/view.js";
import { reveal } from "../forms/field.js";
import { awaitsDrone, errorNote, faultNotes } from "../job/faults.js";
import { dronesHaveLimits } from "../job/steps.js";
import { openDownload } from "./download.js";
import { command, job } from "./watch.js";

const SEARCH_TIMES = [["", "Auto"], [2, "2 s"], [10, "10 s"], [60, "1 min"], [600, "10 min"]];
const NEXT = { sites: "Add some sites to begin.", base: "Next, place the base on the map." };

export const searchSeconds = () => Number(recall("seconds")) || null;

// Plan and Stop take each other's place, so a double click must not press both.
const singly = (work) => (event) => event.detail < 2 && work();

// `better` is the sign of a change for the better.
function figure(title, words, change, better, changeWords = amount) {
  const size = change == null ? null : changeWords(Math.abs(change)), isSame = !change || parseFloat(size) === 0;
  const look = isSame || !better ? "" : change * better > 0 ? ".better" : ".worse";
  return h("div", h("dt", title), h("dd", words),
    size && h(`dd.change${look}`, { title: "Against the plan before" }, isSame ? "same" : `${change > 0 ? "+" : "−"}${size}`));
}

function figures({ value, flights, minutes, crew_minutes: crewMinutes, sites, hectares, change, stale }) {
  // The change is that between the figures as they are shown.
  const time = (title, now, by) => figure(title, duration(now), by && wholeMinutes(now) - wholeMinutes(now - by), 0, duration);
  const last = () => {
    if (app.plan.launches.length) return time("Crew", crewMinutes, change?.crew_minutes);
    return hectares ? figure("Hectares", amount(hectares), change?.hectares, 1) : figure("Sites", amount(sites), change?.sites, 1);
  };
  return h(stale ? "dl.figures.stale" : "dl.figures", { "aria-label": "The plan's figures" },
    figure("Value", amount(value), change?.value, 1),
    figure("Flights", amount(flights), change?.flights, 0),
    time("Flying", minutes, change?.minutes),
    last());
}

async function plan(fresh) {
  await inTurn(() => {}); // what was typed last may yet be refused
  const refused = document.querySelector("#side .refused");
  if (refused) return reveal(refused);
  startTool("select");
  select(null);
  return command("plan", { seconds: searchSeconds(), fresh });
}

function searchTime() {
  const choice = h("select", { onchange: () => remember("seconds", choice.value) }, options(SEARCH_TIMES.map(([value, label]) => ({ value, label }))));
  choice.value = searchSeconds() ?? "";
  return h("label.inline", "Search time", choice);
}

function nextStep() {
  const { needs, error, plan: last } = app.state;
  if (awaitsDrone()) return NEXT[needs] ?? "Next, choose a drone model: mapping needs its camera.";
  return !error && (NEXT[needs] ?? (!last && !dronesHaveLimits() && "Choose a drone model, or flights will have no limit."));
}

function idle() {
  const { plan: last, ready, error } = app.state, isCurrent = last && !last.stale, canFly = isCurrent && last.flights > 0;
  const start = button("Plan", singly(() => plan(false)), {
    look: canFly ? "large" : "large.primary", symbol: "play", disabled: !ready, title: last ? "Starts from the last plan" : null,
  });
  return [
    job.error && job.kind === "plan" && !error && errorNote(job.error),
    last?.stale && h("p.note", { role: "status" }, h("b", "Out of date."), " The job has changed; plan again."),
    isCurrent && last.violations.length > 0 && h("p.note.bad", { role: "alert" }, "This plan breaks a rule: see Notes."),
    isCurrent && !canFly && h("p.note", { role: "status" }, h("b", "No flights."), " The Skipped tab says why."),
    last && figures(last),
    nextStep() && h("p.help", { role: "status" }, nextStep()),
    h("div.go", start, last && button("Download missions", openDownload, { look: canFly ? "large.primary" : "large" })),
    ready && h("div.fine", searchTime(), last && button("Start afresh", () => plan(true), { look: "link", title: "Search without the last plan" })),
  ];
}

function stageWords({ kind, stage, compiling }) {
  if (stage === "stopping") return "Finishing…";
  if (compiling) return "Compiling for this computer. This happens once, and can take a minute.";
  if (kind === "sweep") return "Planning each case…";
  return stage === "searching" ? "Improving the routes…" : "Preparing…";
}

function busy() {
  const stage = h("p", { role: "status" }), clock = h("small"), bar = h("progress", { max: 1, "aria-label": "Progress" }), best = h("div");
  const stop = button("Stop", singly(() => command("stop")), { look: "large", symbol: "stop", title: "Keep the best so far" });
  const node = h("div.progress", best, h("div.stage", stage, clock), bar, h("div.go", stop));
  node.update = () => {
    if (stage.textContent !== stageWords(job)) stage.textContent = stageWords(job);
    clock.textContent = `${Math.floor(job.seconds ?? 0)} s`;
    if (job.fraction == null) bar.removeAttribute("value");
    else bar.value = job.fraction;
    fill(best, job.kind === "plan" && job.value != null && h("dl.figures",
      figure("Best value so far", amount(job.value)), job.flights != null && figure("Flights", amount(job.flights))));
  };
  node.update();
  return node;
}

export function startRun() {
  const shape = () => (job.running ? job.id : [app.state.plan, nextStep(), app.state.ready, app.state.error, job.error]);
  const body = live("div", shape, () => (job.running ? busy() : idle()));
  const spoken = h("p.spoken", { role: "status" });
  fill(byId("run"), faultNotes(), body, spoken);
  on("job", ({ hasEnded }) => {
    body.refresh();
    body.firstChild?.update?.();
    if (!hasEnded) return;
    showRoutes(null);
    const last = job.kind === "plan" && !job.error && app.state.plan;
    spoken.textContent = last ? `The plan is ready, with ${counted(last.flights, "flight")}.` : "";
  });
  on("drawing", () => (spoken.textContent = ""));
  on("routes", showRoutes);
}
