// Small builders. Strings always become text nodes, never markup.

import { icon } from "./icons.js";

export const byId = (id) => document.getElementById(id);

let serial = 0;
export const newId = () => `id-${++serial}`;

const present = (children) => children.flat(Infinity).filter((child) => child || child === 0);

// h("p.note.bad", {role: "alert"}, "text"): the properties may be left out, and so may any child.
export function h(name, ...children) {
  const [tag, ...classes] = name.split(".");
  const properties = children[0]?.constructor === Object ? children.shift() : {};
  const node = riskmap.element(tag, {}, ...present(children));
  for (const [key, value] of Object.entries(properties)) {
    if (value == null) continue;
    if (key.includes("-")) node.setAttribute(key, value);
    else node[key] = value;
  }
  node.classList.add(...classes);
  return node;
}

export const fill = (node, ...children) => node.replaceChildren(...present(children));

export function button(label, onclick, { look = "plain", symbol, ...more } = {}) {
  return h(`button.btn.${look}`, { type: "button", onclick, ...more }, symbol && icon(symbol), label && h("span", label));
}

export const iconButton = (symbol, name, onclick) => button("", onclick, { symbol, look: "quiet.square", title: name, "aria-label": name });

export const fold = (title, open, ...children) => h("details.fold", { open }, h("summary", title), ...children);

export const searchBox = (name, onText, more) =>
  h("input", { type: "search", placeholder: name, "aria-label": name, oninput: ({ target }) => onText(target.value), ...more });

export const options = (choices) => choices.map(({ value, label }) => h("option", { value }, label));

// A piece of the page that follows the job. It is built again only when its `shape` changes, so
// that typing, focus and open folds survive other changes.
export function live(name, shape, build) {
  const node = h(`${name}.live`);
  let built;
  node.refresh = () => {
    const now = JSON.stringify([shape()]);
    if (now === built) return;
    built = now;
    keepingFocus(node, () => fill(node, build()));
  };
  node.refresh();
  return node;
}

export function refreshAll() {
  for (const node of document.querySelectorAll(".live")) if (node.isConnected) node.refresh();
}

export function keepingFocus(node, rebuild) {
  const controls = () => [...node.querySelectorAll("button, input, select, summary, a")];
  const place = controls().indexOf(document.activeElement);
  rebuild();
  if (place < 0) return;
  const now = controls();
  now[Math.min(place, now.length - 1)]?.focus({ preventScroll: true });
}

export const isTyping = ({ target }) => target.matches?.("textarea, select, input:not([type=checkbox], [type=radio], [type=file])");
