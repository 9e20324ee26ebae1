// @ts-check
// What a point pays beside distribution, how often it is invoiced, and its advances.

import { h } from "../dom.js";
import * as f from "../format.js";
import { card, empty, hint, table } from "../parts.js";
import { t } from "../words.js";
import { asOptions, dayField, wordedOptions } from "./fields.js";
import { recordForm } from "./forms.js";
import { actionButton, fileButtons, folded, mayRecord, redraw, remarks } from "./parts.js";
import { codesOf } from "./prices.js";
import { askWhole, mutate } from "./requests.js";

/**
 * @import { Field } from "./fields.js"
 * @import { Given, Session } from "./parts.js"
 * @typedef {{ code: string, group: string | null, exempt: boolean }} LevyStatus
 * @typedef {{ from: string, to: string, terms: { billing: string, priceList: string | null, levies: LevyStatus[] } }} Spell
 * @typedef {{ customer: string, party: { name: string } | null }} Supply
 *
 * @typedef {object} Advance
 * @property {string} month
 * @property {string} amount
 * @property {string | null} paidOn
 * @property {boolean} needsTaxDocument
 * @property {string | null} taxDocument
 * @property {string | null} setOffIn
 * @property {string | null} refundedOn
 * @property {{ position: number }} event
 */

const LAST_DAY = "2199-12-31";
const ACCOUNT = `supplies { customer party { name } }
  termsBetween(from: "1900-01-01", to: "${LAST_DAY}") { from to terms { billing priceList levies { code group exempt } } }
  advances { month amount paidOn needsTaxDocument taxDocument setOffIn refundedOn event { position } }`;

/** @param {Spell[]} spells */
function termsTable(spells) {
  /** @type {{ from: string, to: string, cells: string[] }[]} */
  const rows = [];
  for (const { from, to, terms } of spells) {
    const levies = terms.levies.map(({ code, group }) => `${code}: ${group ? `${t("group")} ${group}` : t("exempt")}`);
    const cells = [terms.priceList ?? t("elsewhere"), levies.join(", ") || t("ordinary"), t(`cycle${terms.billing}`)];
    const last = rows.at(-1);
    if (last && String(last.cells) === String(cells) && Date.parse(from) - Date.parse(last.to) === f.DAY) last.to = to;
    else rows.push({ from, to, cells });
  }
  return table(
    [t("period"), t("priceList"), t("levies"), t("billing")],
    rows.map(({ from, to, cells }) => [f.days(from, to === LAST_DAY ? null : to), ...cells]),
  );
}

/** @type {(point: string | undefined, network: string) => Promise<unknown>} */
async function termsForms(point, network) {
  const [lists, levies] = await Promise.all([codesOf(network, "priceLists"), codesOf(network, "levies")]);
  /** @type {(title: string, mutation: string, fields: Field[]) => HTMLElement} */
  const changing = (title, mutation, fields) =>
    folded(title, recordForm(mutation, { point }, [dayField("from"), ...fields]));
  const cycles = wordedOptions(["MONTHLY", "QUARTERLY", "YEARLY"], "cycle");
  return [
    lists.length > 0 &&
      changing("changePriceList", "assignPriceList", [
        { name: "code", label: "priceList", options: [...asOptions(lists), ["", t("elsewhere")]] },
      ]),
    levies.length > 0 &&
      changing("changeLevy", "assignLevy", [
        { name: "code", label: "levy", options: asOptions(levies) },
        { name: "group", label: "groupIfAny" },
        { name: "exempt", label: "isExempt", kind: "ticked" },
      ]),
    changing("changeBilling", "changeConnection", [{ name: "billing", label: "billing", options: cycles }]),
  ];
}

/** @param {string} number */
export const reversing = (number) =>
  folded(
    "reverseDocument",
    recordForm("reverseInvoice", { number }, [{ name: "reason", label: "reasonOnNote", required: true }]),
  );

/** @type {(advance: Advance, canRecord: boolean, outlet: HTMLElement) => unknown} */
function taxDocument({ taxDocument: number, needsTaxDocument, setOffIn, refundedOn, event }, canRecord, outlet) {
  const isOpen = canRecord && !setOffIn && !refundedOn;
  if (number) {
    return [h("div.buttons", {}, number, fileButtons(number, outlet)), isOpen && reversing(number)];
  }
  const issue = () => mutate("issueAdvanceInvoice", { advance: event.position }).then(redraw);
  return isOpen && needsTaxDocument && actionButton(t("issueTaxDocument"), outlet, issue);
}

/** @type {(point: string | undefined, advances: Advance[], canRecord: boolean) => HTMLElement} */
function advancesCard(point, advances, canRecord) {
  const outlet = h("div");
  const rows = advances.map((each) => [
    f.month(each.month),
    each.paidOn && f.day(each.paidOn),
    f.money(each.amount),
    taxDocument(each, canRecord, outlet),
    each.setOffIn ?? (each.refundedOn && `${t("paidBackOn")} ${f.day(each.refundedOn)}`),
  ]);
  const headings = [t("month"), t("paidOn"), `>${t("amount")}`, t("ADVANCE"), t("setOffIn")];
  /** @type {Field[]} */
  const fields = [
    { name: "month", label: "dayOfItsMonth", kind: "date", required: true },
    { name: "amount", label: "amount", kind: "decimal", required: true },
    { name: "paidOn", label: "paidOn", kind: "date" },
  ];
  const open = advances.filter((each) => !each.setOffIn && !each.refundedOn && !each.taxDocument);
  /** @type {(advance: Advance) => [string, string]} */
  const option = ({ event, month, amount }) => [
    String(event.position),
    t("advanceOption", f.month(month), f.money(amount), event.position),
  ];
  if (open.length) fields.push({ name: "replaces", label: "replacesAdvance", kind: "whole", options: [["", "–"], ...open.map(option)] });
  return card(
    t("advances"),
    canRecord && folded("addAdvance", recordForm("recordAdvance", { point }, fields)),
    outlet,
    rows.length ? table(headings, rows.reverse()) : empty(t("noneYet")),
  );
}

/**
 * The first press only tells what the erasure would cost.
 * @param {Supply} supply
 */
function erasing({ customer, party }) {
  const outlet = h("div");
  async function warn() {
    const { erasure } = await askWhole("$customer: ID!", "erasure(customer: $customer) { warning }", { customer });
    return [remarks([erasure.warning ?? t("erasureIsFinal")]), recordForm("eraseCustomer", { customer }, [])];
  }
  return [h("div.buttons", {}, actionButton(t("eraseDetailsOf", party?.name), outlet, warn)), outlet];
}

/** @type {(given: Given, session: Session & { network: string }) => Promise<unknown>} */
export async function accountTab(given, { viewer, network }) {
  const [{ point }, canRecord] = [given, mayRecord(given, viewer)];
  const { supplyPoint } = await askWhole("$point: ID!", `supplyPoint(id: $point, asOf: $asOf) { ${ACCOUNT} }`, { point });
  /** @type {Supply[]} */
  const named = supplyPoint.supplies.filter((/** @type {Supply} */ supply) => supply.party);
  const customers = [...new Map(named.map((supply) => [supply.customer, supply])).values()];
  return [
    card(t("supplyTerms"), termsTable(supplyPoint.termsBetween), canRecord && (await termsForms(point, network))),
    advancesCard(point, supplyPoint.advances, canRecord),
    canRecord && customers.length > 0 && folded("erasure", [hint(t("erasureHelp")), customers.map(erasing)]),
  ];
}
