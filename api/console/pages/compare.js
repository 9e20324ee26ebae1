// One bill as known on two dates, and a waterfall of the causes between them.

import { ask, askInvoice, askPoint } from "../api.js";
import { h } from "../dom.js";
import { EVENT, eventLine } from "../events.js";
import * as f from "../format.js";
import { button, card, empty, field, lineName, moved, problem, settings, table } from "../parts.js";
import { moment, remember } from "../state.js";
import { t } from "../words.js";

const LINE = "kind label(language: $language) from to amount";
const MOVES = `before after net since causes { net summary(language: $language) events { ${EVENT} } }
  lines { net before { ${LINE} } after { ${LINE} } }`;
const DIFFERENCE = `bill(from: $from, to: $to) { lines { ${LINE} } }
  billDifference(from: $from, to: $to, since: $since) { ${MOVES} }`;

/** When it was invoiced, or else when it could first be computed. */
async function likelyStart(given, head) {
  const { replay } = await askPoint(
    given,
    "replay(from: $from, to: $to) { event { position type } bill { customer } }",
  );
  const invoiced =
    replay.find((step) => step.event.type === "InvoiceIssued") ?? replay.find((step) => step.bill?.customer);
  return String(invoiced?.event.position ?? head.position);
}

function waterfall({ before, after, causes }, firstName, lastName) {
  const levels = causes.reduce((so, cause) => [...so, so.at(-1) + Number(cause.net)], [Number(before)]);
  const widest = Math.max(...levels, 0.01);
  const bar = (kind, from, to) => {
    const style = {
      left: `${(100 * Math.min(from, to)) / widest}%`,
      width: `${(100 * Math.abs(to - from)) / widest}%`,
    };
    return h("span.fall", { "aria-hidden": "true" }, h(`span.${kind}`, { style }));
  };
  const level = (name, net) =>
    h("li", {}, h("strong", {}, name), bar("level", 0, net), h("strong.number", {}, f.money(net)));
  return h(
    "ol.waterfall",
    {},
    level(firstName, before),
    causes.map((cause, index) =>
      h(
        "li",
        {},
        h("div", {}, cause.events.length ? cause.events.map(eventLine) : cause.summary),
        bar(Number(cause.net) < 0 ? "down" : "up", levels[index], levels[index + 1]),
        h("span.number", {}, moved(cause.net)),
      ),
    ),
    level(lastName, after),
  );
}

function sideBySide({ bill, billDifference: difference }, given, names) {
  const changes = [...difference.lines];
  const row = (before, after, net) => [
    lineName(after ?? before, given),
    ...[before, after].map((line) => (line ? f.money(line.amount) : "–")),
    net && moved(net),
  ];
  const kept = bill.lines.map((line) => {
    const index = changes.findIndex(({ after }) => JSON.stringify(after) === JSON.stringify(line));
    const [change] = index < 0 ? [{ before: line }] : changes.splice(index, 1);
    return row(change.before, line, change.net);
  });
  const total = [t("net"), f.money(difference.before), f.money(difference.after), moved(difference.net)];
  const gone = changes.map((change) => row(change.before, change.after, change.net));
  return table([t("charge"), ...[...names, t("difference")].map((name) => `>${name}`)], [...kept, ...gone], total);
}

/** An invoice is one customer's days, also once a late handover has divided its period. */
async function againstInvoice(given) {
  const { number, corrects, ...own } = await askInvoice(
    given,
    `number corrects { number lines { ${LINE} } } lines { ${LINE} } sinceIssue { ${MOVES} }`,
  );
  const [invoice, difference] = [corrects ?? { number, ...own }, own.sinceIssue];
  const names = [`${t("INVOICE")} ${invoice.number}`, given.asOf ? t("then") : t("now")];
  const replaced = difference.lines.map(({ before }) => JSON.stringify(before));
  const kept = invoice.lines.filter((line) => !replaced.includes(JSON.stringify(line)));
  const bill = { lines: [...kept, ...difference.lines.flatMap(({ after }) => after ?? [])] };
  return [
    card(t("whyMoved"), difference.causes.length ? waterfall(difference, ...names) : empty(t("noChange"))),
    card(t("byLine"), sideBySide({ bill, billDifference: difference }, given, names)),
  ];
}

export async function compareTab(given, { head }) {
  if (given.invoice && (await askInvoice(given, "number"))) return againstInvoice(given);
  const since = given.since ?? (await likelyStart(given, head));
  remember({ since });
  const { head: then } = await ask("$since: AsOf", "head(asOf: $since) { position recordedAt }", {
    since: moment(since),
  }).catch(() => ({}));
  const nameOf = (text, at) =>
    !text
      ? t("now")
      : moment(text).date
        ? f.day(text)
        : `${t("atEvent", text)}${at?.recordedAt ? `, ${f.day(at.recordedAt)}` : ""}`;
  const names = [nameOf(since, then), nameOf(given.asOf, head)];
  const value = moment(since).date ?? then?.recordedAt?.slice(0, 10);
  const chooser = settings(
    {},
    field(t("compareWith"), "since", { type: "date", value, required: true }),
    button(t("compare"), { id: "compare", class: "second" }),
  );
  try {
    const found = await askPoint(given, DIFFERENCE, "$since: AsOf!", { since: moment(since) });
    const difference = found.billDifference;
    return [
      card(t("whyMoved"), chooser, difference.causes.length ? waterfall(difference, ...names) : empty(t("noChange"))),
      card(t("byLine"), sideBySide(found, given, names)),
    ];
  } catch (refusal) {
    return card(null, chooser, problem(refusal));
  }
}
