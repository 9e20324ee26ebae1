// @ts-check
// The issued documents, newest first.

import { text } from "../forms/fields.js";
import { addressForm } from "../forms/form.js";
import { ask } from "../ledger/api.js";
import { card, empty, heading } from "../ui/layout.js";
import { linkButton } from "../ui/links.js";
import { page } from "../ui/page.js";
import { paged } from "../ui/table.js";
import { t } from "../words.js";
import { exportCard } from "./exports.js";
import { documentTable } from "./table.js";

/** @type {(only: { number?: string, customer?: string, first?: number }) => (after?: string | null) => Promise<import("../ledger/operations.js").Documents["invoices"]>} */
export const documentPages = (only) => async (after) => (await ask("Documents", { ...only, after })).invoices;

export const documentsPage = page(
  async ({ q, after }) => {
    const pageAfter = documentPages({ number: q?.trim() || undefined });
    const [first, { networks }] = await Promise.all([pageAfter(after), ask("NetworkIds", {})]);
    return { first, pageAfter, networks: networks.map(({ id }) => id) };
  },
  ({ first, pageAfter, networks }, given, session) => {
    const none = given.q
      ? empty(t("noSuchDocument"))
      : empty(t("noDocuments"), session.mayRecord && linkButton(t("thisMonth"), {}));
    return [
      heading(t("documents")),
      !session.isCustomer && session.isPresent && exportCard(given, networks),
      card(
        t("allDocuments"),
        addressForm([text("q", { label: "numberOrPart", value: given.q, look: "wide" })], t("search"), { after: null }),
        first.edges.length ? paged(first, pageAfter, (rows) => documentTable(rows, session)) : none,
      ),
    ];
  },
);
