// @ts-check
// A point's terms and its meter, in words.

import * as f from "../format.js";
import { facts, hint } from "../ui/layout.js";
import { t } from "../words.js";

/** @import { MeterFields, TermsFields, TermsInShort } from "../ledger/operations.js" */

export const FLAGS = /** @type {const} */ ([
  "seasonal",
  "vulnerable",
  "occasional",
  "reservedTransformer",
  "subNetwork",
  "commonParts",
  "onwardSupply",
]);

/** @param {TermsInShort} terms */
export function termsText({ rate, breaker, mrkKw, rk, decision }) {
  const size = breaker ? `${t("breaker")} ${f.breaker(breaker)}` : mrkKw && `MRK ${f.number(mrkKw)} kW`;
  return [`${t("rate")} ${rate}`, size, rk && `RK ${f.rk(rk)}`, decision && t("decision", decision.number)]
    .filter(Boolean)
    .join(" · ");
}

/** @param {TermsFields} terms */
export const leviesText = ({ levies }) =>
  levies
    .map(
      ({ code, group, exempt }) =>
        `${code}: ${exempt ? t("exempt") : group ? `${t("group")} ${group}` : t("ordinary")}`,
    )
    .join(", ");

/** @param {TermsFields} terms */
export const termsFacts = (terms) =>
  facts(
    [t("rate"), `${terms.rate} (${terms.voltage})`],
    [t("breaker"), terms.breaker && f.breaker(terms.breaker)],
    ["MRK", terms.agreedMrkKw && `${f.number(terms.agreedMrkKw)} kW`],
    ["RK", terms.rk && f.rk(terms.rk)],
    [t("metering"), t(`metering${terms.metering}`)],
    [t("billing"), t(`cycle${terms.billing}`)],
    [t("priceList"), terms.priceList ?? t("elsewhere")],
    [t("levies"), leviesText(terms)],
    [t("installedWatts"), terms.installedWatts],
    [t("generator"), terms.generator && `${f.number(terms.generator.installedKw)} kW`],
    [t("downstreamGenerator"), terms.downstreamGenerator && `${f.number(terms.downstreamGenerator.installedKw)} kW`],
    [t("transformer"), terms.transformer && `${f.number(terms.transformer.kva)} kVA`],
    [t("feederOf"), terms.feederOf],
    [t("tractionLead"), terms.tractionLead],
    [
      t("particulars"),
      FLAGS.filter((name) => terms[name])
        .map((name) => t(name))
        .join(", "),
    ],
  );

/** @param {{ total: string | null, vt: string | null, nt: string | null }} dials */
export const dialsText = ({ total, vt, nt }) =>
  total === null ? `VT ${f.number(vt)} · NT ${f.number(nt)}` : f.number(total);

/** @type {(meters: MeterFields[], day: string | undefined) => MeterFields | undefined} */
export const meterOn = (meters, day) => (day ? meters.findLast((meter) => meter.from <= day) : undefined);

/** @param {MeterFields} meter */
export function meterFacts({ serial, multiplier, readings }) {
  const last = readings.at(-1);
  return facts(
    [t("serial"), serial],
    [t("multiplier"), multiplier],
    [t("lastDials"), last && [dialsText(last), hint(f.day(last.on))]],
  );
}
