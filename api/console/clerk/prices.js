// @ts-check
// A network's price lists, levies and VAT rates.

import { h } from "../dom.js";
import * as f from "../format.js";
import { card, empty, hint, table } from "../parts.js";
import { t } from "../words.js";
import { dayAfter } from "./days.js";
import { dayField, picked } from "./fields.js";
import { recordForm } from "./forms.js";
import { folded, mayRecord } from "./parts.js";
import { askNetwork } from "./requests.js";
import { retracting } from "./retraction.js";

/**
 * @import { Field } from "./fields.js"
 * @import { Page } from "./parts.js"
 * @typedef {{ code: string, name: string, from: string, to: string | null }} Price
 * @typedef {Price & { eurPerMwh: string, group: string | null, withElectricityOnly: boolean,
 *   sparesHouseholds: boolean }} Levy
 * @typedef {Price & { eurPerMwh: { total: string | null, vt: string, nt: string }, monthlyFee: string | null }} PriceList
 * @typedef {{ from: string, percent: string, network: string | null, bundled: boolean }} VatRate
 */

const PRICES = `levies { code name from to eurPerMwh group withElectricityOnly sparesHouseholds }
  priceLists { code name from to eurPerMwh { total vt nt } monthlyFee } vatRates { from percent network bundled }`;

const FROM = dayField("from");
/** @type {Field[]} */
const PRICE = [
  { name: "code", label: "code", required: true },
  { name: "name", label: "nameOnInvoice", required: true },
  FROM,
  { name: "to", label: "toIfAny", kind: "date" },
];
/** @type {Field[]} */
export const BAND_PRICES = [
  { name: "eurPerMwh.total", label: "onePrice", kind: "decimal" },
  { name: "eurPerMwh.vt", label: "vtPrice", kind: "decimal" },
  { name: "eurPerMwh.nt", label: "ntPrice", kind: "decimal" },
  { name: "monthlyFee", label: "monthlyFee", kind: "decimal" },
];
/** @type {Field} */
const LEVY_PRICE = { name: "eurPerMwh", label: "onePrice", kind: "decimal", required: true };
/** @type {Record<string, object>} */
const EMPTY = { recordPriceList: { eurPerMwh: {} } };
const OWN_EVENTS = ["DecisionRecorded", "LevyRecorded", "PriceListRecorded", "VatRateRecorded", "NetworkHoursRecorded"];

/** @type {(network: string | undefined, field: "levies" | "priceLists") => Promise<string[]>} */
export async function codesOf(id, field) {
  const network = await askNetwork(id, `${field} { code }`);
  return [...new Set(/** @type {Price[]} */ (network?.[field] ?? []).map((price) => price.code))];
}

/** @param {string | undefined} network */
export const priceListCodes = (network) => codesOf(network, "priceLists");

/** @type {(headings: string[], rows: unknown[][]) => HTMLElement} */
const listed = (headings, rows) => (rows.length ? table(headings, rows) : empty(t("noneYet")));

/** @param {Price} price */
const named = (price) => [price.code, price.name, f.days(price.from, price.to)];

/** @param {PriceList[]} lists */
const listTable = (lists) =>
  listed(
    [t("code"), t("name"), t("period"), ">€/MWh", `>${t("monthlyFee")}`],
    lists.map(({ eurPerMwh: { total, vt, nt }, ...list }) => [
      ...named(list),
      total === null ? `VT ${f.number(vt)} · NT ${f.number(nt)}` : f.number(total),
      list.monthlyFee && f.number(list.monthlyFee),
    ]),
  );

/** @param {Levy[]} levies */
const levyTable = (levies) =>
  listed(
    [t("code"), t("name"), t("period"), t("group"), t("whoPays"), ">€/MWh"],
    levies.map((levy) => [
      ...named(levy),
      levy.group,
      [t(levy.withElectricityOnly ? "bundled" : "everyone"), levy.sparesHouseholds && hint(t("notHouseholds"))],
      f.number(levy.eurPerMwh),
    ]),
  );

/** @param {VatRate[]} rates */
const vatTable = (rates) =>
  listed(
    [t("period"), t("network"), t("whoPays"), ">%"],
    rates.map((rate) => [
      f.days(rate.from, null),
      rate.network ?? t("allNetworks"),
      t(rate.bundled ? "bundled" : "everyone"),
      f.number(rate.percent),
    ]),
  );

/** @type {(prices: (Levy | PriceList)[]) => (Levy | PriceList)[]} */
const latest = (prices) => [...new Map(prices.map((each) => [`${each.code} ${"group" in each && each.group}`, each])).values()];

/**
 * The next price of a list or a levy. It keeps the code, the name and who pays.
 * @type {(network: string | undefined, last: Levy | PriceList, mutation: string, prices: Field[]) => HTMLElement}
 */
function renewal(network, last, mutation, prices) {
  const kept = "group" in last ? picked(last, ["group", "withElectricityOnly", "sparesHouseholds"]) : { eurPerMwh: {} };
  const from = last.to ? dayAfter(last.to) : undefined;
  /** @type {Field[]} */
  const fields = [
    dayField("from", "from", from),
    { name: "to", label: "toIfAny", kind: "date", value: from && `${from.slice(0, 4)}-12-31` },
    ...prices.map((field) => (field.name === "monthlyFee" && "monthlyFee" in last ? { ...field, value: last.monthlyFee } : field)),
  ];
  const title = t("renewPrice", [last.name, kept.group].filter(Boolean).join(", "));
  const form = recordForm(mutation, { network, code: last.code, name: last.name, ...kept }, fields);
  return h("details.adding", {}, h("summary", {}, title), form);
}

/** @type {Page} */
export async function pricesTab(given, { viewer }) {
  const id = given.network;
  const network = await askNetwork(id, PRICES);
  /** @type {(title: string, mutation: string, fields: Field[]) => unknown} */
  const adding = (title, mutation, fields) =>
    mayRecord(given, viewer) && folded(title, recordForm(mutation, { network: id, ...EMPTY[mutation] }, fields));
  /** @type {(prices: (Levy | PriceList)[], mutation: string, fields: Field[]) => unknown} */
  const renewing = (prices, mutation, fields) =>
    mayRecord(given, viewer) && latest(prices).map((price) => renewal(id, price, mutation, fields));
  return [
    card(
      t("priceLists"),
      listTable(network.priceLists),
      renewing(network.priceLists, "recordPriceList", BAND_PRICES),
      adding("addPriceList", "recordPriceList", [...PRICE, ...BAND_PRICES]),
    ),
    card(
      t("levies"),
      levyTable(network.levies),
      renewing(network.levies, "recordLevy", [LEVY_PRICE]),
      adding("addLevy", "recordLevy", [
        ...PRICE,
        LEVY_PRICE,
        { name: "group", label: "groupIfAny" },
        { name: "withElectricityOnly", label: "onlyBundled", kind: "ticked" },
        { name: "sparesHouseholds", label: "notHouseholds", kind: "ticked" },
      ]),
    ),
    card(
      t("vatRates"),
      vatTable(network.vatRates),
      hint(t("vatHelp")),
      adding("addVatRate", "recordVatRate", [
        FROM,
        { name: "percent", label: "vatPercent", kind: "decimal", required: true },
        { name: "bundled", label: "onlyBundled", kind: "ticked" },
      ]),
    ),
    mayRecord(given, viewer) && card(t("mistake"), await retracting({ network: id, types: OWN_EVENTS })),
  ];
}
