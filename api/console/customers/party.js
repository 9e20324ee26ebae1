// @ts-check
// A customer's name and address: shown, changed and erased.

import { recordForm } from "../forms/checked.js";
import { text, ticked } from "../forms/fields.js";
import { note } from "../forms/sheet.js";
import { ask } from "../ledger/api.js";
import { facts, hint, remarks } from "../ui/layout.js";
import { part } from "../ui/page.js";
import { t } from "../words.js";

/** @import { PartyFields } from "../ledger/operations.js" */

export const ADDRESS = /** @type {const} */ (["name", "street", "postcode", "city"]);
export const IDS = /** @type {const} */ (["ico", "dic", "icDph", "email", "country", "peppolId"]);

/** @param {PartyFields} party */
export const address = ({ street, postcode, city, country }) =>
  `${street}, ${postcode} ${city}${country === "SK" ? "" : `, ${country}`}`;

/** @param {PartyFields} party */
export const partyFacts = (party) =>
  facts(
    [t("address"), address(party)],
    ...IDS.map((name) => /** @type {[string, unknown]} */ ([t(name), name !== "country" && party[name]])),
  );

/** @type {(customer: string, party: PartyFields | null) => HTMLElement} */
export const detailsForm = (customer, party) =>
  recordForm("recordCustomer", { customer }, [
    note(hint(t("detailsHelp"))),
    ...ADDRESS.map((name) => text(name, { required: true, value: party?.[name] })),
    ...IDS.map((name) => text(name, { value: party?.[name] })),
    ticked("correction", { label: "alsoIssued", help: "alsoIssuedHelp", look: "whole" }),
  ]);

/** @param {string} customer */
export const erasureForm = (customer) =>
  part(ask("Erasure", { customer }), ({ erasure }) => [
    hint(t("erasureHelp")),
    remarks([erasure.warning ?? t("erasureIsFinal")]),
    recordForm("eraseCustomer", { customer }, []),
  ]);
