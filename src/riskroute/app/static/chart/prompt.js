// The strip under the toolbar that says what a click on the map will do.

import { byId, fill, h, keepingFocus } from "../core/dom.js";

export function prompt(text, ...actions) {
  const node = byId("prompt");
  node.hidden = !text;
  keepingFocus(node, () => fill(node, text && [h("p", { role: "status" }, text), h("div.actions", actions)]));
}
