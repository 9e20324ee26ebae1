// @ts-check
// From an empty ledger to a network that can be invoiced, a step at a time. Or from a backup, at once.

import { decisionForms, loadDecisionBase } from "../decisions/new.js";
import { h } from "../dom.js";
import { entriesForm } from "../forms/checked.js";
import { day, decimal, file, text } from "../forms/fields.js";
import { sendingForm } from "../forms/form.js";
import { note, section } from "../forms/sheet.js";
import { ask, found, upload } from "../ledger/api.js";
import { elsewhere, go, link } from "../state.js";
import { announce, dialogButton, working } from "../ui/actions.js";
import { monthEnd, today } from "../ui/days.js";
import { card, heading, hint } from "../ui/layout.js";
import { page } from "../ui/page.js";
import { t } from "../words.js";
import { tenantForms } from "./new-points.js";
import { loadOffer } from "./offer.js";
import { loadOperator, operatorForm } from "./operator.js";
import { listPriceFields } from "./prices.js";

/**
 * @import { Given } from "../ui/page.js"
 * @typedef {(network: string, given: Given) => Promise<(then: (network: string) => void) => unknown>} Step It loads, and gives what draws it.
 */

// The figures are those that docs/prices.md gives. A yearly price gets an end, so that it cannot slip into January.
const LEVIES = [
  { code: "NJF", value: "3.27", isYearly: false, withElectricityOnly: false },
  { code: "TPS", value: null, isYearly: true, withElectricityOnly: true },
  { code: "TSS", value: null, isYearly: true, withElectricityOnly: true },
  { code: "SPD", value: "1.32", isYearly: false, withElectricityOnly: true, sparesHouseholds: true },
];
const FIRST_PRICE_LIST = "ZAKLAD";

/** @type {(network: string, then: () => void) => HTMLElement} */
const vatForm = (network, then) =>
  entriesForm(
    JSON.stringify(["first VAT", network]),
    [
      note(hint(t("vatStepHelp"))),
      day("from", { required: true, value: "2025-01-01" }),
      decimal("percent", { label: "generalVat", required: true, value: 23 }),
      decimal("bundled", { label: "bundledVat", value: 19 }),
    ],
    ({ from, percent, bundled }) => [
      { recordVatRate: { network, from, percent } },
      bundled && { recordVatRate: { network, from, percent: bundled, bundled: true } },
    ],
    then,
  );

/** @type {(network: string, then: () => void) => HTMLElement} */
function pricesForm(network, then) {
  const year = monthEnd(today(), -1).slice(0, 4);
  return entriesForm(
    JSON.stringify(["first prices", network]),
    [
      note(hint(t("pricesStepHelp"))),
      day("from", { label: "pricesFrom", required: true, value: `${year}-01-01` }),
      day("to", { label: "yearlyPricesTo", required: true, value: `${year}-12-31` }),
      section("ownElectricity"),
      ...listPriceFields(undefined, false, false),
      text("name", { label: "nameOnInvoice", value: t("firstPriceList"), required: true }),
      section("leviesPerMwh"),
      ...LEVIES.map(({ code, value }) => decimal(`levies.${code}`, { label: `levy${code}`, value })),
    ],
    ({ from, to, name, eurPerMwh, monthlyFee, levies = {} }) => [
      (eurPerMwh || monthlyFee) && {
        recordPriceList: { network, code: FIRST_PRICE_LIST, name, from, to, eurPerMwh: eurPerMwh ?? {}, monthlyFee },
      },
      ...LEVIES.filter(({ code }) => levies[code]).map(({ code, isYearly, withElectricityOnly, sparesHouseholds }) => ({
        recordLevy: {
          network,
          code,
          name: t(`levy${code}`),
          eurPerMwh: levies[code],
          from,
          to: isYearly ? to : null,
          withElectricityOnly,
          sparesHouseholds,
        },
      })),
    ],
    then,
  );
}

/** @type {Record<string, Step>} */
const STEPS = {
  firstDecision: (_, given) => loadDecisionBase(given).then((base) => (then) => decisionForms(base, then)),
  operator: (network) =>
    loadOperator(network).then((operator) => (then) => operatorForm(network, operator, () => then(network))),
  vatRates: async (network) => (then) => vatForm(network, () => then(network)),
  prices: async (network) => (then) => pricesForm(network, () => then(network)),
  tenants: (network) => loadOffer(network).then((offer) => (then) => tenantForms(network, offer, () => then(network))),
};

/** @type {(id: string) => Promise<Record<string, unknown>>} */
async function stepsDone(id) {
  const { network, supplyPoints } = await ask("SetupState", { id });
  const { operator, vatRates, levies, priceLists } = found(network, t("notThen", id));
  return {
    firstDecision: true,
    operator,
    vatRates: vatRates.length,
    prices: levies.length + priceLists.length,
    tenants: supplyPoints.edges.length,
  };
}

/**
 * Where an unfinished set-up goes on. A network can be invoiced without prices, so those alone leave it finished.
 * @type {(id: string) => Promise<string | undefined>}
 */
export async function missingStep(id) {
  const done = await stepsDone(id);
  const missing = Object.keys(STEPS).filter((step) => !done[step]);
  return missing.some((step) => step !== "prices") ? missing[0] : undefined;
}

function restoring() {
  const progress = h("div");
  /** @param {import("../forms/fields.js").Input} input */
  async function restore({ backup }) {
    progress.replaceChildren(working(t("restoring")));
    const { position } = await upload("import/ledger", backup).finally(() => progress.replaceChildren());
    announce(t("restored", position));
    go(elsewhere({}));
  }
  return [
    sendingForm(
      null,
      [note(hint(t("restoreHelp"))), file("backup", { label: "backupFile", required: true, look: "whole" })],
      t("restore"),
      restore,
    ),
    progress,
  ];
}

export const setupPage = page(
  async (given) => {
    const { network = "", step: named = "" } = given;
    const step = network && Object.hasOwn(STEPS, named) ? named : "firstDecision";
    const [done, draw] = await Promise.all([network ? stepsDone(network) : {}, found(STEPS[step])(network, given)]);
    return { network, step, done: /** @type {Record<string, unknown>} */ (done), draw };
  },
  ({ network, step, done, draw }, _, { head, seesAllNetworks }) => {
    const names = Object.keys(STEPS);
    const next = names[names.indexOf(step) + 1];
    /** @type {(network: string, step: string | undefined) => string} */
    const addressOf = (network, step) => elsewhere(step ? { page: "setup", network, step } : { of: network });
    const items = names.map((name, at) =>
      h(
        `li.${done[name] ? "done" : ""}`,
        { "aria-current": name === step && "step" },
        network && at ? link(addressOf(network, name), t(name)) : t(name),
      ),
    );
    const isEmpty = head.position === 0;
    return [
      heading(
        t(isEmpty ? "welcome" : "setup"),
        network,
        isEmpty && seesAllNetworks && dialogButton(t("restoreBackup"), restoring),
      ),
      isEmpty && h("p.lead", {}, t("pastCloses")),
      h("ol.progress", {}, items),
      card(
        t(step),
        draw((id) => (scrollTo(0, 0), go(addressOf(id, next)))),
      ),
      network && next && h("p", {}, link(addressOf(network, next), t("skipStep"))),
    ];
  },
);
