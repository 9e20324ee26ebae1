// @ts-check
// A point's documents, and how each invoice stands against today's bill.

import { againstItsBill, documentTable } from "../documents/table.js";
import { recordForm } from "../forms/checked.js";
import { askInPart, found } from "../ledger/api.js";
import { dialogButton } from "../ui/actions.js";
import { cardWith, empty } from "../ui/layout.js";
import { page } from "../ui/page.js";
import { paged } from "../ui/table.js";
import { t } from "../words.js";
import { FROM, TO } from "./changes.js";

export const invoicesPage = page(
  async ({ point: id = "" }) => {
    // A bill that cannot be computed is an error beside its invoice, and the list is still wanted.
    const pageAfter = async (/** @type {string | null} */ after) =>
      found((await askInPart("PointInvoices", { id, after })).data.supplyPoint).invoices;
    return { first: await pageAfter(null), pageAfter };
  },
  ({ first, pageAfter }, { point }, session) =>
    cardWith(
      t("documents"),
      session.mayRecord &&
        dialogButton(t("invoiceDays"), () => recordForm("issueInvoice", { point }, [FROM, TO]), "small"),
      first.edges.length
        ? paged(first, pageAfter, (rows) =>
            documentTable(rows, session, (row) => row.kind === "INVOICE" && againstItsBill(row)),
          )
        : empty(t("noInvoices")),
    ),
);
