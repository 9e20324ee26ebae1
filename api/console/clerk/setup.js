// @ts-check
// From an empty ledger to a network that can be invoiced, a step at a time.

import { h } from "../dom.js";
import { card, empty, hint } from "../parts.js";
import { elsewhere, go, link } from "../state.js";
import { t } from "../words.js";
import { monthEnd, today } from "./days.js";
import { decisionForms } from "./decision.js";
import { dayField } from "./fields.js";
import { fieldsForm } from "./forms.js";
import { operatorForm } from "./operator.js";
import { mayRecord, remarks } from "./parts.js";
import { BAND_PRICES } from "./prices.js";
import { askNetwork, askWhole } from "./requests.js";
import { tenantForms } from "./tenants.js";

/**
 * @import { Field } from "./fields.js"
 * @import { Page } from "./parts.js"
 * @typedef {(network: string, then: () => void) => Promise<unknown>} Step
 */

// The figures are those that docs/prices.md gives. A yearly price gets an end, so that it cannot slip into January.
const LEVIES = [
  { code: "NJF", value: "3.27", isYearly: false, withElectricityOnly: false },
  { code: "TPS", value: null, isYearly: true, withElectricityOnly: true },
  { code: "TSS", value: null, isYearly: true, withElectricityOnly: true },
  { code: "SPD", value: "1.32", isYearly: false, withElectricityOnly: true, sparesHouseholds: true },
];
const FIRST_PRICE_LIST = "ZAKLAD";

/** @type {Step} */
async function vatStep(network, then) {
  /** @type {Field[]} */
  const fields = [
    dayField("from", "from", "2025-01-01"),
    { name: "percent", label: "generalVat", kind: "decimal", required: true, value: 23 },
    { name: "bundled", label: "bundledVat", kind: "decimal", value: 19 },
  ];
  const form = fieldsForm(
    fields,
    ({ from, percent, bundled }) => [
      { recordVatRate: { network, from, percent } },
      bundled && { recordVatRate: { network, from, percent: bundled, bundled: true } },
    ],
    then,
  );
  return [hint(t("vatStepHelp")), form];
}

/** @type {Step} */
async function pricesStep(network, then) {
  const year = monthEnd(today(), -1).slice(0, 4);
  /** @type {Field[]} */
  const levies = LEVIES.map(({ code, value }, index) => ({
    name: `levies.${code}`,
    label: `levy${code}`,
    kind: "decimal",
    value,
    heading: index ? undefined : "leviesPerMwh",
  }));
  /** @type {Field[]} */
  const fields = [
    dayField("from", "pricesFrom", `${year}-01-01`),
    dayField("to", "yearlyPricesTo", `${year}-12-31`),
    { name: "name", label: "nameOnInvoice", value: t("firstPriceList"), required: true, heading: "ownElectricity" },
    ...BAND_PRICES,
    ...levies,
  ];
  const form = fieldsForm(
    fields,
    ({ from, to, name, eurPerMwh, monthlyFee, levies: prices = {} }) => [
      (eurPerMwh || monthlyFee) && {
        recordPriceList: { network, code: FIRST_PRICE_LIST, name, from, to, eurPerMwh: eurPerMwh ?? {}, monthlyFee },
      },
      ...LEVIES.filter(({ code }) => prices[code]).map(({ code, isYearly, withElectricityOnly, sparesHouseholds }) => ({
        recordLevy: {
          ...{ network, code, name: t(`levy${code}`), eurPerMwh: prices[code] },
          ...{ from, to: isYearly ? to : null, withElectricityOnly, sparesHouseholds },
        },
      })),
    ],
    then,
  );
  return [hint(t("pricesStepHelp")), form];
}

/** @type {Map<string, Step>} */
const AFTER_THE_DECISION = new Map([
  ["operator", operatorForm],
  ["vatRates", vatStep],
  ["prices", pricesStep],
  ["tenants", tenantForms],
]);
const STEPS = ["firstDecision", ...AFTER_THE_DECISION.keys()];

/**
 * The first step that a network cannot be invoiced without. Levies and prices are optional.
 * @type {(id: string) => Promise<string | undefined>}
 */
export async function missingStep(id) {
  const { network, supplyPoints } = await askWhole(
    "$id: ID!",
    "network(id: $id) { operator { name } vatRates { from } } supplyPoints(network: $id, first: 1) { edges { cursor } }",
    { id },
  );
  const done = { operator: network.operator, vatRates: network.vatRates.length, tenants: supplyPoints.edges.length };
  return Object.entries(done).find(([, isDone]) => !isDone)?.[0];
}

/** @type {(network: string | undefined, step: string | undefined) => string} */
const addressOf = (network, step) => (step ? elsewhere({ page: "setup", network, step }) : elsewhere({}));

/** @type {Page} */
export async function setupPage(given, { viewer, head }) {
  if (!mayRecord(given, viewer)) return empty(t("onlyNow"));
  const network = given.network && (await askNetwork(given.network, "id"))?.id;
  const step = network && AFTER_THE_DECISION.has(given.step ?? "") ? String(given.step) : "firstDecision";
  const next = STEPS[STEPS.indexOf(step) + 1];
  /** @param {string} id */
  function goOn(id) {
    scrollTo(0, 0);
    go(addressOf(id, next));
  }
  const items = STEPS.map((name, index) =>
    h("li", { "aria-current": name === step && "step" }, network && index ? link(addressOf(network, name), t(name)) : t(name)),
  );
  const content = await (AFTER_THE_DECISION.get(step)?.(network, () => goOn(network)) ?? decisionForms(given, goOn));
  return [
    h("h1", {}, t("setup"), " ", h("span.subject", {}, network)),
    h("ol.steps", {}, items),
    head.position === 0 && remarks([t("pastCloses")]),
    card(t(step), content),
    network && next && h("p", {}, link(addressOf(network, next), t("skipStep"))),
  ];
}
