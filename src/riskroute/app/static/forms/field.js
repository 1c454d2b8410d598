// One labelled control for a field of the schema, with its unit, help and error.

import { Refusal } from "../core/api.js";
import { fill, h, newId, options } from "../core/dom.js";
import { app, on } from "../core/store.js";
import { capital, positionWords, readPosition, sentence } from "../core/words.js";

function asText(field, value) {
  if (value == null) return "";
  if (field.type === "point") return positionWords(value);
  if (Array.isArray(value)) return value.join(`${separator(field)} `);
  return typeof value === "object" ? Object.entries(value).map((pair) => pair.join("=")).join(", ") : String(value);
}

// A condition on a column may itself hold commas.
const separator = (field) => (field.key === "where" ? ";" : ",");

function asValue(field, input) {
  if (field.type === "switch") return input.checked;
  const text = input.tagName === "SELECT" ? input.value : input.value.trim();
  if (!text) return null;
  if (field.type === "point") return readPosition(text, app.state.geographic);
  return field.many ? text.split(separator(field)).map((part) => part.trim()).filter(Boolean) : text;
}

function inputFor(field, hasChoices) {
  if (hasChoices) return h("select");
  const type = { switch: "checkbox", date: "date", time: "time" }[field.type] ?? "text";
  const inputMode = { number: "decimal", integer: "numeric" }[field.type];
  return h("input", { type, inputMode, autocomplete: "off", spellcheck: false });
}

function offer(select, choices, unset, text) {
  const all = unset === null ? [...choices] : [{ value: "", label: capital(unset || "default") }, ...choices];
  if (!all.some(({ value }) => String(value) === text)) all.push({ value: text, label: text }); // such as a lost column
  const offered = JSON.stringify(all);
  if (select.offered !== offered) fill(select, options(all));
  select.offered = offered;
}

// The help also serves the command line, where it has to list the choices, and follows its rival.
const helpOf = ({ help, choices }) => (choices ? help.replace(/: .*/, "") : help).replace(/^or: /, "");
const defaultOf = (field) => field.default || (/^(limit|most)/.test(field.help) ? "no limit" : "");

// `source` has read() and write(value), and perhaps unset(), choices(), faults() and a path.
export function control(field, source) {
  const id = newId(), isSwitch = field.type === "switch";
  const choices = source.choices ?? (field.choices && (() => field.choices));
  const input = Object.assign(inputFor(field, choices), { id });
  const help = h("p.help", { id: `${id}-help` }, field.help && sentence(helpOf(field)));
  const fault = h("p.fault", { id: `${id}-fault`, "aria-live": "polite" });
  const unit = field.unit && field.unit !== "value" && h("span.unit", { id: `${id}-unit` }, field.unit);
  const label = h("label", { htmlFor: id }, field.label);
  const node = h(`div.field.live.is-${choices ? "choice" : field.type}`, isSwitch ? [input, label] : [label, h("div.entry", input, unit)], help, fault);
  input.setAttribute("aria-describedby", [unit, help, fault].filter(Boolean).map((part) => part.id).join(" "));
  if (field.allowed && !choices && !isSwitch) input.title = capital(field.allowed);
  if (source.path) node.dataset.field = source.path;

  // What was typed stays until the server takes it, or Escape gives it up.
  let isTyped = false, refusal = null, writes = 0;
  node.refresh = () => {
    const value = source.read(), unset = source.unset?.() ?? defaultOf(field);
    if (choices) offer(input, choices(), field.isNeeded ? null : unset, asText(field, value));
    else input.placeholder = unset;
    if (!isTyped && isSwitch) input.checked = Boolean(value);
    else if (!isTyped && input.value !== asText(field, value)) input.value = asText(field, value);
    const { error, warning } = source.faults?.() ?? {}, shown = refusal ?? error ?? warning;
    fault.textContent = shown ? sentence(shown.message) : "";
    fault.classList.toggle("mild", shown === warning);
    input.ariaInvalid = Boolean(refusal ?? error);
    node.classList.toggle("refused", Boolean(refusal));
  };
  node.giveUp = () => {
    [isTyped, refusal] = [false, null];
    node.refresh();
  };
  input.oninput = () => {
    isTyped = true;
    writes += 1;
  };
  input.onchange = async () => {
    const own = ++writes;
    try {
      await source.write(asValue(field, input));
      refusal = null;
    } catch (error) {
      if (!(error instanceof Refusal)) throw error;
      refusal = error.fault;
    }
    if (own === writes) isTyped = Boolean(refusal);
    node.refresh();
    if (refusal && node.parentElement?.contains(document.activeElement)) node.scrollIntoView({ block: "nearest" });
  };
  input.onkeydown = (event) => {
    if (event.key !== "Escape" || !isTyped) return;
    event.preventDefault();
    event.stopPropagation();
    node.giveUp();
  };
  node.refresh();
  return node;
}

// What one job refused must not hold up the next.
on("opened", () => document.querySelectorAll(".field.refused").forEach((node) => node.giveUp()));

export function reveal(node) {
  for (let fold = node.closest("details"); fold; fold = fold.parentElement.closest("details")) fold.open = true;
  node.scrollIntoView({ block: "center" });
  node.querySelector("input, select, button")?.focus({ preventScroll: true });
}

// Controls whose values stay in the page until a button sends them.
export function localControls(fields, values) {
  return fields.map((field) => control(field, { read: () => values[field.key], write: (value) => (values[field.key] = value) }));
}
