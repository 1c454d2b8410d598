// The dialog that changes all listed sites at once.

import { openDialog } from "../core/dialog.js";
import { button, h } from "../core/dom.js";
import { counted } from "../core/words.js";
import { localControls } from "../forms/field.js";
import { changeSites } from "./things.js";

const YES_OR_NO = [{ value: "yes", label: "Yes" }, { value: "no", label: "No" }];
const FIELDS = [
  { key: "value", label: "Value", type: "number" },
  { key: "required", label: "Required", choices: YES_OR_NO },
  { key: "done", label: "Done", choices: YES_OR_NO },
].map((field) => ({ ...field, default: "as it is" }));

export function openManySites(ids) {
  const title = `Change ${counted(ids.length, "site")}`, dialog = openDialog(title), values = {};
  const apply = () => dialog.attempt(async () => {
    const given = FIELDS.filter(({ key }) => values[key] != null).map(({ key, choices }) => [key, choices ? values[key] === "yes" : values[key]]);
    if (given.length) await changeSites(title, ids, Object.fromEntries(given));
    dialog.close();
  });
  dialog.show(h("div.grid.thirds", localControls(FIELDS, values)), [button("Cancel", dialog.close), button("Apply", apply, { look: "primary" })]);
}
