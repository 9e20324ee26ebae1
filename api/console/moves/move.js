// @ts-check
// A move in, a move out or a handover. The page only asks; what each records is the API's to decide.

import { h } from "../dom.js";
import * as f from "../format.js";
import { checkedForm } from "../forms/checked.js";
import { REQUIRED, bands, day, text, ticked } from "../forms/fields.js";
import { section, sheetOf } from "../forms/sheet.js";
import { ask, found } from "../ledger/api.js";
import { loadOffer } from "../network/offer.js";
import { connectionFields, newMeterFields, priceListField } from "../points/fields.js";
import { dialsText, meterFacts, meterOn, termsFacts } from "../points/terms.js";
import { elsewhere, go } from "../state.js";
import { dayBefore } from "../ui/days.js";
import { card, facts, heading, hint, period } from "../ui/layout.js";
import { toNetwork, toPoint } from "../ui/links.js";
import { page } from "../ui/page.js";
import { t } from "../words.js";
import { NEWCOMER, newcomerOf } from "./newcomer.js";

/**
 * @import { Input } from "../forms/fields.js"
 * @import { Item } from "../forms/sheet.js"
 * @import { Entry, MeterFields, SupplyFields, TermsFields } from "../ledger/operations.js"
 * @import { Offer } from "../network/offer.js"
 *
 * @typedef {object} Unit A point as the move finds it. A new one has only its network.
 * @property {string} [point]
 * @property {string} network
 * @property {SupplyFields} [supply] Its last.
 * @property {TermsFields} [terms] Its last.
 * @property {MeterFields[]} meters
 * @property {Offer} offer
 *
 * @typedef {(unit: Unit) => { items: Item[], entry: (input: Input) => Entry }} Move
 */

/**
 * The dials at the end of the day that `dayOf` gives, beside the reading before.
 * @type {(meters: MeterFields[], dayOf: (input: Input) => string | undefined) => Item[]}
 */
function readingItems(meters, dayOf) {
  const meterOf = (/** @type {Input} */ input) => meterOn(meters, dayOf(input));
  const onRecord = (/** @type {Input} */ input) => meterOf(input)?.readings.find((each) => each.on === dayOf(input));
  const isAsked = (/** @type {Input} */ input) => meterOf(input) && !onRecord(input);
  /** @param {Input} input */
  function told(input) {
    const [meter, day, known] = [meterOf(input), dayOf(input), onRecord(input)];
    if (!meter || !day) return null;
    if (known) return hint(t("readAlready", meter.serial, f.day(day), dialsText(known)));
    const last = meter.readings.findLast((each) => each.on < day);
    return hint(
      t("readAtEndOf", meter.serial, f.day(day)),
      " ",
      last && t("lastReadingWas", dialsText(last), f.day(last.on)),
    );
  }
  return [
    { draw: told },
    ...bands("dials", "closing", (input) => (isAsked(input) && !input.unread ? meterOf(input)?.twoBands : undefined)),
    ticked("rolledOver", {
      label: "name:rolledOver",
      when: (input) => isAsked(input) && !input.unread && meterOf(input)?.digits,
    }),
    ticked("unread", { help: "unreadHelp", look: "whole", when: isAsked }),
  ];
}

/** @param {Input} input */
const eve = ({ from }) => from && dayBefore(from);

/** @param {Input} input */
const reading = ({ dials, unread, rolledOver }) => ({ dials, unread, rolledOver });

/** @type {(input: Input, unit: Unit) => any} */
const arrival = (input, { point = input.point, offer }) => ({
  ...{ point, from: input.from, tenant: newcomerOf(input), vulnerable: input.vulnerable, ...reading(input) },
  ...(offer.priceLists.length > 0 && { priceList: input.priceList ?? null }),
});

/** @type {Move} */
const handOver = (unit) => ({
  items: [
    section("dayAndDials"),
    day("from", { label: "newTenantFrom", required: true }),
    ...readingItems(unit.meters, eve),
    ...NEWCOMER,
    unit.offer.priceLists.length > 0 && section("electricity"),
    priceListField(unit.offer, unit.terms?.priceList),
  ],
  entry: (input) => ({ handOver: arrival(input, unit) }),
});

/** @type {Move} */
const moveOut = ({ point = "", meters }) => ({
  items: [day("lastDay", REQUIRED), ...readingItems(meters, (input) => input.lastDay)],
  entry: (input) => ({ moveOut: { point, lastDay: input.lastDay, ...reading(input) } }),
});

/** @type {Move} */
const moveIn = (unit) => ({
  items: [
    section(unit.point ? "dayAndDials" : "point"),
    !unit.point && text("point", { label: "pointId", required: true }),
    day("from", { label: "firstDay", required: true }),
    ...readingItems(unit.meters, eve),
    ...NEWCOMER,
    section("terms"),
    ...connectionFields(unit.offer, unit.terms),
    priceListField(unit.offer, unit.terms ? unit.terms.priceList : unit.offer.priceLists[0]?.code),
    section("meter"),
    ticked("hasNewMeter", {
      label: unit.meters.length ? "meterIsExchanged" : "hasRegisterMeter",
      value: !unit.point,
      look: "whole",
    }),
    ...newMeterFields("newMeter.", (input) => input.hasNewMeter),
  ],
  entry(input) {
    const { rate, metering, breaker, billing, newMeter, mrkKw = null, rk = null, installedWatts = null } = input;
    const terms = {
      network: unit.network,
      rate,
      metering,
      breaker,
      billing,
      mrkKw,
      installedWatts,
      rk: rk?.kw || rk?.amps ? rk : null,
    };
    return { moveIn: { ...arrival(input, unit), ...terms, newMeter } };
  },
});

const MOVES = new Map(Object.entries({ in: moveIn, out: moveOut, over: handOver }));

/** @param {Unit} unit */
function presentState({ supply, terms, meters }) {
  const meter = meters.at(-1);
  return card(
    t("unitAsItIs"),
    supply &&
      facts([
        t(supply.to ? "lastTenant" : "tenant"),
        [supply.party?.name ?? supply.customer, hint(period(supply.from, supply.to))],
      ]),
    terms && termsFacts(terms),
    meter && meterFacts(meter),
  );
}

export const movePage = page(
  /** @returns {Promise<Unit>} */
  async ({ point, network = "" }) => {
    if (!point) return { network, meters: [], offer: await loadOffer(network) };
    const {
      supplies,
      meters,
      termsBetween,
      network: own,
    } = found((await ask("Unit", { id: point })).supplyPoint, t("noSuchPoint", point));
    return {
      point,
      network: own,
      meters,
      supply: supplies.at(-1),
      terms: termsBetween.at(-1)?.terms,
      offer: await loadOffer(own),
    };
  },
  (unit, { move = "" }) => {
    const kind = unit.point && MOVES.has(move) ? move : "in";
    const { items, entry } = (MOVES.get(kind) ?? moveIn)(unit);
    let point = unit.point;
    const form = checkedForm(
      JSON.stringify(["move", kind, unit.point ?? unit.network]),
      sheetOf(items),
      (input) => ((point = unit.point ?? input.point), { entries: [entry(input)] }),
      () => (scrollTo(0, 0), go(elsewhere({ point, tab: "changes" }))),
    );
    return [
      heading(
        t(unit.point ? `moveTitle:${kind}` : "newPoint"),
        unit.point ? toPoint(unit.point) : toNetwork(unit.network),
      ),
      h("div.beside", {}, h("div.card.guided", {}, form), unit.point && presentState(unit)),
    ];
  },
);
