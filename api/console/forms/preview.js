// @ts-check
// What a check shows: each old value beside its new one, who pays, and the invoices that would move.

import { h } from "../dom.js";
import * as f from "../format.js";
import { folded, hint, remarks } from "../ui/layout.js";
import { numberColumn, periodColumn, table } from "../ui/table.js";
import { plainly, withDays } from "../ui/wording.js";
import { t } from "../words.js";

/**
 * @import { Preview as Answer } from "../ledger/operations.js"
 * @typedef {Answer["preview"]} Preview
 */

/** @param {Preview["changes"]} changes */
function changedValues(changes) {
  const rows = changes.map((each, at) => ({ ...each, isFirst: each.subject !== changes[at - 1]?.subject }));
  const erased = h("span.erased", {}, t("removed"));
  return table(rows, [
    { label: t("what"), cell: (row) => row.isFirst && h("strong", {}, withDays(row.subject)) },
    { label: t("value"), cell: (row) => row.label },
    { label: t("oldValue"), cell: (row) => h("span.old", {}, withDays(row.before ?? "–")) },
    {
      label: t("newValue"),
      cell: (row) => (row.after === null ? erased.cloneNode(true) : h("strong", {}, withDays(row.after))),
    },
  ]);
}

/** @param {Preview["shares"]} shares */
const whoPays = (shares) =>
  table(shares, [
    { label: t("payer"), cell: (row) => row.customerName ?? t("emptyDays") },
    { ...periodColumn(), sort: undefined },
    {
      label: "kWh",
      kind: "number",
      cell: ({ kwh, estimated }) =>
        kwh === null ? h("span.quiet", {}, t("notReadYet")) : [f.number(kwh, 3), estimated && hint(t("sharedByDays"))],
    },
  ]);

/** @param {Preview} preview */
const movedInvoices = ({ moved, movedCount }) => [
  h("h4", {}, t("invoicesMove", movedCount)),
  table(moved, [
    { label: t("INVOICE"), cell: (row) => [row.number, row.problem && hint(plainly(row.problem))] },
    { label: t("tenant"), cell: (row) => [row.customerName, hint(row.point)] },
    periodColumn(),
    numberColumn(t("invoicedNet"), (row) => row.invoiced, f.money),
    moved.some((row) => row.before !== row.invoiced) && numberColumn(t("rightNow"), (row) => row.before, f.money),
    numberColumn(t("rightAfter"), (row) => row.after, f.money),
  ]),
];

/** @param {Preview} preview */
export function previewed(preview) {
  const { changes, shares, summaries, warnings, eventCount } = preview;
  const told = remarks(summaries, "told");
  return [
    remarks(warnings),
    shares.length > 0 && [h("h4", {}, t("whoPaysWhat")), h("div.shares", {}, whoPays(shares))],
    changes.length > 0 && [
      shares.length > 0 && h("h4", {}, t("whatChanges")),
      h("div.changes", {}, changedValues(changes)),
    ],
    changes.length ? folded(t("eventCount", eventCount), told) : told,
    preview.movedCount ? movedInvoices(preview) : hint(t("noInvoiceMoves")),
  ];
}
