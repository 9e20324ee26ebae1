// What several pages are made of.

import { plainly } from "./clerk/wording.js";
import { h, nodes } from "./dom.js";
import * as f from "./format.js";
import { go, here } from "./state.js";
import { WORDS, t } from "./words.js";

export const card = (title, ...children) => h("section.card", {}, title && h("h2", {}, title), children);
export const hint = (text) => h("p.quiet", {}, text);
export const empty = (text) => h("p.empty", {}, text);

/** The server's own message follows, since it names the days or the price. */
export function problem({ code, message }) {
  const known = code in WORDS ? code : "INTERNAL";
  const help = WORDS[`${known}_help`] && h("p", {}, t(`${known}_help`));
  return h(
    "div.problem",
    { role: "alert" },
    h("strong", {}, t(known)),
    message && h("p", {}, plainly(message)),
    help,
  );
}

/** A heading that starts with > is for numbers. */
export function table(headings, rows, total = null) {
  const kind = (index) => (headings[index].startsWith(">") ? ".number" : "");
  const row = (cells) =>
    h(
      "tr",
      {},
      cells.map((cell, index) => h(`td${kind(index)}`, {}, cell)),
    );
  const head = h(
    "tr",
    {},
    headings.map((text, index) => h(`th${kind(index)}`, { scope: "col" }, text.replace(">", ""))),
  );
  const parts = [h("thead", {}, head), h("tbody", {}, rows.map(row)), total && h("tfoot", {}, row(total))];
  return h("div.scrolls", { tabindex: 0 }, h("table", {}, parts));
}

export const moved = (net) => h(`span.moved.${Number(net) < 0 ? "down" : "up"}`, {}, f.change(net));

export const field = (label, name, attributes = {}) =>
  h("label", {}, h("span", {}, label), h("input", { id: name, name, ...attributes }));

export function choice(label, name, options, chosen) {
  const items = options.map(([value, text]) => h("option", { value, selected: value === chosen }, text));
  return h("label", {}, h("span", {}, label), h("select", { id: name, name }, items));
}

export const button = (text, attributes = {}) => h("button", attributes, text);

export function form(onSubmit, ...children) {
  function onsubmit(submitted) {
    submitted.preventDefault();
    onSubmit(Object.fromEntries(new FormData(submitted.target)), submitted.target);
  }
  return h("form", { onsubmit }, children);
}

/** Its values go into the URL. */
export const settings = (reset, ...children) => form((values) => go(here({ ...reset, ...values })), children);

/** Runs an action with its buttons disabled, and shows its answer or its refusal in `outlet`. */
export async function acting(within, outlet, action) {
  const buttons = [...within.querySelectorAll("button")];
  for (const each of buttons) each.disabled = true;
  outlet.replaceChildren(...nodes(await action().catch(problem)));
  for (const each of buttons) each.disabled = false;
}

export const TERMS = "rate mrkKw breaker { phases amps } rk { type kw amps } decision { number }";

export const termsText = (terms) =>
  [
    `${t("rate")} ${terms.rate}`,
    terms.breaker ? `${t("breaker")} ${f.breaker(terms.breaker)}` : terms.mrkKw && `MRK ${f.number(terms.mrkKw)} kW`,
    terms.rk && `RK ${f.rk(terms.rk)}`,
    terms.decision && t("decision", terms.decision.number),
  ]
    .filter(Boolean)
    .join(" · ");

/** A line's days are named only where they are not the whole period. */
export const lineName = (line, period) => [
  line.label,
  (line.from !== period.from || line.to !== period.to) && h("span.quiet.days", {}, f.days(line.from, line.to)),
];
