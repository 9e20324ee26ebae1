// @ts-check
// Who invoices a network, and what its documents print.

import { card, empty, hint, table } from "../parts.js";
import { t } from "../words.js";
import { askWhole, mayRecord, recordForm } from "./forms.js";

/** @import { Field, Given, Session } from "./forms.js" */

/** @type {Field[]} */
const FIELDS = [
  ...["name", "street", "postcode", "city", "ico", "dic", "icDph", "iban"].map((name) => ({
    name,
    label: name,
    required: true,
  })),
  ...["bic", "register", "email", "phone", "website", "qualityStandardsUrl", "country", "peppolId"].map((name) => ({
    name,
    label: name,
  })),
  { name: "series", label: "series", kind: "whole" },
  { name: "paymentDays", label: "paymentDays", kind: "whole" },
  { name: "invoiceText", label: "invoiceText", kind: "lines" },
];

/** @type {(given: Given, session: Session) => Promise<unknown>} */
export async function operatorTab(given, { viewer }) {
  const selection = `network(id: $id, asOf: $asOf) { operator { ${FIELDS.map((field) => field.name).join(" ")} } }`;
  const { operator } = (await askWhole("$id: ID!", selection, { id: given.network })).network;
  const fields = FIELDS.map((field) => ({ ...field, value: operator?.[field.name] }));
  if (mayRecord(given, viewer)) {
    /** @type {Field[]} */
    const correction = operator ? [{ name: "correction", label: "alsoIssued", kind: "ticked" }] : [];
    const form = recordForm("recordOperator", { network: given.network }, [...fields, ...correction]);
    return card(null, hint(t("operatorHelp")), form);
  }
  const rows = fields.filter((field) => field.value).map((field) => [t(field.label), field.value]);
  return card(null, operator ? table(["", ""], rows) : empty(t("noneYet")));
}
