// @ts-check
// The register of disputes, and opening one.

import { h } from "../dom.js";
import { day, lines } from "../forms/fields.js";
import { sendingForm } from "../forms/form.js";
import { ask, nodesOf } from "../ledger/api.js";
import { elsewhere, go, link } from "../state.js";
import { dialogButton, downloadButton } from "../ui/actions.js";
import { today } from "../ui/days.js";
import { badge, card, cardWith, empty, heading } from "../ui/layout.js";
import { linkButton, toCustomer, toDocument } from "../ui/links.js";
import { page } from "../ui/page.js";
import { dayColumn, paged, table, textColumn } from "../ui/table.js";
import { language, t } from "../words.js";

/**
 * @import { DisputeRow } from "../ledger/operations.js"
 * @import { Session } from "../ledger/session.js"
 */

/** @type {(dispute: DisputeRow, session: Session) => unknown} */
export const disputeState = ({ state, dueOn }, { isPresent }) => [
  badge(state === "OPEN" ? "late" : state === "UPHELD" ? "good" : "gone", t(state)),
  state === "OPEN" && isPresent && dueOn < today() && badge("gone", t("overdue")),
];

/** @type {(disputes: DisputeRow[], session: Session) => HTMLElement} */
export const disputeTable = (disputes, session) =>
  table(disputes, [
    textColumn(
      t("id"),
      (row) => row.id,
      (row) => link(elsewhere({ dispute: row.id }), t("disputeNumber", row.id)),
    ),
    textColumn(
      t("tenant"),
      ({ invoice }) => invoice.buyer?.name ?? invoice.customer,
      ({ invoice }) => toCustomer(invoice.customer, invoice.buyer?.name, session),
    ),
    textColumn(
      t("document"),
      (row) => row.invoice.number,
      (row) => toDocument(row.invoice.number),
    ),
    dayColumn(t("receivedOn"), (row) => row.openedOn),
    dayColumn(t("dueOn"), (row) => row.dueOn),
    dayColumn(t("closedOn"), (row) => row.closedOn),
    textColumn(
      t("state"),
      (row) => row.state,
      (row) => disputeState(row, session),
    ),
  ]);

/** @type {(invoice: string, session: Session) => HTMLElement} */
export const disputing = (invoice, { isOperator }) =>
  dialogButton(t("disputeIt"), () =>
    sendingForm(
      JSON.stringify(["dispute", invoice]),
      [
        lines("text", { label: "complaint", required: true, look: "whole" }),
        isOperator && day("receivedOn", { required: true, value: today() }),
      ],
      t("openDispute"),
      async ({ text, receivedOn }, key) =>
        go(
          elsewhere({
            dispute: (await ask("OpenDispute", { input: { invoice, text, receivedOn }, key })).openDispute.id,
          }),
        ),
    ),
  );

export const disputesPage = page(
  async ({ after }) => {
    const pageAfter = async (/** @type {string | null} */ after) => (await ask("Disputes", { after })).disputes;
    const [first, open] = await Promise.all([pageAfter(after ?? null), ask("Disputes", { state: "OPEN", first: 500 })]);
    return { first, pageAfter, open: nodesOf(open.disputes).reverse() };
  },
  ({ first, pageAfter, open }, _, session) => {
    const outlet = h("div");
    const files = Object.entries({ asWorkbook: "xlsx", asCsv: "csv" }).map(([words, ending]) =>
      downloadButton(t(words), `export/disputes.${ending}`, { language: language() }, outlet, "small"),
    );
    const register = paged(first, pageAfter, (rows) => disputeTable(rows, session));
    return [
      heading(t("page:disputes")),
      open.length > 0 && card(t("openDisputes"), disputeTable(open, session)),
      cardWith(
        t("disputeRegister"),
        !session.isCustomer && session.isPresent && files,
        outlet,
        first.edges.length ? register : empty(t("disputesHelp"), linkButton(t("documents"), { page: "documents" })),
      ),
    ];
  },
);
