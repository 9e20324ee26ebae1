// Finding a point.

import { Refusal, ask } from "../api.js";
import { later } from "../clerk/parts.js";
import { nodesOf } from "../clerk/requests.js";
import { staleInvoices, staleTable } from "../clerk/stale.js";
import { h } from "../dom.js";
import { badge } from "../events.js";
import * as f from "../format.js";
import { button, card, empty, field, moved, settings, table } from "../parts.js";
import { elsewhere, here, link, pointLink } from "../state.js";
import { t } from "../words.js";

const PAGE = 50,
  SHOWN = 5;

export const customerName = (supply) => supply.party?.name ?? supply.customer;

export async function homePage({ q, after }, { viewer }) {
  const [{ supplyPoints, errors }, notes] = await Promise.all([
    ask(
      "$q: String, $after: String",
      `supplyPoints(search: $q, first: ${PAGE}, after: $after, asOf: $asOf) {
      pageInfo { hasNextPage endCursor } edges { node { id network supplies { customer from to party { name } } } } }`,
      { q: q?.trim() || null, after },
    ),
    !q && !after && viewer.role !== "customer" && later(disputes()),
  ]);
  if (errors.length) throw new Refusal(errors[0]);
  const rows = supplyPoints.edges.map(({ node }) => {
    const supply = node.supplies.at(-1);
    const network = link(elsewhere({ network: node.network }), node.network);
    const changes = viewer.role === "operator" && link(elsewhere({ point: node.id, tab: "changes" }), t("changes"));
    return [pointLink(node.id), supply && customerName(supply), network, supply && f.days(supply.from, supply.to), changes];
  });
  const { hasNextPage, endCursor } = supplyPoints.pageInfo;
  return [
    h("h1", {}, t("points")),
    card(
      null,
      settings(
        { after: null },
        field(t("searchFor"), "q", { type: "search", value: q, class: "wide" }),
        button(t("search")),
      ),
      rows.length
        ? table([t("point"), t("customer"), t("network"), t("supplied"), ""], rows)
        : empty(t(q ? "noMatch" : "noPoints")),
      hasNextPage && h("p", {}, link(here({ after: endCursor }), t("next"))),
    ),
    notes,
  ];
}

/** Where a dispute is most likely to be looked for. */
async function disputes() {
  const [stale, notes] = [await staleInvoices(), []];
  const connection = 'events(asOf: $asOf, first: 1000, after: $after, filter: { types: $types })';
  for await (const node of nodesOf("$types: [String!]", connection, "point aboutFrom aboutTo reason data", { types: ["NoteIssued"] }))
    notes.push(node);
  const row = (point, days, tab, remark, net) => [
    link(elsewhere({ point, tab, from: days.from, to: days.to }), `${point}: ${t("seeWhy")}`),
    f.days(days.from, days.to),
    remark,
    net && moved(net),
  ];
  const settled = notes
    .slice(-SHOWN)
    .reverse()
    .map((node) =>
      row(
        node.point,
        { from: node.aboutFrom, to: node.aboutTo },
        null,
        [badge("good", t("corrected")), " ", node.reason],
        node.data.net,
      ),
    );
  return [
    stale.length > 0 && card(t("stale"), staleTable(stale)),
    settled.length > 0 && card(t("disputes"), table([t("point"), t("period"), "", `>${t("difference")}`], settled)),
  ];
}
