// @ts-check
// The supply points, each with its tenant.

import { addingTenants, hasNotEnded } from "../customers/list.js";
import { documentTable } from "../documents/table.js";
import { h } from "../dom.js";
import { text } from "../forms/fields.js";
import { addressForm } from "../forms/form.js";
import { ask, nodesOf } from "../ledger/api.js";
import { loadStale, staleTable } from "../month/stale.js";
import { moveButtons } from "../moves/buttons.js";
import { badge, card, empty, heading, hint, period } from "../ui/layout.js";
import { toCustomer, toNetwork, toPoint } from "../ui/links.js";
import { page, part } from "../ui/page.js";
import { actionsColumn, dayColumn, paged, table, textColumn } from "../ui/table.js";
import { t } from "../words.js";

/**
 * @import { Points } from "../ledger/operations.js"
 * @import { Session } from "../ledger/session.js"
 * @typedef {Points["supplyPoints"]["edges"][number]["node"]} Point
 */

/** @type {(points: Point[], session: Session) => HTMLElement} */
function pointTable(points, session) {
  const rows = points.map((point) => ({ ...point, last: point.supplies.at(-1) }));
  /** @param {(typeof rows)[number]} row */
  const tenant = ({ last }) =>
    last && [toCustomer(last.customer, last.party?.name, session), hint(period(last.from, last.to))];
  return table(rows, [
    textColumn(
      t("point"),
      (row) => row.id,
      (row) => [
        toPoint(row.id, session.isOperator ? "changes" : ""),
        row.last && !hasNotEnded(row.last) && badge("plain", t("vacant")),
      ],
    ),
    textColumn(t("tenant"), ({ last }) => last?.party?.name ?? last?.customer, tenant),
    textColumn(
      t("network"),
      (row) => row.network,
      (row) => toNetwork(row.network),
    ),
    dayColumn(t("dataUntil"), (row) => row.dataUntil),
    session.mayRecord && actionsColumn((row) => moveButtons(row.id, !row.last?.to, "small")),
  ]);
}

/**
 * Where a dispute is most likely to be looked for.
 * @param {Session} session
 */
const corrections = (session) =>
  part(Promise.all([loadStale(), ask("LatestNotes", {})]), ([stale, { invoices }]) => [
    stale.length > 0 && card(t("stale"), staleTable(stale)),
    invoices.edges.length > 0 &&
      card(
        t("latestCorrections"),
        documentTable(nodesOf(invoices), session, (row) => h("q", {}, row.reason)),
      ),
  ]);

export const pointsPage = page(
  async ({ q, after }) => {
    const pageAfter = async (/** @type {string | null} */ after) =>
      (await ask("Points", { search: q?.trim() || null, after })).supplyPoints;
    const [first, { networks }] = await Promise.all([pageAfter(after ?? null), ask("NetworkIds", {})]);
    return { first, pageAfter, networks };
  },
  ({ first, pageAfter, networks }, { q }, session) => [
    heading(t("points"), null, addingTenants(networks, session)),
    card(
      null,
      addressForm([text("q", { label: "searchFor", value: q, look: "wide" })], t("search"), { after: null }),
      first.edges.length
        ? paged(first, pageAfter, (rows) => pointTable(rows, session))
        : empty(t(q ? "noMatch" : "noPoints")),
    ),
    !q && !session.isCustomer && !session.mayRecord && corrections(session),
  ],
);
