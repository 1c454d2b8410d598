// Passing messages over the map.

import { Refusal } from "./api.js";
import { byId, h, iconButton } from "./dom.js";

const SHOWN_MS = 6000, MOST_SHOWN = 3;

// A bad one stays until it is dismissed, and a busy one until its caller removes it.
export function toast(text, look = "plain") {
  const shelf = byId("toasts");
  const node = h(`div.toast.${look}`, { role: look === "bad" ? "alert" : null }, look === "busy" && h("i.spinner"), h("p", text));
  if (look !== "busy") node.append(iconButton("close", "Dismiss", () => node.remove()));
  if (look === "plain") setTimeout(() => node.remove(), SHOWN_MS + 30 * text.length);
  for (const old of [...shelf.children]) if (old.textContent === text) old.remove();
  shelf.append(node);
  if (shelf.children.length > MOST_SHOWN) shelf.firstChild.remove();
  return node;
}

export async function whileBusy(text, work) {
  byId("toasts").querySelectorAll(".toast:not(.busy)").forEach((old) => old.remove());
  const shown = toast(text, "busy");
  try {
    return await work();
  } finally {
    shown.remove();
  }
}

// A refusal that no field or dialog has caught is shown here, so that none passes in silence.
addEventListener("unhandledrejection", (event) => {
  const isRefusal = event.reason instanceof Refusal;
  if (isRefusal) event.preventDefault();
  toast(isRefusal ? event.reason.message : `The page went wrong (${event.reason}). Reload it: the job is kept.`, "bad");
});
