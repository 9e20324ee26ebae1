// @ts-check
// A tenant: their details, points, use, documents, advances, disputes and requests.

import { disputeTable } from "../disputes/list.js";
import { documentPages } from "../documents/list.js";
import { documentTable } from "../documents/table.js";
import { ask, found, nodesOf } from "../ledger/api.js";
import { moveButtons } from "../moves/buttons.js";
import { requestTable } from "../requests/inbox.js";
import { dialogButton } from "../ui/actions.js";
import { monthCharts } from "../ui/chart.js";
import { card, cardWith, columns, empty, heading, hint } from "../ui/layout.js";
import { toPoint } from "../ui/links.js";
import { page } from "../ui/page.js";
import { actionsColumn, paged, periodColumn, table, textColumn } from "../ui/table.js";
import { t } from "../words.js";
import { advancesCard } from "./advances.js";
import { standingOf } from "./list.js";
import { detailsForm, erasureForm, partyFacts } from "./party.js";

/**
 * @import { CustomerFields } from "../ledger/operations.js"
 * @import { Session } from "../ledger/session.js"
 */

const DOCUMENTS_SHOWN = 12;

/** @type {(customer: CustomerFields, session: Session) => HTMLElement} */
function detailsCard({ id, party }, { mayRecord }) {
  const changing = dialogButton(
    t("detailsOf", party?.name ?? id),
    () => detailsForm(id, party),
    "small",
    t(party ? "change" : "fillInDetails"),
  );
  const erasing = party && dialogButton(t("erasure"), () => erasureForm(id), "small", t("erase"));
  return cardWith(
    t("details"),
    mayRecord && [changing, erasing],
    party ? partyFacts(party) : empty(t("noDetailsHelp")),
  );
}

/** @type {(customer: CustomerFields, session: Session) => HTMLElement} */
function pointsCard({ tenancies }, { mayRecord }) {
  const list = table(tenancies.toReversed(), [
    textColumn(
      t("point"),
      (row) => row.point,
      (row) => [toPoint(row.point), hint(row.network)],
    ),
    periodColumn(),
    mayRecord && actionsColumn((row) => !row.to && moveButtons(row.point, true, "small")),
  ]);
  return card(t("points"), tenancies.length ? list : empty(t("noPointHelp")));
}

export const customerPage = page(
  async ({ customer: id = "" }) => {
    const pageAfter = documentPages({ customer: id, first: DOCUMENTS_SHOWN });
    const [{ customers, disputes, requests }, documents] = await Promise.all([
      ask("Customer", { id }),
      pageAfter(null),
    ]);
    const customer = found(nodesOf(customers)[0], t("notThen", id));
    return { customer, documents, pageAfter, disputes: nodesOf(disputes), requests: nodesOf(requests) };
  },
  ({ customer, documents, pageAfter, disputes, requests }, _, session) => {
    const { id, party, tenancies, advances, months } = customer;
    const payers = tenancies.map((each) => ({ ...each, customer: id, name: party?.name ?? id }));
    return [
      heading(party?.name ?? id, [t("customerNumber", id), standingOf(customer)]),
      columns(detailsCard(customer, session), pointsCard(customer, session)),
      monthCharts(months),
      card(
        t("documents"),
        documents.edges.length
          ? paged(documents, pageAfter, (rows) => documentTable(rows, session))
          : empty(t("noDocumentsOfTheirs")),
      ),
      advancesCard(advances, payers, session),
      card(t("page:disputes"), disputes.length ? disputeTable(disputes, session) : empty(t("noDisputes"))),
      card(t("page:requests"), requests.length ? requestTable(requests, session) : empty(t("noRequests"))),
    ];
  },
);
