// @ts-check
// A field on the page. Dates, files and faults are worded here, since the browser would use its own language.

import { h } from "../dom.js";
import * as f from "../format.js";
import { readDay, today } from "../ui/days.js";
import { t } from "../words.js";

/**
 * @import { Field } from "./fields.js"
 *
 * @typedef {object} Control
 * @property {Field} field
 * @property {HTMLElement} element
 * @property {HTMLInputElement} input
 * @property {() => any} value Undefined if it is empty or cannot be read.
 * @property {() => boolean} isEmpty
 * @property {(value: unknown) => void} set Fills it in, as typing would.
 * @property {(text: string | null) => void} mark Shows a fault, or with null clears it.
 */

let count = 0;

/** @type {(field: Field, value: unknown) => string} */
const written = ({ kind }, value) => (value == null ? "" : (kind.write?.(value) ?? String(value)));

/** @type {(field: Field, shared: object) => HTMLInputElement} */
function inputOf(field, shared) {
  const { kind, options, value, example } = field;
  if (options) {
    return h(
      "select",
      shared,
      options.map(([each, text]) => h("option", { value: each, selected: each === String(value) }, text)),
    );
  }
  if (kind.control === "ticked") return h("input", { ...shared, type: "checkbox", checked: Boolean(value) });
  if (kind.control === "file") return h("input", { ...shared, type: "file", title: "" });
  if (kind.control === "lines") return h("textarea", { ...shared, rows: 4, placeholder: example }, value);
  const placeholder = kind.control === "day" ? t("dayShape") : example && t("example", example);
  const type = kind.control === "hidden" ? "hidden" : "text";
  return h("input", {
    ...shared,
    type,
    inputmode: kind.keys,
    autocomplete: "off",
    placeholder,
    value: written(field, value),
  });
}

/** @type {(input: HTMLInputElement, set: (day: string) => void) => HTMLElement} */
function withCalendar(input, set) {
  /** @param {Event} picked */
  function onchange(picked) {
    picked.stopPropagation();
    if (picker.value) set(picker.value);
    input.focus();
  }
  const oninput = (/** @type {Event} */ typed) => typed.stopPropagation();
  const picker = h("input", { type: "date", tabindex: -1, "aria-hidden": "true", onchange, oninput });
  const onclick = () => ((picker.value = readDay(input.value) ?? today()), picker.showPicker());
  input.addEventListener("blur", () => readDay(input.value) && (input.value = f.day(readDay(input.value))));
  return h(
    "span.day",
    {},
    input,
    picker,
    h("button.calendar", { type: "button", tabindex: -1, "aria-label": t("calendar"), onclick }),
  );
}

/** @param {HTMLInputElement} input */
function dropZone(input) {
  const name = h("span", { "aria-hidden": "true" }, t("chooseFile"));
  input.addEventListener("input", () => (name.textContent = input.files?.[0]?.name ?? t("chooseFile")));
  return h("span.drop", {}, input, name);
}

/** @type {(field: Field) => Control} */
export function control(field) {
  const [id, { kind }] = [`field-${++count}`, field];
  const input = inputOf(field, {
    id,
    name: field.name,
    "aria-required": field.required === true && "true",
    "aria-describedby": `${id}-note`,
  });
  const [fault, help] = [h("span.fault"), field.help && h("span.help", {}, t(field.help))];
  /** @param {unknown} value */
  function set(value) {
    input.value = written(field, value);
    for (const name of ["input", "change"]) input.dispatchEvent(new Event(name, { bubbles: true }));
  }
  /** @param {string | null} text */
  function mark(text) {
    fault.textContent = text;
    input.ariaInvalid = text === null ? null : "true";
  }
  const isEmpty = () => kind.control !== "ticked" && !input.value.trim();
  function value() {
    if (kind.control === "ticked") return input.checked;
    if (kind.control === "file") return input.files?.[0];
    return isEmpty() ? undefined : (kind.read ?? String)(input.value.trim());
  }
  input.addEventListener("input", () => mark(null));
  const label = h(
    `label.${field.required === true ? "required" : ""}`,
    { for: id },
    field.text ?? t(field.label ?? field.name),
  );
  const box = kind.control === "day" ? withCalendar(input, set) : kind.control === "file" ? dropZone(input) : input;
  const parts = kind.control === "hidden" ? input : [label, box, h("span.note", { id: `${id}-note` }, fault, help)];
  const element = h(`div.field.is-${kind.control}.${field.look ?? ""}`, { hidden: Boolean(field.askedAfter) }, parts);
  return { field, element, input, value, isEmpty, set, mark };
}
