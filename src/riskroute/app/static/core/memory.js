// What the browser keeps of the view, for each folder. Without storage, it is only forgotten.

import { app } from "./store.js";

const key = (name) => `riskroute:${app.state.folder}:${name}`;

export function recall(name) {
  try {
    return JSON.parse(localStorage.getItem(key(name)));
  } catch {
    return null;
  }
}

export function remember(name, value) {
  try {
    localStorage.setItem(key(name), JSON.stringify(value));
  } catch {
    // Storage is full or switched off.
  }
}
