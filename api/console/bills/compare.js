// @ts-check
// One bill as known at two times, with a waterfall of the causes between them.

import { h } from "../dom.js";
import { eventLine } from "../events.js";
import * as f from "../format.js";
import { day } from "../forms/fields.js";
import { addressForm } from "../forms/form.js";
import { ask, askInPart, found } from "../ledger/api.js";
import { moment as asOfInput } from "../state.js";
import { readDay } from "../ui/days.js";
import { card, empty, moved } from "../ui/layout.js";
import { page } from "../ui/page.js";
import { problem } from "../ui/problem.js";
import { numberColumn, table } from "../ui/table.js";
import { t } from "../words.js";
import { billOf, lineName } from "./lines.js";

/**
 * @import { DifferenceFields, LineInShort } from "../ledger/operations.js"
 * @import { Session } from "../ledger/session.js"
 * @import { Given } from "../ui/page.js"
 *
 * @typedef {object} Comparison
 * @property {[string, string]} names Of the earlier bill and the later one.
 * @property {DifferenceFields | null} [difference]
 * @property {LineInShort[]} kept The lines that are the same in both.
 * @property {unknown} [refusal] Why there is no difference.
 * @property {{ since: string, day?: string }} [start] What the user can choose, unless it is an invoice.
 */

/** @type {(lines: LineInShort[], others: (LineInShort | null)[]) => LineInShort[]} */
const without = (lines, others) =>
  lines.filter((line) => !others.some((other) => JSON.stringify(other) === JSON.stringify(line)));

/**
 * An invoice is one customer's days, also once a late handover has divided its period.
 * @type {(given: Given) => Promise<Comparison | null>}
 */
async function sinceInvoice({ invoice: number, asOf }) {
  const document = number && (await ask("InvoiceDifference", { number })).invoice;
  if (!document) return null;
  const [invoice, difference] = [document.corrects ?? document, found(document.sinceIssue)];
  const kept = without(
    invoice.lines,
    difference.lines.map((change) => change.before),
  );
  return { names: [`${t("INVOICE")} ${invoice.number}`, t(asOf ? "then" : "now")], difference, kept };
}

/**
 * When it was invoiced, or else when it could first be computed.
 * @type {(given: Given, session: Session) => Promise<string>}
 */
async function likelyStart(given, { head }) {
  const steps = (await ask("FirstBilled", billOf(given))).supplyPoint?.replay ?? [];
  const first = steps.find((step) => step.event.type === "InvoiceIssued") ?? steps.find((step) => step.bill?.customer);
  return String(first?.event.position ?? head.position);
}

/** @type {(asOf: string | undefined, recordedAt: string | null | undefined) => string} */
function nameOf(asOf, recordedAt) {
  if (!asOf) return t("now");
  return /^\d+$/.test(asOf)
    ? [t("atEvent", asOf), recordedAt && f.day(recordedAt)].filter(Boolean).join(", ")
    : f.day(asOf);
}

/** @type {(given: Given, session: Session) => Promise<Comparison>} */
async function sinceChosen(given, session) {
  const since = given.since ?? (await likelyStart(given, session));
  const variables = { ...billOf(given), since: /** @type {any} */ (asOfInput(since)) };
  const { data, refusals } = await askInPart("PointDifference", variables).catch((refusal) => ({
    data: null,
    refusals: [refusal],
  }));
  const [difference, then] = [data?.supplyPoint?.billDifference, data?.then.recordedAt];
  return {
    names: [nameOf(since, then), nameOf(given.asOf, session.head.recordedAt)],
    difference: refusals.length ? null : difference,
    kept: without(data?.supplyPoint?.bill?.lines ?? [], difference?.lines.map((change) => change.after) ?? []),
    refusal: refusals[0],
    start: { since, day: readDay(since) ?? then?.slice(0, 10) },
  };
}

/** @type {(difference: DifferenceFields, names: [string, string]) => HTMLElement} */
function waterfall({ before, after, causes }, [firstName, lastName]) {
  let level = Number(before);
  const steps = causes.map((cause) => ({ cause, from: level, to: (level += Number(cause.net)) }));
  const widest = Math.max(Number(before), ...steps.map((step) => step.to), 0.01);
  /** @type {(name: unknown, look: string, from: number, to: number, amount: unknown) => HTMLElement} */
  function row(name, look, from, to, amount) {
    const style = {
      left: `${(100 * Math.min(from, to)) / widest}%`,
      width: `${(100 * Math.abs(to - from)) / widest}%`,
    };
    return h(
      "li",
      {},
      h("div", {}, name),
      h("span.fall", { "aria-hidden": "true" }, h(`span.${look}`, { style })),
      h("strong.number", {}, amount),
    );
  }
  /** @type {(name: string, net: string) => HTMLElement} */
  const end = (name, net) => row(h("strong", {}, name), "level", 0, Number(net), f.money(net));
  const between = steps.map(({ cause: { events, summary, net }, from, to }) =>
    row(events.length ? events.map(eventLine) : summary, to < from ? "down" : "up", from, to, moved(net)),
  );
  return h("ol.waterfall", {}, end(firstName, before), between, end(lastName, after));
}

/** @type {(difference: DifferenceFields, comparison: Comparison, given: Given) => HTMLElement} */
function byLine({ lines, before, after, net }, { kept, names }, given) {
  const rows = [...lines, ...kept.map((line) => ({ before: line, after: line, net: null }))];
  return table(
    rows,
    [
      { label: t("charge"), cell: (row) => lineName(found(row.after ?? row.before), given) },
      numberColumn(names[0], (row) => row.before?.amount, f.money),
      numberColumn(names[1], (row) => row.after?.amount, f.money),
      numberColumn(t("difference"), (row) => row.net, moved),
    ],
    { last: [t("net"), f.money(before), f.money(after), moved(net)] },
  );
}

export const comparePage = page(
  async (given, session) => (await sinceInvoice(given)) ?? sinceChosen(given, session),
  (comparison, given) => {
    const { difference, names, start, refusal } = comparison;
    const chooser =
      start &&
      addressForm(
        [day("since", { label: "compareWith", value: start.day, required: true, look: "wide" })],
        t("compare"),
      );
    if (!difference) return card(null, chooser, problem(refusal));
    return [
      card(t("whyMoved"), chooser, difference.causes.length ? waterfall(difference, names) : empty(t("noChange"))),
      card(t("byLine"), byLine(difference, comparison, given)),
    ];
  },
  ({ start }) => ({ since: start?.since }),
);
