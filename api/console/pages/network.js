// The networks, and what needs attention in one.

import { ask } from "../api.js";
import { h } from "../dom.js";
import * as f from "../format.js";
import { card, empty, hint, moved, problem, table } from "../parts.js";
import { elsewhere, link, pointLink } from "../state.js";
import { t } from "../words.js";
import { DECISION, chain } from "./decision.js";

const SHOWN = 100;

export async function networksPage() {
  const { networks } = await ask("", `networks(asOf: $asOf) { id operator { name } decisions { ${DECISION} } }`);
  const each = ({ id, operator, decisions }) =>
    card([link(elsewhere({ network: id }), id), " ", h("span.subject", {}, operator?.name)], chain(decisions));
  return [h("h1", {}, t("networks")), networks.length ? networks.map(each) : empty(t("noNetworks"))];
}

async function findings(id) {
  const { network } = await ask(
    "$id: ID!",
    "network(id: $id, asOf: $asOf) { findings { kind point from to message decision clause } }",
    { id },
  );
  const rows = network.findings
    .slice(0, SHOWN)
    .map((each) => [
      pointLink(each.point),
      t(each.kind),
      f.days(each.from, each.to),
      h("span", {}, each.message, each.clause && ` (${each.decision}, ${each.clause})`),
    ]);
  if (!rows.length) return empty(t("noFindings"));
  return [
    table([t("point"), "", t("period"), ""], rows),
    network.findings.length > SHOWN && hint(t("firstOnly", SHOWN)),
  ];
}

async function stale(id) {
  const { rebill } = await ask(
    "$id: ID!",
    `rebill(network: $id, asOf: $asOf, first: ${SHOWN}) { pageInfo { hasNextPage }
    edges { node { invoice { number from to event { point } } outstanding { net } problem { message } } } }`,
    { id },
  );
  const rows = rebill.edges.map(({ node: { invoice, outstanding, problem: stuck } }) => [
    pointLink(invoice.event.point, invoice, "invoices"),
    [invoice.number, stuck && hint(stuck.message)],
    f.days(invoice.from, invoice.to),
    outstanding && moved(outstanding.net),
  ]);
  if (!rows.length) return empty(t("noStale"));
  return [
    table([t("point"), t("INVOICE"), t("period"), `>${t("difference")}`], rows),
    rebill.pageInfo.hasNextPage && hint(t("firstOnly", SHOWN)),
  ];
}

export async function networkPage({ network: id }, { viewer }) {
  const { network } = await ask(
    "$id: ID!",
    `network(id: $id, asOf: $asOf) { operator { name } decisions { ${DECISION} } }`,
    { id },
  );
  if (!network) return [h("h1", {}, id), empty(t("notThen", id))];
  const parts = viewer.role === "customer" ? [] : Object.entries({ stale, findings });
  return [
    h("h1", {}, id, " ", h("span.subject", {}, network.operator?.name)),
    await Promise.all(parts.map(async ([word, part]) => card(t(word), await part(id).catch(problem)))),
    card(t("decisions"), chain(network.decisions)),
  ];
}
