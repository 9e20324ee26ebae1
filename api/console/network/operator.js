// @ts-check
// Who invoices a network, and what its documents print.

import { ADDRESS } from "../customers/party.js";
import { recordForm } from "../forms/checked.js";
import { lines, text, ticked, whole } from "../forms/fields.js";
import { note, section } from "../forms/sheet.js";
import { ask } from "../ledger/api.js";
import { card, empty, facts, hint } from "../ui/layout.js";
import { page } from "../ui/page.js";
import { t } from "../words.js";

/** @typedef {NonNullable<NonNullable<import("../ledger/operations.js").Operator["network"]>["operator"]>} Operator */

const NEEDED = /** @type {const} */ ([...ADDRESS, "ico", "dic", "icDph", "iban"]);
const BY_LAW = /** @type {const} */ (["register", "email", "phone", "qualityStandardsUrl"]);
const OPTIONAL = /** @type {const} */ (["bic", "website", "country", "peppolId"]);

/** @param {string} id */
export const loadOperator = async (id) => (await ask("Operator", { id })).network?.operator ?? null;

/** @type {(network: string, operator: Operator | null, then?: () => void) => HTMLElement} */
export const operatorForm = (network, operator, then) =>
  recordForm(
    "recordOperator",
    { network },
    [
      note(hint(t("operatorHelp"))),
      ...NEEDED.map((name) =>
        text(name, { required: true, value: operator?.[name], look: name === "iban" ? "wide" : undefined }),
      ),
      whole("series", { value: operator ? operator.series : 1 }),
      whole("paymentDays", { value: operator?.paymentDays ?? 14 }),
      section("lawAsks"),
      ...BY_LAW.map((name) =>
        text(name, { value: operator?.[name], look: name === "qualityStandardsUrl" ? "wide" : undefined }),
      ),
      lines("invoiceText", { value: operator?.invoiceText, example: t("invoiceTextExample"), look: "whole" }),
      section("optional"),
      ...OPTIONAL.map((name) => text(name, { value: operator?.[name] })),
      operator && ticked("correction", { label: "alsoIssued", help: "alsoIssuedHelp", look: "whole" }),
    ],
    then,
  );

export const operatorPage = page(
  ({ network = "" }) => loadOperator(network),
  (operator, { network = "" }, { mayRecord }) => {
    if (mayRecord) return card(null, operatorForm(network, operator));
    const names = /** @type {const} */ ([...NEEDED, ...BY_LAW, "paymentDays", "bic", "website"]);
    return card(
      null,
      operator
        ? facts(...names.map((name) => /** @type {[string, unknown]} */ ([t(name), operator[name]])))
        : empty(t("noneYet")),
    );
  },
);
