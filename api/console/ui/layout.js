// @ts-check
// What pages are laid out with.

import { h } from "../dom.js";
import * as f from "../format.js";
import { monthEnd, monthName } from "./days.js";
import { plainly } from "./wording.js";

/** @type {(title: unknown, subject?: unknown, ...actions: unknown[]) => HTMLElement} */
export const heading = (title, subject, ...actions) =>
  h(
    "div.heading",
    {},
    h("div", {}, h("h1", {}, title), subject ? h("p.subject", {}, subject) : null),
    buttons(actions),
  );

/** @type {(title: unknown, ...children: unknown[]) => HTMLElement} */
export const card = (title, ...children) => h("section.card", {}, title ? h("h2", {}, title) : null, children);

/** @type {(title: unknown, actions: unknown, ...children: unknown[]) => HTMLElement} */
export const cardWith = (title, actions, ...children) =>
  h("section.card", {}, h("div.card-top", {}, h("h2", {}, title), buttons(actions)), children);

/** @type {(...children: unknown[]) => HTMLElement} */
export const columns = (...children) => h("div.columns", {}, children);

/** @type {(...children: unknown[]) => HTMLElement} */
export const buttons = (...children) => h("div.buttons", {}, children);

/** @type {(...text: unknown[]) => HTMLElement} */
export const hint = (...text) => h("p.quiet", {}, text);

/** @type {(text: string, ...next: unknown[]) => HTMLElement} */
export const empty = (text, ...next) => h("div.empty", {}, h("p", {}, text), buttons(next));

/** @type {(title: string, content: unknown) => HTMLElement} */
export const folded = (title, content) => h("details.folded", {}, h("summary", {}, title), content);

/** @type {(kind: "good" | "late" | "gone" | "plain", text: string) => HTMLElement} */
export const badge = (kind, text) => h(`span.badge.${kind}`, {}, text);

/**
 * Labels with their values. One without a value is left out.
 * @type {(...pairs: [string, unknown][]) => HTMLElement}
 */
export const facts = (...pairs) =>
  h(
    "dl.facts",
    {},
    pairs.map(([label, value]) => (value ? [h("dt", {}, label), h("dd", {}, value)] : null)),
  );

/** @type {(...pairs: [string, unknown][]) => HTMLElement} */
export const figures = (...pairs) =>
  h(
    "div.figures-row",
    {},
    pairs.map(([label, value]) => h("div.card", {}, hint(label), h("p.large", {}, value))),
  );

/**
 * The server's sentences, as a list.
 * @type {(texts: string[], kind?: string) => HTMLElement | null}
 */
export const remarks = (texts, kind = "warnings") =>
  texts.length
    ? h(
        `ul.${kind}`,
        {},
        texts.map((text) => h("li", {}, plainly(text))),
      )
    : null;

/** @param {string} net */
export const moved = (net) => h(`span.moved.${Number(net) < 0 ? "down" : "up"}`, {}, f.change(net));

/**
 * A whole month goes by its name.
 * @type {(from: string, to: string | null) => HTMLElement}
 */
export const period = (from, to) =>
  h("span.days", {}, from.endsWith("-01") && to === monthEnd(from) ? monthName(from) : f.days(from, to));

/** @param {string | null} text */
export const letter = (text) => (text ? h("blockquote", {}, text) : null);

/**
 * Exactly, as amounts have two places.
 * @param {string[]} amounts
 */
export const sum = (amounts) => `${amounts.reduce((cents, each) => cents + BigInt(each.replace(".", "")), 0n)}e-2`;
