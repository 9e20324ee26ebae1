// Finding a point.

import { Refusal, ask } from "../api.js";
import { h } from "../dom.js";
import { badge } from "../events.js";
import * as f from "../format.js";
import { button, card, empty, field, moved, settings, table } from "../parts.js";
import { elsewhere, here, link, pointLink } from "../state.js";
import { t } from "../words.js";

const PAGE = 50,
  SHOWN = 5,
  SMALL_LEDGER = 5000;

export const customerName = (supply) => supply.party?.name ?? supply.customer;

export async function homePage({ q, after }, { viewer, head }) {
  const [{ supplyPoints, errors }, notes] = await Promise.all([
    ask(
      "$q: String, $after: String",
      `supplyPoints(search: $q, first: ${PAGE}, after: $after, asOf: $asOf) {
      pageInfo { hasNextPage endCursor } edges { node { id network supplies { customer from to party { name } } } } }`,
      { q: q?.trim() || null, after },
    ),
    !q && !after && viewer.role !== "customer" && disputes(head),
  ]);
  if (errors.length) throw new Refusal(errors[0]);
  const rows = supplyPoints.edges.map(({ node }) => {
    const supply = node.supplies.at(-1);
    const network = link(elsewhere({ network: node.network }), node.network);
    return [pointLink(node.id), supply && customerName(supply), network, supply && f.days(supply.from, supply.to)];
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
        ? table([t("point"), t("customer"), t("network"), t("supplied")], rows)
        : empty(t(q ? "noMatch" : "noPoints")),
      hasNextPage && h("p", {}, link(here({ after: endCursor }), t("next"))),
    ),
    notes,
  ];
}

/** Where a dispute is most likely to be looked for. A large ledger's are found by network, since that is real work. */
async function disputes(head) {
  if (head.position > SMALL_LEDGER) return null;
  const { events, rebill } = await ask(
    "",
    `events(asOf: $asOf, first: 1000, filter: {types: ["NoteIssued"]}) {
      edges { node { point aboutFrom aboutTo reason data } } }
    rebill(asOf: $asOf, first: ${SHOWN}) { edges { node { invoice { from to event { point } } outstanding { net } } } }`,
  );
  const row = (point, days, tab, remark, net) => [
    link(elsewhere({ point, tab, from: days.from, to: days.to }), `${point}: ${t("seeWhy")}`),
    f.days(days.from, days.to),
    remark,
    net && moved(net),
  ];
  const open = rebill.edges.map(({ node }) =>
    row(node.invoice.event.point, node.invoice, "compare", badge("late", t("uncorrected")), node.outstanding?.net),
  );
  const settled = events.edges
    .slice(-SHOWN)
    .reverse()
    .map(({ node }) =>
      row(
        node.point,
        { from: node.aboutFrom, to: node.aboutTo },
        null,
        [badge("good", t("corrected")), " ", node.reason],
        node.data.net,
      ),
    );
  const rows = [...open, ...settled];
  return rows.length > 0 && card(t("disputes"), table([t("point"), t("period"), "", `>${t("difference")}`], rows));
}
