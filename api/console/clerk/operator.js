// @ts-check
// Who invoices a network, and what its documents print.

import { card, empty, hint, table } from "../parts.js";
import { t } from "../words.js";
import { recordForm } from "./forms.js";
import { mayRecord } from "./parts.js";
import { askNetwork } from "./requests.js";

/**
 * @import { Field } from "./fields.js"
 * @import { Page } from "./parts.js"
 */

/** @type {Field[]} */
const FIELDS = [
  ...["name", "street", "postcode", "city", "ico", "dic", "icDph", "iban"].map((name) => ({
    name,
    label: name,
    required: true,
  })),
  { name: "series", label: "series", kind: "whole", value: 1 },
  { name: "paymentDays", label: "paymentDays", kind: "whole", value: 14 },
  { name: "register", label: "register", heading: "lawAsks" },
  ...["email", "phone", "qualityStandardsUrl"].map((name) => ({ name, label: name })),
  { name: "invoiceText", label: "invoiceText", kind: "lines", example: "invoiceTextExample" },
  { name: "bic", label: "bic", heading: "optional" },
  ...["website", "country", "peppolId"].map((name) => ({ name, label: name })),
];

/** @param {string | undefined} network */
const operatorOf = async (network) =>
  (await askNetwork(network, `operator { ${FIELDS.map((field) => field.name).join(" ")} }`)).operator;

/** @type {(network: string | undefined, then?: () => void) => Promise<unknown>} */
export async function operatorForm(network, then = undefined) {
  const operator = await operatorOf(network);
  /** @type {Field[]} */
  const fields = operator
    ? [
        ...FIELDS.map((field) => ({ ...field, value: operator[field.name] })),
        { name: "correction", label: "alsoIssued", kind: "ticked" },
      ]
    : FIELDS;
  return [hint(t("operatorHelp")), recordForm("recordOperator", { network }, fields, then)];
}

/** @type {Page} */
export async function operatorTab(given, { viewer }) {
  if (mayRecord(given, viewer)) return card(null, await operatorForm(given.network));
  const operator = await operatorOf(given.network);
  const rows = FIELDS.filter(({ name }) => operator?.[name]).map(({ name, label }) => [t(label), operator[name]]);
  return card(null, operator ? table(["", ""], rows) : empty(t("noneYet")));
}
