// Finding a point.

import { Refusal, ask } from "../api.js";
import { h } from "../dom.js";
import * as f from "../format.js";
import { button, card, empty, field, moved, settings, table } from "../parts.js";
import { elsewhere, here, link, pointLink } from "../state.js";
import { t } from "../words.js";

const PAGE = 50,
  NOTES_SHOWN = 5;

export const customerName = (supply) => supply.party?.name ?? supply.customer;

export async function homePage({ q, after }, { viewer, head }) {
  const [{ supplyPoints, errors }, notes] = await Promise.all([
    ask(
      "$q: String, $after: String",
      `supplyPoints(search: $q, first: ${PAGE}, after: $after, asOf: $asOf) {
      pageInfo { hasNextPage endCursor } edges { node { id network supplies { customer from to party { name } } } } }`,
      { q: q?.trim() || null, after },
    ),
    !q && !after && viewer.role !== "customer" && latestNotes(head),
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

/** Those of the last year of the log, where a dispute is most likely to be looked for. */
async function latestNotes(head) {
  if (!head.recordedAt) return null;
  const since = new Date(new Date(head.recordedAt) - 366 * f.DAY).toISOString();
  const { events } = await ask(
    "$since: DateTime",
    `events(asOf: $asOf, first: 200,
    filter: {types: ["NoteIssued"], recordedFrom: $since}) { edges { node { point aboutFrom aboutTo reason data } } }`,
    { since },
  );
  const rows = events.edges
    .slice(-NOTES_SHOWN)
    .reverse()
    .map(({ node }) => {
      const why = link(elsewhere({ point: node.point, from: node.aboutFrom, to: node.aboutTo }), t("seeWhy"));
      return [node.point, f.days(node.aboutFrom, node.aboutTo), node.reason, moved(node.data.net), why];
    });
  return (
    rows.length > 0 &&
    card(t("latestNotes"), table([t("point"), t("period"), t("reason"), `>${t("difference")}`, ""], rows))
  );
}
