// @ts-check
// The invoices whose bills have moved since they were issued.

import { h } from "../dom.js";
import { text } from "../forms/fields.js";
import { sendingForm } from "../forms/form.js";
import { allOf, ask } from "../ledger/api.js";
import { inTurn } from "../ui/actions.js";
import { hint, moved } from "../ui/layout.js";
import { linkButton, toCustomer, toDocument } from "../ui/links.js";
import { actionsColumn, periodColumn, summedColumn, table, textColumn } from "../ui/table.js";
import { plainly } from "../ui/wording.js";
import { t } from "../words.js";

/** @typedef {import("../ledger/operations.js").Stale["rebill"]["edges"][number]["node"]} Stale */

/** @type {(network?: string) => Promise<Stale[]>} */
export const loadStale = (network) => allOf(async (after) => (await ask("Stale", { network, after })).rebill);

/** @param {Stale[]} stale */
export function staleTable(stale) {
  const rows = stale.map(({ invoice, outstanding, problem }) => ({ ...invoice, due: outstanding?.net, problem }));
  /** @param {(typeof rows)[number]} row */
  const why = ({ event, from, to, number, due }) =>
    due && linkButton(t("seeWhy"), { point: event.point, tab: "compare", from, to, invoice: number }, "small");
  return table(rows, [
    textColumn(
      t("INVOICE"),
      (row) => row.number,
      (row) => [toDocument(row.number), row.problem && h("p.odd", {}, plainly(row.problem.message))],
    ),
    textColumn(
      t("tenant"),
      (row) => row.buyer?.name ?? row.customer,
      (row) => [toCustomer(row.customer, row.buyer?.name), hint(row.event.point)],
    ),
    periodColumn(),
    summedColumn(t("netDifference"), (row) => row.due, moved),
    actionsColumn(why),
  ]);
}

/**
 * Issues a note for each, a point at a time, and only for the amounts that are shown.
 * @type {(network: string, stale: Stale[], then: (notIssued: number) => void) => unknown}
 */
export function correctingAll(network, stale, then) {
  const [progress, ready] = [h("div"), stale.filter((each) => !each.problem)];
  /** @param {import("../forms/fields.js").Input} input */
  async function correct({ reason }) {
    let left = ready.length;
    const steps = [...new Set(ready.map(({ invoice }) => invoice.event.point))].map((point) => async () => {
      const own = ready.filter(({ invoice }) => invoice.event.point === point);
      const expected = own.map(({ invoice, outstanding }) => ({
        invoice: invoice.number,
        net: outstanding?.net ?? "0",
      }));
      left -= (await ask("IssueNotes", { input: { point, reason, expected } })).issueDueNotes.issued.length;
    });
    await inTurn(progress, steps);
    then(left);
  }
  const reason = text("reason", { label: "reasonOnNote", required: true, look: "whole" });
  return (
    ready.length > 0 && [
      sendingForm(JSON.stringify(["notes", network]), [reason], t("correctAll", ready.length), correct),
      progress,
    ]
  );
}
