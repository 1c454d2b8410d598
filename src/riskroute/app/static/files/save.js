// The dialog that saves the job as a folder which the command can read.

import { openDialog } from "../core/dialog.js";
import { button, h, newId } from "../core/dom.js";
import { recall, remember } from "../core/memory.js";
import { app, change } from "../core/store.js";

export function openSave() {
  const dialog = openDialog("Save"), id = newId();
  const name = h("input", { id, type: "text", autofocus: true, required: true, autocomplete: "off", value: recall("saved as") ?? "my-job" });
  const save = (overwrite) => dialog.attempt(async () => {
    try {
      const { saved_to: folder, command } = await change("save", { name: name.value.trim(), overwrite });
      remember("saved as", name.value.trim());
      dialog.show(
        [h("p.note.good", { role: "status" }, `Saved in ${folder}.`), h("p.help", "Open it here later, or plan it from the command line:"), h("pre", command)],
        button("Done", dialog.close, { look: "primary" }),
      );
    } catch (error) {
      if (!error.fault?.exists || overwrite) throw error;
      dialog.show(
        h("p.note", { role: "alert" }, `“${name.value.trim()}” is there already. Replace its scenario and plan?`),
        [button("Replace", () => save(true), { look: "danger" }), button("Choose another name", ask, { look: "primary" })],
      );
    }
  });
  const onsubmit = (event) => {
    event.preventDefault();
    save(false);
  };
  const form = h("form.field", { onsubmit }, h("label", { htmlFor: id }, "Folder name"), name,
    h("p.help", `A folder in ${app.state.folder}, with the scenario, its files and the plan.`));
  const ask = () => {
    dialog.show(form, [button("Cancel", dialog.close), button("Save", () => form.requestSubmit(), { look: "primary" })]);
    name.select();
  };
  ask();
}
