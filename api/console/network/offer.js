// @ts-check
// The rates, price lists and levies that a network's forms offer.

import { ask } from "../ledger/api.js";

/** @typedef {Awaited<ReturnType<typeof loadOffer>>} Offer */

/** @type {<Price extends { code: string }>(prices: Price[]) => Price[]} */
const oneOfEach = (prices) => [...new Map(prices.map((price) => [price.code, price])).values()];

/**
 * `rates` has each rate's voltage, the latest decision's first.
 * @param {string} id
 */
export async function loadOffer(id) {
  const { decisions = [], priceLists = [], levies = [] } = (await ask("Offer", { id })).network ?? {};
  const rates = new Map(
    decisions.toReversed().flatMap((each) => each.rates.map(({ code, voltage }) => [code, voltage])),
  );
  return { rates, priceLists: oneOfEach(priceLists), levies: oneOfEach(levies) };
}

/** @type {(offer: Offer, voltage: string) => string[]} */
export const ratesOn = ({ rates }, voltage) => [...rates.keys()].filter((code) => rates.get(code) === voltage);
