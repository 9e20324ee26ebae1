// @ts-check
// Forms that record something. A refused form keeps what was typed.

import { Refusal, ask, download } from "../api.js";
import { h } from "../dom.js";
import { acting, button } from "../parts.js";
import { go, here } from "../state.js";
import { language, t } from "../words.js";

/**
 * @typedef {Record<string, string>} Given The page's address.
 * @typedef {{ role: string }} Viewer
 * @typedef {{ viewer: Viewer }} Session
 *
 * @typedef {object} Field
 * @property {string} name Its place in the mutation's input, such as `eurPerMwh.vt`.
 * @property {string} label The id of its words.
 * @property {"text" | "date" | "decimal" | "whole" | "ticked" | "lines"} [kind]
 * @property {[string, string][]} [options] Values with their words.
 * @property {boolean} [required]
 * @property {string | number | boolean | null} [value]
 */

/** @type {(given: Given, viewer: Viewer) => boolean} */
export const mayRecord = (given, viewer) => viewer.role === "operator" && !given.asOf;

/**
 * The answer to a query. Its first error is thrown.
 * @type {(declared: string, selection: string, variables: object) => Promise<any>}
 */
export async function askWhole(declared, selection, variables) {
  const answer = await ask(declared, selection, variables);
  if (answer.errors.length) throw new Refusal(answer.errors[0]);
  return answer;
}

/** @type {(mutation: string, input: object, selection?: string, key?: string) => Promise<any>} */
export async function mutate(mutation, input, selection = "__typename", key = undefined) {
  const type = `${mutation.charAt(0).toUpperCase()}${mutation.slice(1)}Input!`;
  const [declared, passed] = key ? [", $key: String", ", idempotencyKey: $key"] : ["", ""];
  const asked = `answer: ${mutation}(input: $input${passed}) { ${selection} }`;
  return (await ask(`$input: ${type}${declared}`, asked, { input, key }, "mutation")).answer;
}

export const redraw = () => go(here({}));

/** @param {Field} field */
function control({ name, label, kind = "text", options, required = false, value = null }) {
  const shared = { name, required };
  const items = options?.map(([each, text]) => h("option", { value: each, selected: each === value }, text));
  const inputmode = { decimal: "decimal", whole: "numeric" }[String(kind)];
  const pattern = { decimal: "[0-9 ]+([.,][0-9]+)?", whole: "[0-9]+" }[String(kind)];
  const input = items
    ? h("select", shared, items)
    : kind === "lines"
      ? h("textarea", { ...shared, rows: 5 }, value)
      : kind === "ticked"
        ? h("input", { ...shared, type: "checkbox", checked: Boolean(value) })
        : h("input", { ...shared, type: kind === "date" ? "date" : "text", inputmode, pattern, value });
  return h(`label.${{ ticked: "ticked", lines: "whole" }[String(kind)] ?? ""}`, {}, h("span", {}, t(label)), input);
}

/**
 * An empty field is left out. Amounts stay text, so no digit passes through a float.
 * @type {(fields: Field[], form: HTMLFormElement) => Record<string, any>}
 */
function typed(fields, form) {
  const values = new FormData(form);
  /** @type {Record<string, any>} */
  const input = {};
  for (const { name, kind } of fields) {
    const text = String(values.get(name) ?? "").trim();
    const [outer = name, inner] = name.split(".");
    const place = inner ? (input[outer] ??= {}) : input;
    if (kind === "ticked") place[inner ?? outer] = Boolean(text);
    else if (text && kind === "decimal") place[inner ?? outer] = text.replace(/\s/g, "").replace(",", ".");
    else if (text) place[inner ?? outer] = kind === "whole" ? Number(text) : text;
  }
  return input;
}

/** @type {(form: HTMLFormElement, name: string | undefined) => void} */
function markAtFault(form, name) {
  const controls = [...form.querySelectorAll("[name]")];
  const atFault = controls.filter((each) => name && `${each.getAttribute("name")}.`.startsWith(`${name}.`));
  for (const each of controls) each.setAttribute("aria-invalid", String(atFault.includes(each)));
  if (atFault[0] instanceof HTMLElement) atFault[0].focus();
}

/**
 * A form for one mutation. `fixed` is the part of its input that the page already knows.
 * @type {(mutation: string, fixed: object, fields: Field[], action?: string) => unknown[]}
 */
export function recordForm(mutation, fixed, fields, action = "save") {
  const outlet = h("div");
  // One key for the form, so that sending it twice records it once.
  const key = crypto.getRandomValues(new Uint32Array(4)).join("-");
  /** @param {SubmitEvent} submitted */
  function onsubmit(submitted) {
    submitted.preventDefault();
    acting(form, outlet, async () => {
      try {
        await mutate(mutation, { ...fixed, ...typed(fields, form) }, undefined, key);
      } catch (refusal) {
        markAtFault(form, refusal instanceof Refusal ? refusal.field : undefined);
        throw refusal;
      }
      redraw();
    });
  }
  const form = h("form.record", { onsubmit }, fields.map(control), h("div.buttons", {}, button(t(action))));
  return [form, outlet];
}

/** @type {(title: string, content: unknown) => HTMLElement} */
export const folded = (title, content) => h("details.adding", {}, h("summary", {}, t(title)), content);

/**
 * A button whose answer or refusal appears in `outlet`.
 * @type {(text: string, outlet: HTMLElement, action: () => Promise<unknown>, kind?: string) => HTMLElement}
 */
export function actionButton(text, outlet, action, kind = "second") {
  const pressed = button(text, { class: kind, onclick: () => acting(pressed.parentNode, outlet, action) });
  return pressed;
}

/** @type {(number: string, outlet: HTMLElement) => HTMLElement[]} */
export const fileButtons = (number, outlet) =>
  ["pdf", "xml"].map((kind) =>
    actionButton(kind.toUpperCase(), outlet, () =>
      download(`invoices/${encodeURIComponent(number)}.${kind}?language=${language()}`),
    ),
  );

/** @type {(texts: string[]) => HTMLElement | null} */
export const warnings = (texts) =>
  texts.length
    ? h(
        "ul.warnings",
        {},
        texts.map((text) => h("li", {}, text)),
      )
    : null;
