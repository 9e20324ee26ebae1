// @ts-check
// The changes of a point's terms, which its decision has rules for.

import { entriesForm, recordForm } from "../forms/checked.js";
import { REQUIRED, asOptions, day, decimal, moment, text, ticked, whole, wordedOptions } from "../forms/fields.js";
import { ratesOn } from "../network/offer.js";
import { dialogButton } from "../ui/actions.js";
import { t } from "../words.js";
import { breakerFields, meterings, rkFields } from "./fields.js";
import { lowTariffForm } from "./low-tariff.js";
import { FLAGS } from "./terms.js";

/**
 * @import { Field, Input } from "../forms/fields.js"
 * @import { Item } from "../forms/sheet.js"
 * @import { PlantFields, TermsFields } from "../ledger/operations.js"
 * @import { InputOf, Mutation, Path } from "../ledger/types.js"
 * @import { Offer } from "../network/offer.js"
 */

export const [FROM, TO] = [day("from", REQUIRED), day("to", REQUIRED)];
const REQUESTED = [
  day("requestedOn"),
  text("override", { label: "overrideReason", askedAfter: "AGAINST_DECISION", look: "whole" }),
];

/** @type {<M extends Mutation>(mutation: M, fixed: Partial<InputOf<M>>, items: Item<NoInfer<Path<InputOf<M>>>>[]) => HTMLElement} */
const changing = (mutation, fixed, items) =>
  dialogButton(t(mutation), () => recordForm(mutation, fixed, items), "small");

/** @type {(point: string, terms: TermsFields, offer: Offer) => unknown} */
export const usualChanges = (point, { voltage, breaker, rk, agreedMrkKw, rate }, offer) => [
  voltage === "NN" &&
    changing("swapBreaker", { point }, [
      ...[FROM, ...breakerFields(breaker), text("inspectionReport", { label: "name:inspectionReport" }), ...REQUESTED],
      ticked("breaker.substitute", { label: "substitute", look: "whole" }),
    ]),
  changing("changeRate", { point }, [
    FROM,
    text("rate", { options: asOptions(ratesOn(offer, voltage)), value: rate }),
    ...REQUESTED,
  ]),
  changing("changeRk", { point, rk: {} }, [FROM, ...rkFields(rk, () => voltage), ...REQUESTED]),
  changing("changeMrk", { point }, [FROM, whole("kw", { label: "mrkKw", required: true, value: agreedMrkKw })]),
];

/**
 * Each detail is asked with its present value, and only those that differ are sent.
 * @type {(point: string, title: string, present: Input, items: Item[]) => HTMLElement}
 */
function details(point, title, present, items) {
  /** @type {(value: any) => string} */
  const plain = (value) =>
    JSON.stringify(
      value && typeof value === "object"
        ? Object.entries(value)
            .filter(([, each]) => each)
            .sort()
        : value || null,
    );
  /** @param {Input} input */
  function entriesOf(input) {
    const names = Object.keys(present).filter((name) => plain(input[name]) !== plain(present[name]));
    const changed = names.map((name) => [name, input[name] ?? (typeof present[name] === "boolean" ? false : null)]);
    const { from, requestedOn, override } = input;
    return [
      changed.length > 0 && {
        changeConnection: { point, from, requestedOn, override, ...Object.fromEntries(changed) },
      },
    ];
  }
  return dialogButton(
    t(title),
    () => entriesForm(JSON.stringify([title, point]), [FROM, ...REQUESTED, ...items], entriesOf),
    "small",
  );
}

/** @type {(point: string, name: "generator" | "downstreamGenerator", plant: PlantFields | null) => HTMLElement} */
function plantDetails(point, name, plant) {
  const when = (/** @type {Input} */ input) => input.hasOne;
  const kinds = wordedOptions(["ORDINARY", "HYDRO", "PUMPED_STORAGE", "TRACTION", "ANCILLARY_ONLY"], "plant");
  return details(point, name, { [name]: plant }, [
    ticked("hasOne", { value: true, look: "whole" }),
    whole(`${name}.installedKw`, { label: "plantKw", required: true, value: plant?.installedKw, when }),
    whole(`${name}.mrkKw`, { label: "mrkKw", value: plant?.mrkKw, when }),
    text(`${name}.kind`, { label: "plantKind", options: kinds, value: plant?.kind, when }),
    ticked(`${name}.operatorOwned`, { label: "operatorOwned", value: plant?.operatorOwned, when }),
  ]);
}

/** @type {(point: string, terms: TermsFields) => HTMLElement} */
function transformerDetails(point, { transformer }) {
  const settings = { required: true, when: (/** @type {Input} */ input) => input.hasOne };
  return details(point, "transformer", { transformer }, [
    ticked("hasOne", { value: true, look: "whole" }),
    whole("transformer.kva", { label: "kva", value: transformer?.kva, ...settings }),
    whole("transformer.primaryKv", { label: "primaryKv", value: transformer?.primaryKv, ...settings }),
    text("transformer.sheets", {
      label: "sheets",
      options: wordedOptions(["NEW", "OLD"], "sheets"),
      value: transformer?.sheets,
      ...settings,
    }),
    decimal("transformer.lossPercent", { label: "lossPercent", value: transformer?.lossPercent, ...settings }),
    ticked("transformer.operatorOwned", {
      label: "operatorOwned",
      value: transformer?.operatorOwned,
      when: settings.when,
    }),
  ]);
}

/** @type {(point: string, terms: TermsFields) => HTMLElement} */
function connectionDetails(point, terms) {
  const { metering, installedWatts, feederOf, tractionLead } = terms;
  const flags = Object.fromEntries(FLAGS.map((name) => [name, terms[name]]));
  return details(point, "changeConnection", { metering, installedWatts, feederOf, tractionLead, ...flags }, [
    text("metering", { options: meterings(), value: metering }),
    whole("installedWatts", { value: installedWatts }),
    text("feederOf", { value: feederOf }),
    text("tractionLead", { value: tractionLead }),
    ...FLAGS.map((name) => ticked(name, { value: terms[name] })),
  ]);
}

/** @param {string} point */
function capacitorCheck(point) {
  const phases = [1, 2, 3].map((phase) => decimal(`amps.${phase}`, { label: `phase${phase}`, required: true }));
  return entriesForm(
    JSON.stringify(["capacitor", point]),
    [day("deliveredOn", REQUIRED), ...phases],
    ({ deliveredOn, amps }) => [{ recordCapacitorCheck: { point, deliveredOn, phaseAmps: Object.values(amps) } }],
  );
}

/** @type {(point: string, terms: TermsFields) => unknown} */
export const rareChanges = (point, terms) => [
  connectionDetails(point, terms),
  plantDetails(point, "generator", terms.generator),
  plantDetails(point, "downstreamGenerator", terms.downstreamGenerator),
  transformerDetails(point, terms),
  changing("grantTrial", { point }, [FROM, TO, ...REQUESTED]),
  changing("grantWaiver", { point }, [
    ...[FROM, TO, text("reason", REQUIRED), ...REQUESTED],
    text("kind", {
      label: "waived",
      options: wordedOptions(["EXCEEDANCE", "REACTIVE", "REACTIVE_SUPPLY", "FORCE_MAJEURE"], "waiver"),
    }),
  ]),
  changing("setPowerFactor", { point }, [FROM, TO, decimal("cosPhi", { label: "name:cosPhi", required: true })]),
  changing("recordParallelUse", { point }, [FROM, TO]),
  changing("grantElectricHeating", { point }, [whole("year", REQUIRED), ...REQUESTED]),
  dialogButton(t("recordCapacitorCheck"), () => capacitorCheck(point), "small"),
  changing("recordCompensatorStop", { point }, [
    moment("start", { label: "from", help: "momentHelp", required: true }),
    moment("end", { label: "to", required: true }),
    decimal("kvar", REQUIRED),
  ]),
  dialogButton(t("recordLowTariffHours"), () => lowTariffForm({ point }), "small"),
];
