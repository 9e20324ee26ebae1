// A decision's prices, its chain of amendments, and what it changed.

import { ask } from "../api.js";
import { plainly } from "../clerk/wording.js";
import { h } from "../dom.js";
import * as f from "../format.js";
import { card, empty, hint, table } from "../parts.js";
import { elsewhere, link } from "../state.js";
import { t } from "../words.js";

export const DECISION = "number issuedOn validFrom validTo amends parts quotedIn";

const particulars = (decision) =>
  [
    t("issued", f.day(decision.issuedOn)),
    t("inForce", f.days(decision.validFrom, decision.validTo)),
    decision.amends.length && t("amends", decision.amends.join(", ")),
    decision.quotedIn && t("quoted", decision.quotedIn),
  ]
    .filter(Boolean)
    .join(" · ");

export const chain = (decisions, current = null) =>
  h(
    "ol.chain",
    {},
    decisions.map((each) =>
      h(
        "li",
        { "aria-current": each.number === current && "true" },
        link(elsewhere({ decision: each.number }), each.number),
        " ",
        h("span.quiet", {}, particulars(each)),
      ),
    ),
  );

async function changes(before, after) {
  const { compareDecisions } = await ask(
    "$before: String!, $after: String!",
    "compareDecisions(before: $before, after: $after, asOf: $asOf) { label(language: $language) unit before after percent }",
    { before, after },
  );
  const rows = compareDecisions
    .filter((each) => Number(each.before) !== Number(each.after))
    .map((each) => [
      each.label,
      ...[each.before, each.after].map((price) => `${f.number(price)} ${f.unit(each.unit)}`),
      h(
        `span.moved.${each.percent < 0 ? "down" : "up"}`,
        {},
        `${each.percent > 0 ? "+" : ""}${f.number(each.percent)} %`,
      ),
    ]);
  const headings = [t("price"), ...["before", "after", "difference"].map((word) => `>${t(word)}`)];
  return card(t("changedFrom", before), rows.length ? table(headings, rows) : empty(t("samePrices")));
}

export async function decisionPage({ decision: number }) {
  const { decision } = await ask(
    "$number: String!",
    `decision(number: $number, asOf: $asOf) { ${DECISION} network prices { label(language: $language) value unit clause note(language: $language) } }`,
    { number },
  );
  if (!decision) return [h("h1", {}, t("decision", number)), empty(t("notThen", number))];
  const { network } = await ask("$id: ID!", `network(id: $id, asOf: $asOf) { decisions { ${DECISION} } }`, {
    id: decision.network,
  });
  const earlier = network.decisions.slice(
    0,
    network.decisions.findIndex((each) => each.number === number),
  );
  const before = earlier.findLast((each) => each.parts.some((part) => decision.parts.includes(part)));
  const prices = decision.prices.map((each) => [
    h("div", {}, each.label, each.note && hint(each.note)),
    each.value == null ? t("notOnRecord") : `${f.number(each.value)} ${f.unit(each.unit)}`,
    each.clause && plainly(each.clause),
  ]);
  return [
    h(
      "h1",
      {},
      t("decision", number),
      " ",
      h("a.subject", { href: elsewhere({ network: decision.network }) }, decision.network),
    ),
    card(t("chain"), chain(network.decisions, number)),
    before && (await changes(before.number, number)),
    card(t("prices"), table([t("charge"), `>${t("price")}`, t("clause")], prices)),
  ];
}
