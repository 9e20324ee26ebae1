// @ts-check
// The fields that several forms of a point share.

import { asOptions, bands, text, ticked, whole, wordedOptions } from "../forms/fields.js";
import { t } from "../words.js";

/**
 * @import { Field, Input, Settings } from "../forms/fields.js"
 * @import { TermsFields } from "../ledger/operations.js"
 * @import { Offer } from "../network/offer.js"
 */

export const meterings = () => wordedOptions(["C", "A", "B", "NONE"], "metering");
export const cycles = () => wordedOptions(["MONTHLY", "QUARTERLY", "YEARLY"], "cycle");

/** @type {(breaker?: { phases: number, amps: number } | null, settings?: Settings) => Field<"breaker.phases" | "breaker.amps">[]} */
export const breakerFields = (breaker, settings) => [
  whole("breaker.phases", { label: "phases", options: asOptions(["3", "1"]), value: breaker?.phases, ...settings }),
  whole("breaker.amps", { label: "amps", required: true, value: breaker?.amps, ...settings }),
];

/**
 * `voltageOf` gives none where no RK is asked for.
 * @type {(rk: TermsFields["rk"] | undefined, voltageOf: (input: Input) => unknown) => Field<"rk.kw" | "rk.amps" | "rk.type">[]}
 */
export const rkFields = (rk, voltageOf) => [
  whole("rk.kw", { label: "rkKw", value: rk?.kw, when: voltageOf }),
  whole("rk.amps", { label: "rkAmps", value: rk?.amps, when: (input) => voltageOf(input) === "NN" }),
  text("rk.type", {
    ...{ label: "rkType", options: wordedOptions(["TWELVE_MONTH", "THREE_MONTH", "MONTHLY"]), value: rk?.type },
    when: (input) => voltageOf(input) === "VN",
  }),
];

/** @type {(offer: Offer, value: string | null | undefined) => Field<"priceList"> | false} */
export const priceListField = ({ priceLists }, value) =>
  priceLists.length > 0 &&
  text("priceList", {
    options: [
      ...priceLists.map(({ code, name }) => /** @type {[string, string]} */ ([code, name])),
      ["", t("elsewhere")],
    ],
    value: value ?? "",
  });

/**
 * What a connection needs, by its rate and metering. They start from the terms that the point last had.
 * @type {(offer: Offer, last: TermsFields | undefined) => Field[]}
 */
export function connectionFields({ rates }, last) {
  const voltageOf = (/** @type {Input} */ { rate }) => rates.get(rate) ?? last?.voltage;
  const isMonthly = (/** @type {Input} */ { metering }) => ["A", "B"].includes(metering);
  const hasBreaker = (/** @type {Input} */ input) =>
    voltageOf(input) === "NN" && (last ? last.breaker : input.metering !== "NONE");
  return [
    text("rate", {
      options: asOptions([...new Set([...rates.keys(), ...(last ? [last.rate] : [])])]),
      value: last?.rate,
    }),
    text("metering", { options: meterings(), value: last?.metering }),
    text("billing", { options: cycles(), value: last?.billing, when: (input) => !isMonthly(input) }),
    ...breakerFields(last?.breaker, { when: hasBreaker }),
    ticked("breaker.substitute", {
      label: "substitute",
      value: last?.breaker?.substitute,
      when: () => last?.breaker?.substitute,
    }),
    whole("mrkKw", { value: last?.agreedMrkKw, when: (input) => voltageOf(input) === "VN" || last?.agreedMrkKw }),
    ...rkFields(last?.rk, (input) => isMonthly(input) && voltageOf(input)),
    whole("installedWatts", { value: last?.installedWatts, when: ({ metering }) => metering === "NONE" }),
  ];
}

/**
 * A meter that is installed. No multiplier is filled in beforehand, since a wrong one multiplies the whole bill.
 * @type {(prefix: string, when?: (input: Input) => unknown) => Field[]}
 */
export const newMeterFields = (prefix, when = () => true) => [
  text(`${prefix}serial`, { label: "serial", required: true, when }),
  whole(`${prefix}multiplier`, { label: "multiplier", help: "multiplierHelp", required: true, when }),
  whole(`${prefix}digits`, { label: "digits", when }),
  ticked("twoBands", { when }),
  ...bands(`${prefix}dials`, "opening", (input) => (when(input) ? Boolean(input.twoBands) : undefined)),
];
