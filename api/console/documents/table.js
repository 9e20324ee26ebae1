// @ts-check
// Documents as a table, with their files.

import { h } from "../dom.js";
import * as f from "../format.js";
import { elsewhere, link } from "../state.js";
import { downloadButton } from "../ui/actions.js";
import { badge, hint } from "../ui/layout.js";
import { toCustomer, toDocument } from "../ui/links.js";
import { actionsColumn, dayColumn, numberColumn, periodColumn, table, textColumn } from "../ui/table.js";
import { language, t } from "../words.js";

/**
 * @import { DocumentRow } from "../ledger/operations.js"
 * @import { Session } from "../ledger/session.js"
 */

/** @type {(number: string, outlet: HTMLElement, kind?: string) => HTMLElement[]} */
export const fileButtons = (number, outlet, kind = "small") =>
  ["pdf", "xml"].map((ending) =>
    downloadButton(
      ending.toUpperCase(),
      `invoices/${encodeURIComponent(number)}.${ending}`,
      { language: language() },
      outlet,
      kind,
    ),
  );

/**
 * `standing` says more of a document, below its number.
 * @type {<Row extends DocumentRow>(documents: Row[], session: Session, standing?: (row: Row) => unknown) => unknown}
 */
export function documentTable(documents, session, standing) {
  const outlet = h("div");
  return [
    outlet,
    table(documents, [
      textColumn(
        t("document"),
        (row) => row.number,
        (row) => [toDocument(row.number), hint(t(row.kind)), standing?.(row)],
      ),
      textColumn(
        t("tenant"),
        (row) => row.buyer?.name ?? row.customer,
        (row) => [toCustomer(row.customer, row.buyer?.name, session), hint(row.event.point)],
      ),
      periodColumn(),
      dayColumn(t("issuedOn"), (row) => row.issuedOn),
      numberColumn(t("gross"), (row) => row.gross, f.money),
      numberColumn(
        t("toPay"),
        (row) => row.payable,
        (payable) => h("strong", {}, f.money(payable)),
      ),
      actionsColumn((row) => fileButtons(row.number, outlet)),
    ]),
  ];
}

/**
 * How an invoice stands against today's bill. It says nothing of payment.
 * @param {{ number: string, from: string, to: string, event: { point: string | null }, reversedBy: unknown,
 *   correctionDue: { net: string } | null }} invoice
 */
export function againstItsBill({ number, from, to, event, reversedBy, correctionDue }) {
  if (reversedBy) return badge("gone", t("reversed"));
  if (!correctionDue) return badge("late", t("cannotCompare"));
  const why = link(elsewhere({ point: event.point, tab: "compare", from, to, invoice: number }), t("seeWhy"));
  return Number(correctionDue.net) !== 0 && [badge("late", t("correctionDue", f.change(correctionDue.net))), " ", why];
}
