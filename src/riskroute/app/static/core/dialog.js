// Modal dialogs, which exist only while they are open.

import { Refusal } from "./api.js";
import { fill, h, iconButton, newId } from "./dom.js";
import { sentence } from "./words.js";

export function openDialog(title, look = "narrow") {
  const id = newId(), body = h("div.dialog-body"), foot = h("footer"), fault = h("p.note.bad", { role: "alert" });
  const node = h(
    `dialog.${look}`, { "aria-labelledby": id, onclose: () => node.remove() },
    h("header", h("h2", { id }, title), iconButton("close", "Close", () => node.close())), body, fault, foot,
  );
  document.body.append(node);
  node.showModal();
  return {
    close: () => node.close(),
    closed: new Promise((done) => node.addEventListener("close", done)),
    show(content, actions = []) {
      fill(body, content);
      fill(foot, actions);
      (body.querySelector("[autofocus]") ?? foot.querySelector(".primary"))?.focus();
    },
    // Runs one thing at a time, and shows a refusal in the dialog.
    async attempt(work) {
      if (node.ariaBusy === "true") return;
      fault.textContent = "";
      node.ariaBusy = true;
      try {
        await work();
      } catch (error) {
        if (!(error instanceof Refusal)) throw error;
        fault.textContent = sentence(error.message);
      } finally {
        node.ariaBusy = false;
      }
    },
  };
}
