// @ts-check
// A bill whose lines open to their grounds, and the same bill under other terms.

import { h } from "../dom.js";
import { eventLine } from "../events.js";
import * as f from "../format.js";
import { asOptions, orNone, text, whole, wordedOptions } from "../forms/fields.js";
import { addressForm } from "../forms/form.js";
import { askInPart, found } from "../ledger/api.js";
import { loadOffer } from "../network/offer.js";
import { elsewhere, here, link, remember } from "../state.js";
import { badge, card, cardWith, empty, facts, hint } from "../ui/layout.js";
import { page } from "../ui/page.js";
import { problem } from "../ui/problem.js";
import { plainly, withDays } from "../ui/wording.js";
import { t } from "../words.js";
import { billOf, lineName } from "./lines.js";

/**
 * @import { Assumption, Bill, BillTerms, RkType } from "../ledger/operations.js"
 * @import { Offer } from "../network/offer.js"
 * @import { Given } from "../ui/page.js"
 * @typedef {NonNullable<NonNullable<Bill["supplyPoint"]>["bill"]>} Billed
 * @typedef {NonNullable<BillTerms["supplyPoint"]>["termsBetween"][number]["terms"]} Terms
 */

const NO_ASSUMPTION = { rate: null, phases: null, amps: null, rkType: null, rk: null, rkUnit: null, priceList: null };

/** @type {(given: Given) => Assumption | null} */
function assumed({ rate, phases = "3", amps, rkType, rk, rkUnit, priceList }) {
  const breaker = amps ? { phases: Number(phases), amps: Number(amps) } : null;
  const capacity = rk
    ? { type: /** @type {RkType | undefined} */ (rkType), [rkUnit === "A" ? "amps" : "kw"]: Number(rk) }
    : null;
  return rate || priceList || breaker || capacity ? { rate, priceList, breaker, rk: capacity } : null;
}

/** @param {Billed["lines"][number]} line */
const grounds = ({ working, decision, clause, readings, sources }) =>
  facts(
    [t("working"), working],
    [
      t("clause"),
      decision && [link(elsewhere({ decision: decision.number }), decision.number), `, ${plainly(clause ?? "")}`],
    ],
    [t("reading"), readings.length > 0 && readings.map((each) => h("p", {}, each))],
    [t("sources"), sources.map(eventLine)],
  );

/**
 * The lines that are open are part of the address.
 * @type {(bill: Billed, given: Given) => unknown}
 */
function billed({ lines, net, notes }, given) {
  const opened = new Set(given.open?.split("."));
  const drawn = lines.map((line, index) => {
    const number = String(index + 1);
    /** @param {{ target: HTMLDetailsElement }} toggled */
    const ontoggle = ({ target }) => (
      opened[target.open ? "add" : "delete"](number),
      target.isConnected && remember({ open: [...opened].join(".") })
    );
    const name = h("span", {}, lineName(line, given), line.estimated && badge("late", t("estimated")));
    const product = h(
      "span.quiet.number",
      {},
      `${f.number(line.quantity, 3)} ${f.unit(line.unit)} × ${f.number(line.unitPrice, 7)} €`,
    );
    return h(
      "details.line",
      { open: opened.has(number), ontoggle },
      h("summary", {}, name, product, h("span.number", {}, f.money(line.amount))),
      grounds(line),
    );
  });
  return [
    lines.length ? [hint(t("lineHelp")), drawn] : empty(t("noLines")),
    h("p.total", {}, h("span", {}, t("net")), h("span", {}, f.money(net))),
    notes.map((note) => hint(withDays(note))),
  ];
}

/** @type {(given: Given, terms: Terms, offer: Offer) => HTMLElement} */
function whatIf(given, { rate, voltage, metering, rk, decision }, { priceLists }) {
  const kind = decision?.rates.find((each) => each.code === rate)?.kind;
  const rates = (decision?.rates ?? [])
    .filter((each) => each.voltage === voltage && each.kind === kind)
    .map((each) => each.code);
  /** @type {(name: string, label: string, codes: string[]) => ReturnType<typeof text>} */
  const other = (name, label, codes) =>
    text(name, { label, options: orNone(asOptions(codes), "unchanged"), value: given[name] });
  const isOnVn = voltage === "VN";
  return addressForm(
    [
      other("rate", "rate", rates),
      !isOnVn && text("phases", { options: asOptions(["3", "1"]), value: given.phases }),
      !isOnVn && whole("amps", { value: given.amps }),
      metering !== "C" && whole("rk", { text: isOnVn ? t("rkKw") : "RK", value: given.rk }),
      metering !== "C" &&
        !isOnVn &&
        text("rkUnit", { label: "unit", options: asOptions(["kW", "A"]), value: given.rkUnit }),
      isOnVn &&
        text("rkType", {
          options: wordedOptions(["TWELVE_MONTH", "THREE_MONTH", "MONTHLY"]),
          value: given.rkType ?? rk?.type,
        }),
      priceLists.length > 0 &&
        other(
          "priceList",
          "priceList",
          priceLists.map((each) => each.code),
        ),
    ],
    t("recalculate"),
    { open: null },
  );
}

export const billPage = page(
  async (given) => {
    const assume = assumed(given);
    const [shown, own] = await Promise.all([
      askInPart("Bill", { ...billOf(given), assume }),
      askInPart("BillTerms", billOf(given)),
    ]);
    const { network, bill: real, termsBetween } = found(own.data.supplyPoint);
    return {
      bill: shown.data.supplyPoint?.bill,
      refusal: shown.refusals[0],
      real: assume && real,
      assume,
      terms: termsBetween.at(-1)?.terms,
      offer: await loadOffer(network),
    };
  },
  ({ bill, refusal, real, assume, terms, offer }, given) => [
    card(
      assume && t("whatIf"),
      bill ? billed(bill, given) : problem(refusal),
      real && h("p", {}, t("reallyWas", f.money(real.net))),
    ),
    terms && cardWith(t("otherTerms"), assume && link(here(NO_ASSUMPTION), t("clear")), whatIf(given, terms, offer)),
  ],
);
