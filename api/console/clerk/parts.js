// @ts-check
// What several of the clerk's pages are made of.

import { download } from "../api.js";
import { h, nodes } from "../dom.js";
import { acting, button, hint, problem, table } from "../parts.js";
import { elsewhere, go, here, link } from "../state.js";
import { language, t } from "../words.js";
import { plainly } from "./wording.js";

/**
 * @typedef {Record<string, string>} Given The page's address.
 * @typedef {{ role: string }} Viewer
 * @typedef {{ viewer: Viewer, head: { position: number } }} Session
 * @typedef {(given: Given, session: Session) => Promise<unknown>} Page
 */

const SHOWN = 200;
const NOTICE_STAYS = 6000;

/** @type {(given: Given, viewer: Viewer) => boolean} */
export const mayRecord = (given, viewer) => viewer.role === "operator" && !given.asOf;

/** @type {(point: string, tab: string, days?: { from?: string, to?: string }) => HTMLElement} */
export const linkToTab = (point, tab, { from, to } = {}) => link(elsewhere({ point, tab, from, to }), point);

export const redraw = () => go(here({}));

/**
 * It stands outside the page, so it outlasts the page's being drawn again.
 * @param {string} text
 */
export function announce(text) {
  const notice = h("p.notice", { role: "status" }, text);
  document.querySelector(".notice")?.remove();
  document.body.append(notice);
  setTimeout(() => notice.remove(), NOTICE_STAYS);
}

/** @type {(title: string, content: unknown) => HTMLElement} */
export const folded = (title, content) => h("details.adding", {}, h("summary", {}, t(title)), content);

/** @type {(...children: unknown[]) => HTMLElement} */
export const buttons = (...children) => h("div.buttons", {}, children);

/**
 * A button whose answer or refusal appears in `outlet`.
 * @type {(text: string, outlet: HTMLElement, action: () => Promise<unknown>, kind?: string) => HTMLElement}
 */
export function actionButton(text, outlet, action, kind = "second") {
  const onclick = () => acting(pressed.parentNode, outlet, action);
  const pressed = button(text, { type: "button", class: kind, onclick });
  return pressed;
}

/** @type {(text: string, path: string, query: Record<string, unknown>, outlet: HTMLElement, kind?: string) => HTMLElement} */
export function downloadButton(text, path, query, outlet, kind = undefined) {
  const pairs = Object.entries(query).flatMap(([name, value]) => (value == null ? [] : [[name, String(value)]]));
  async function save() {
    outlet.replaceChildren(hint(t("preparing")));
    await download(`${path}?${new URLSearchParams(pairs)}`);
  }
  return actionButton(text, outlet, save, kind);
}

/** @type {(number: string, outlet: HTMLElement) => HTMLElement[]} */
export const fileButtons = (number, outlet) =>
  ["pdf", "xml"].map((kind) =>
    downloadButton(kind.toUpperCase(), `invoices/${encodeURIComponent(number)}.${kind}`, { language: language() }, outlet),
  );

/** @type {(texts: string[], kind?: string) => HTMLElement | null} */
export function remarks(texts, kind = "warnings") {
  const items = texts.map((text) => h("li", {}, plainly(text)));
  return items.length ? h(`ul.${kind}`, {}, items) : null;
}

/** @type {(headings: string[], rows: unknown[][], total?: any) => unknown} */
export const firstRows = (headings, rows, total = null) => [
  table(headings, rows.slice(0, SHOWN), total),
  rows.length > SHOWN && hint(t("firstOf", SHOWN, rows.length)),
];

/**
 * A part that is real work to find, so the page does not wait for it.
 * @param {Promise<unknown>} content
 */
export function later(content) {
  const place = h("div", { "data-waiting": true }, hint(t("loading")));
  content.catch(problem).then((found) => {
    place.replaceChildren(...nodes(found));
    place.removeAttribute("data-waiting");
  });
  return place;
}

/**
 * Exactly, as amounts have two places.
 * @param {string[]} amounts
 */
export const sum = (amounts) => `${amounts.reduce((cents, each) => cents + BigInt(each.replace(".", "")), 0n)}e-2`;

/**
 * Takes the steps one after another, and shows how far it is.
 * @type {(outlet: HTMLElement, steps: (() => Promise<unknown>)[]) => Promise<void>}
 */
export async function inTurn(outlet, steps) {
  const bar = h("progress", { max: steps.length, value: 0, "aria-label": t("issuing") });
  outlet.replaceChildren(bar);
  // A step that is done leaves the list, so another press after a refusal goes on from there.
  for (; steps[0]; steps.shift(), bar.value++) await steps[0]();
}
