// The page's copy of the job. The server holds the job itself, so a reload loses nothing.

import { get, post } from "./api.js";
import { refreshAll } from "./dom.js";
import { toast } from "./toasts.js";

export const app = {
  schema: null,
  state: null,
  features: null, // what can be edited
  siteRows: new Map(), // a site's id -> its row in features.sites
  plan: null, // the last plan's data for the panels, even if it is out of date
  selection: null,
};

const listeners = {};
export const on = (topic, listener) => (listeners[topic] ??= []).push(listener);
export const emit = (topic, detail) => listeners[topic]?.forEach((listener) => listener(detail));

export const setting = (path) => path.split(".").reduce((within, key) => within?.[key], app.state.settings);

export function select(selection) {
  app.selection = selection;
  emit("selection");
}

let turn = Promise.resolve(), waiting = 0;

// Changes go one at a time, in the order in which they were asked for.
export async function inTurn(work) {
  const count = (step) => document.body.setAttribute("aria-busy", (waiting += step) > 0);
  count(1);
  const result = turn.then(work).finally(() => count(-1));
  turn = result.catch(() => {});
  return await result; // a promise of its own, so that a refusal which nobody catches is noticed
}

export async function accept(state) {
  const isNew = !app.features || state.revision !== app.state?.revision || state.plan?.id !== app.state.plan?.id;
  const wantsOldPlan = isNew && state.plan?.stale && state.plan.id !== app.plan?.id;
  const [features, drawing, oldPlan] = isNew ? await Promise.all([get("features"), get("map"), wantsOldPlan && get("plan")]) : [];
  app.state = state;
  if (isNew) {
    app.features = features;
    app.siteRows = new Map(features.sites.ids.map((id, row) => [id, row]));
    emit("drawing", { drawing, oldPlan });
  }
  emit("state");
  refreshAll();
  state.notices?.forEach((notice) => toast(notice));
  return state;
}

export const reload = () => inTurn(async () => accept(await get("state")));
export const change = (path, body) => inTurn(async () => accept(await post(path, body)));
export const edit = (label, ...edits) => change("edit", { label, edits });
export const set = (field, value) => edit(undefined, { op: "set", field, value });
