// @ts-check
// A form's fields: their controls, and what was typed into them as a mutation's input.

import { h } from "../dom.js";
import { language, t } from "../words.js";

/**
 * @typedef {Record<string, any>} Input
 *
 * @typedef {object} Field
 * @property {string} name Its place in the mutation's input, such as `eurPerMwh.vt`.
 * @property {string} label The id of its words.
 * @property {"text" | "date" | "time" | "file" | "decimal" | "whole" | "ticked" | "yesOrNo" | "lines"} [kind]
 * @property {[string, string][]} [options] Values with their words.
 * @property {boolean} [required]
 * @property {string | number | boolean | null} [value]
 * @property {string} [example]
 * @property {string} [heading] The id of a heading that stands before it.
 * @property {string} [askedAfter] It is hidden until a refusal has this code.
 */

/** To a Slovak reader 1.200 is a thousand and two hundred, so it is not taken for a fraction. */
export const decimalInput = () => ({
  inputmode: "decimal",
  pattern: `(?!\\s*[1-9][0-9]{0,2}[${language() === "sk" ? "." : ","}][0-9]{3}(?![0-9]))\\s*[0-9][0-9\\s]*([.,][0-9]+)?[\\s€%]*`,
  title: t("numberHelp"),
  autocomplete: "off",
});

/** @type {Record<string, object>} */
const ATTRIBUTES = {
  date: { type: "date", min: "1900-01-01", max: "2199-12-31" },
  time: { type: "datetime-local" },
  file: { type: "file" },
  whole: { inputmode: "numeric", pattern: "[0-9]{1,9}" },
};

/** @type {(name: string, label?: string, value?: string) => Field} */
export const dayField = (name, label = name, value = undefined) => ({ name, label, kind: "date", required: true, value });

/** @type {(codes: string[]) => [string, string][]} */
export const asOptions = (codes) => codes.map((code) => [code, code]);

/** @type {(codes: string[], prefix?: string) => [string, string][]} */
export const wordedOptions = (codes, prefix = "") => codes.map((code) => [code, t(prefix + code)]);

/**
 * Amounts stay text, so no digit passes through a float.
 * @param {string} text
 */
export const decimal = (text) => text.replace(/[\s€%]/g, "").replace(",", ".");

/** @param {string} value */
export const asTyped = (value) => value.replace(".", language() === "sk" ? "," : ".");

/** @param {Field} field */
function input({ name, kind = "text", options, required = false, value = null, example }) {
  const shared = { name, required };
  const choices = kind === "yesOrNo" ? [["", t("unchanged")], ["yes", t("yes")], ["no", t("no")]] : options;
  if (choices) {
    const items = choices.map(([each, text]) => h("option", { value: each, selected: each === String(value) }, text));
    return h("select", shared, items);
  }
  if (kind === "lines") return h("textarea", { ...shared, rows: 4, placeholder: example && t(example) }, value);
  if (kind === "ticked") return h("input", { ...shared, type: "checkbox", checked: Boolean(value) });
  const shown = kind === "decimal" && value !== null ? asTyped(String(value)) : value;
  return h("input", { ...shared, ...(kind === "decimal" ? decimalInput() : ATTRIBUTES[kind]), value: shown, placeholder: example && t("example", example) });
}

/** @param {Field} field */
export function control(field) {
  const look = { ticked: "ticked", lines: "whole", file: "double" }[String(field.kind)] ?? "";
  const words = h(`span.${field.required ? "required" : ""}`, {}, t(field.label));
  const asked = { hidden: Boolean(field.askedAfter), "data-after": field.askedAfter };
  return [field.heading && h("h3.whole", {}, t(field.heading)), h(`label.${look}`, asked, words, input(field))];
}

/** @type {(text: string, kind: Field["kind"]) => unknown} */
function valueOf(text, kind) {
  if (kind === "ticked") return Boolean(text);
  if (!text) return undefined;
  if (kind === "yesOrNo") return text === "yes";
  return kind === "decimal" ? decimal(text) : kind === "whole" ? Number(text) : text;
}

/**
 * An empty field is left out, and so is a group whose fields are all empty.
 * @type {(fields: Field[], form: HTMLFormElement) => Input}
 */
export function typed(fields, form) {
  const values = new FormData(form);
  /** @type {Input} */
  const found = {};
  for (const { name, kind } of fields) {
    const given = values.get(name) ?? "";
    const value = given instanceof File ? (given.name ? given : undefined) : valueOf(given.trim(), kind);
    const [outer = name, inner] = name.split(".");
    if (value !== undefined) (inner ? (found[outer] ??= {}) : found)[inner ?? outer] = value;
  }
  return found;
}

/**
 * Marks the controls of these names, or of these groups, and goes to the first.
 * @type {(form: HTMLFormElement, names: unknown[]) => boolean} Whether there was one.
 */
export function markAtFault(form, names) {
  const controls = [...form.querySelectorAll("[name]")];
  const atFault = controls.filter((each) => names.some((name) => `${each.getAttribute("name")}.`.startsWith(`${name}.`)));
  for (const each of controls) each.setAttribute("aria-invalid", String(atFault.includes(each)));
  if (atFault[0] instanceof HTMLElement) atFault[0].focus();
  return atFault.length > 0;
}

/** @type {(input: Input, names: string[]) => Input} */
export const picked = (input, names) => Object.fromEntries(names.filter((name) => name in input).map((name) => [name, input[name]]));
