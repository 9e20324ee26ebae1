// @ts-check
// Who comes: a company on record, which is found by its name or its IČO, or a new one.

import { ADDRESS, IDS, address } from "../customers/party.js";
import { h } from "../dom.js";
import { hidden, text, ticked } from "../forms/fields.js";
import { section } from "../forms/sheet.js";
import { ask, nodesOf } from "../ledger/api.js";
import { button } from "../ui/actions.js";
import { hint } from "../ui/layout.js";
import { part } from "../ui/page.js";
import { t } from "../words.js";

/**
 * @import { Control } from "../forms/control.js"
 * @import { Input } from "../forms/fields.js"
 * @import { Item } from "../forms/sheet.js"
 * @import { CustomerFields } from "../ledger/operations.js"
 * @typedef {(name: string) => Control | undefined} Named
 */

const [SUGGESTED, SHORTEST_SEARCH] = [5, 3];

/** @type {(only: { id?: string, search?: string }) => Promise<CustomerFields[]>} */
const lookUp = async (only) => nodesOf((await ask("Customers", { ...only, first: SUGGESTED })).customers);

/** @type {(customer: CustomerFields, action: HTMLElement) => HTMLElement} */
const company = ({ id, party, tenancies }, action) =>
  h(
    "div.company",
    {},
    h(
      "div",
      {},
      h("strong", {}, party?.name ?? id),
      hint(
        [party && address(party), party?.ico && `IČO ${party.ico}`, tenancies.at(-1)?.point]
          .filter(Boolean)
          .join(" · "),
      ),
    ),
    action,
  );

/** @type {(search: string, named: Named) => HTMLElement} */
const suggestions = (search, named) =>
  part(lookUp({ search }), (customers) => {
    const choosing = (/** @type {CustomerFields} */ each) =>
      button(t("itIsThem"), () => named("known")?.set(each.id), "small");
    return customers.length > 0 && [hint(t("onRecordAlready")), customers.map((each) => company(each, choosing(each)))];
  });

/** @type {(id: string, named: Named) => HTMLElement} */
const chosen = (id, named) =>
  part(lookUp({ id }), ([customer = { id, party: null, tenancies: [] }]) => [
    company(
      customer,
      button(t("somebodyElse"), () => named("known")?.set(""), "small"),
    ),
    hint(t("detailsStay")),
  ]);

/** @param {Input} input */
const isNew = (input) => !input.known;

/** @param {Input} input */
function sought({ known, tenant = {} }) {
  const [ico = "", name = ""] = [tenant.ico?.replace(/\s/g, ""), tenant.name];
  return known ? "" : ico.length >= SHORTEST_SEARCH ? ico : name.length >= SHORTEST_SEARCH ? name : "";
}

/** @type {Item[]} */
export const NEWCOMER = [
  section("whoComes"),
  hidden("known"),
  text("tenant.ico", { label: "ico", help: "icoFirst", when: isNew }),
  text("tenant.name", { label: "tenantName", required: true, look: "wide", when: isNew }),
  {
    about: (input) => [input.known, sought(input)],
    draw: (input, named) =>
      (input.known ? chosen(input.known, named) : sought(input) && suggestions(sought(input), named)) || null,
  },
  ...ADDRESS.slice(1).map((name) => text(`tenant.${name}`, { label: name, required: true, when: isNew })),
  ...IDS.slice(1).map((name) => text(`tenant.${name}`, { label: name, when: isNew })),
  text("tenant.customer", { label: "customerId", when: isNew }),
  ticked("vulnerable", { look: "whole" }),
];

/** @param {Input} input */
export const newcomerOf = ({ known, tenant }) => (known ? { customer: known } : tenant);
