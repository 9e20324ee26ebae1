// @ts-check
// Customers' requests: those that wait, and all so far.

import { h } from "../dom.js";
import * as f from "../format.js";
import { recordForm } from "../forms/checked.js";
import { text } from "../forms/fields.js";
import { ask } from "../ledger/api.js";
import { actionButton, dialogButton } from "../ui/actions.js";
import { badge, card, cardWith, empty, heading, hint, letter } from "../ui/layout.js";
import { toCustomer, toPoint } from "../ui/links.js";
import { page, refresh } from "../ui/page.js";
import { dayColumn, paged, table, textColumn } from "../ui/table.js";
import { withDays } from "../ui/wording.js";
import { t } from "../words.js";

/**
 * @import { RequestFields, RequestState } from "../ledger/operations.js"
 * @import { Session } from "../ledger/session.js"
 */

/** @type {(requests: RequestFields[], session: Session) => HTMLElement} */
export const requestTable = (requests, session) =>
  table(requests, [
    dayColumn(t("submitted"), (row) => row.submittedOn),
    textColumn(
      t("tenant"),
      (row) => row.party?.name ?? row.customer,
      (row) => toCustomer(row.customer, row.party?.name, session),
    ),
    { label: t("request"), cell: (row) => [withDays(row.summary), letter(row.reason)] },
    textColumn(
      t("state"),
      (row) => row.state,
      ({ state }) => badge(state === "PENDING" ? "late" : state === "APPROVED" ? "good" : "gone", t(state)),
    ),
  ]);

/** @type {(id: string, approve: boolean) => HTMLElement} */
const deciding = (id, approve) =>
  dialogButton(
    t(approve ? "approve" : "reject"),
    () =>
      recordForm("decideRequest", { id, approve }, [
        text("reason", { label: "answerToCustomer", required: !approve, look: "whole" }),
      ]),
    approve ? "primary" : "second",
  );

/** @type {(request: RequestFields, session: Session) => HTMLElement} */
function waiting({ id, point, customer, party, submittedOn, summary, note, inspectionReport }, session) {
  const outlet = h("div");
  const withdrawing =
    session.isCustomer &&
    session.isPresent &&
    actionButton(t("withdraw"), outlet, () => ask("WithdrawRequest", { id }).then(refresh));
  return cardWith(
    [toCustomer(customer, party?.name, session), " · ", toPoint(point, "meter")],
    [session.mayRecord && [deciding(id, true), deciding(id, false)], withdrawing],
    h("p", {}, withDays(summary)),
    letter(note),
    inspectionReport && h("p", {}, `${t("name:inspectionReport")}: ${inspectionReport}`),
    hint(t("submittedOn", id, f.day(submittedOn))),
    outlet,
  );
}

/** @param {RequestState} [state] */
const requestPages = (state) => async (/** @type {string | null} */ after) =>
  (await ask("Requests", { state, after })).requests;

export const requestsPage = page(
  ({ after }) => Promise.all([requestPages("PENDING")(null), requestPages()(after ?? null)]),
  ([pending, all], _, session) => [
    heading(t("page:requests")),
    pending.edges.length
      ? paged(pending, requestPages("PENDING"), (rows) => rows.map((row) => waiting(row, session)))
      : card(null, empty(t(session.isCustomer ? "nonePendingOfYours" : "nonePending"))),
    all.edges.length > 0 &&
      card(
        t("allRequests"),
        paged(all, requestPages(), (rows) => requestTable(rows, session)),
      ),
  ],
);
