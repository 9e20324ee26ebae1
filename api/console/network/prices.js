// @ts-check
// A network's price lists, levies and VAT rates.

import * as f from "../format.js";
import { entriesForm } from "../forms/checked.js";
import { REQUIRED, bands, day, decimal, text, ticked } from "../forms/fields.js";
import { latestRecords } from "../forms/take-back.js";
import { ask, found } from "../ledger/api.js";
import { FROM } from "../points/changes.js";
import { lowTariffForm } from "../points/low-tariff.js";
import { dialsText } from "../points/terms.js";
import { dialogButton } from "../ui/actions.js";
import { dayAfter } from "../ui/days.js";
import { cardWith, empty, hint, remarks } from "../ui/layout.js";
import { page } from "../ui/page.js";
import { actionsColumn, dayColumn, numberColumn, periodColumn, table, textColumn } from "../ui/table.js";
import { t } from "../words.js";
import { loadOffer } from "./offer.js";

/**
 * @import { Input } from "../forms/fields.js"
 * @import { Item } from "../forms/sheet.js"
 * @import { Entry, LevyFields, PriceListFields, Prices } from "../ledger/operations.js"
 * @import { Session } from "../ledger/session.js"
 * @import { Column } from "../ui/table.js"
 * @typedef {LevyFields | PriceListFields} Price
 */

/**
 * @template {Price} P
 * @typedef {object} PriceKind
 * @property {(price: P | undefined, isCorrected: boolean) => Item[]} items A new price starts without the old figures.
 * @property {(input: any) => Entry} entry
 */

const OWN_EVENTS = [
  "DecisionRecorded",
  "LevyRecorded",
  "PriceListRecorded",
  "VatRateRecorded",
  "NetworkHoursRecorded",
  "OperatorRecorded",
];

/** @type {(list: PriceListFields | undefined, isCorrected: boolean, required?: boolean) => Item[]} */
export const listPriceFields = (list, isCorrected, required = true) => [
  ticked("twoBands", { label: "twoPrices", value: list && list.eurPerMwh.total === null, look: "whole" }),
  ...bands("eurPerMwh", "perMwh", (input) => Boolean(input.twoBands), { required: required || "withItsGroup" }).map(
    (field, at) => ({ ...field, value: isCorrected ? Object.values(list?.eurPerMwh ?? {})[at] : null }),
  ),
  decimal("monthlyFee", { value: list?.monthlyFee }),
];

/** @type {PriceKind<PriceListFields>} */
const PRICE_LIST = {
  items: listPriceFields,
  entry: ({ network, code, name, from, to, eurPerMwh, monthlyFee }) => ({
    recordPriceList: { network, code, name, from, to, eurPerMwh, monthlyFee },
  }),
};

/** @type {PriceKind<LevyFields>} */
const LEVY = {
  items: (levy, isCorrected) => [
    decimal("eurPerMwh", { label: "perMwh:total", required: true, value: isCorrected ? levy?.eurPerMwh : null }),
    !levy && text("group", { label: "groupIfAny" }),
    ticked("withElectricityOnly", { label: "onlyBundled", value: levy?.withElectricityOnly }),
    ticked("sparesHouseholds", { label: "notHouseholds", value: levy?.sparesHouseholds }),
  ],
  entry: ({ network, code, name, from, to, eurPerMwh, group, withElectricityOnly, sparesHouseholds }) => ({
    recordLevy: { network, code, name, from, to, eurPerMwh, group, withElectricityOnly, sparesHouseholds },
  }),
};

/** @param {Price} price */
const keyOf = (price) => ({ code: price.code, ...("group" in price && { group: price.group }) });

/** @param {Price} price */
const nameOf = (price) => [price.name, "group" in price && price.group].filter(Boolean).join(", ");

/**
 * The days of a price that follows one. If that one was yearly, this one ends with the year in which it begins,
 * whichever day is typed.
 * @type {(last: Price) => Item[]}
 */
const followingDays = ({ to }) => [
  day("from", { required: true, value: to && dayAfter(to) }),
  ticked("endsWithYear", { value: Boolean(to) }),
  day("to", { label: "toIfAny", when: (input) => !input.endsWithYear }),
];

/** @type {<P extends Price>(kind: PriceKind<P>, fixed: Input, items: Item[]) => HTMLElement} */
const priceForm = (kind, fixed, items) =>
  entriesForm(JSON.stringify(["price", kind === LEVY, fixed]), items, (input) => [
    kind.entry({ ...fixed, ...input, ...(input.endsWithYear && { to: `${input.from.slice(0, 4)}-12-31` }) }),
  ]);

/** @type {<P extends Price>(network: string, kind: PriceKind<P>, price: P, isLatest: boolean) => unknown} */
function priceActions(network, kind, price, isLatest) {
  const [fixed, name] = [
    { network, ...keyOf(price) },
    text("name", { label: "nameOnInvoice", required: true, value: price.name }),
  ];
  const correcting = () =>
    priceForm(kind, { ...fixed, from: price.from }, [
      name,
      day("to", { label: "toIfAny", value: price.to }),
      ...kind.items(price, true),
    ]);
  const renewing = () =>
    priceForm(kind, { ...fixed, name: price.name }, [...followingDays(price), ...kind.items(price, false)]);
  return [
    isLatest && dialogButton(t("renewPrice", nameOf(price)), renewing, "small", t("newPrice")),
    dialogButton(t("correctPrice", nameOf(price), f.day(price.from)), correcting, "small", t("correct")),
  ];
}

/**
 * @template {Price} P
 * @param {{ title: string, adding: string, none: string, kind: PriceKind<P>, columns: Column<P>[] }} words
 * @param {string} network
 * @param {P[]} prices
 * @param {Session} session
 */
function pricesCard({ title, adding, none, kind, columns }, network, prices, { mayRecord }) {
  const latest = new Set(new Map(prices.map((price) => [JSON.stringify(keyOf(price)), price])).values());
  const list = table(prices, [
    textColumn(t("name"), nameOf, (row) => [nameOf(row), hint(row.code)]),
    periodColumn(),
    ...columns,
    mayRecord && actionsColumn((row) => priceActions(network, kind, row, latest.has(row))),
  ]);
  const first = [
    text("code", REQUIRED),
    text("name", { label: "nameOnInvoice", required: true }),
    FROM,
    day("to", { label: "toIfAny" }),
  ];
  const add = dialogButton(
    t(adding),
    () => priceForm(kind, { network }, [...first, ...kind.items(undefined, false)]),
    "small",
  );
  return cardWith(t(title), mayRecord && add, prices.length ? list : empty(t(none)));
}

/** @type {(network: string, rates: NonNullable<Prices["network"]>["vatRates"], session: Session) => HTMLElement} */
function vatCard(network, rates, { mayRecord, seesAllNetworks }) {
  const form = () =>
    entriesForm(
      JSON.stringify(["vat", network]),
      [
        FROM,
        decimal("percent", { label: "vatPercent", required: true }),
        ticked("bundled", { label: "onlyBundled" }),
        seesAllNetworks && ticked("forAll"),
      ],
      ({ from, percent, bundled, forAll }) => [
        { recordVatRate: { from, percent, bundled, network: forAll ? null : network } },
      ],
    );
  const list = table(rates, [
    dayColumn(t("from"), (row) => row.from),
    textColumn(t("network"), (row) => row.network ?? t("allNetworks")),
    textColumn(t("whoPays"), (row) => t(row.bundled ? "bundled" : "everyone")),
    numberColumn("%", (row) => row.percent),
  ]);
  return cardWith(
    t("vatRates"),
    mayRecord && dialogButton(t("addVatRate"), form, "small"),
    rates.length ? [list, hint(t("vatHelp"))] : empty(t("noVatRate")),
  );
}

/** @type {(network: string, offer: import("./offer.js").Offer) => HTMLElement} */
const hoursCard = (network, { rates }) =>
  cardWith(
    t("lowTariff"),
    dialogButton(t("recordLowTariffHours"), () => lowTariffForm({ network }, [...rates.keys()]), "small"),
    hint(t("lowTariffHelp")),
  );

export const pricesPage = page(
  async ({ network: id = "" }, session) => {
    const [{ network }, offer, reminders] = await Promise.all([
      ask("Prices", { id }),
      loadOffer(id),
      session.mayRecord ? ask("Reminders", { id }) : null,
    ]);
    return { id, ...found(network), offer, reminders: Object.values(reminders?.network ?? {}).flat() };
  },
  ({ id, priceLists, levies, vatRates, offer, reminders }, _, session) => {
    /** @type {Column<PriceListFields>[]} */
    const ofLists = [
      { label: "€/MWh", kind: "number", cell: (row) => dialsText(row.eurPerMwh) },
      numberColumn(t("monthlyFee"), (row) => row.monthlyFee),
    ];
    /** @type {Column<LevyFields>[]} */
    const ofLevies = [
      {
        label: t("whoPays"),
        cell: (row) => [
          t(row.withElectricityOnly ? "bundled" : "everyone"),
          row.sparesHouseholds && hint(t("notHouseholds")),
        ],
      },
      numberColumn("€/MWh", (row) => row.eurPerMwh),
    ];
    return [
      remarks(reminders),
      pricesCard(
        { title: "priceLists", adding: "addPriceList", none: "noPriceList", kind: PRICE_LIST, columns: ofLists },
        id,
        priceLists,
        session,
      ),
      pricesCard(
        { title: "levies", adding: "addLevy", none: "noLevy", kind: LEVY, columns: ofLevies },
        id,
        levies,
        session,
      ),
      vatCard(id, vatRates, session),
      session.mayRecord && [hoursCard(id, offer), latestRecords({ network: id, types: OWN_EVENTS }, session)],
    ];
  },
);
