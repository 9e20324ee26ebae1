// @ts-check
// What a clerk records at one point: its tenant, its meter, and its terms.

import { h } from "../dom.js";
import * as f from "../format.js";
import { card, empty, hint, table } from "../parts.js";
import { t } from "../words.js";
import { PARTY, TENANT, bandFields, connectionForm, customerOf, meterFields, priceListField, ratesOf } from "./connection.js";
import { dayBefore, today } from "./days.js";
import { dayField } from "./fields.js";
import { fieldsForm, recordForm } from "./forms.js";
import { folded, mayRecord } from "./parts.js";
import { priceListCodes } from "./prices.js";
import { requestForms } from "./inbox.js";
import { askWhole } from "./requests.js";
import { retracting } from "./retraction.js";
import { rareForms, termsForms } from "./terms.js";

/**
 * @import { Field } from "./fields.js"
 * @import { Given, Session } from "./parts.js"
 * @typedef {{ customer: string, from: string, to: string | null, party: Record<string, string> | null }} Supply
 * @typedef {{ voltage: string, metering: string, priceList: string | null }} Terms
 * @typedef {{ serial: string, day: string, dials: Record<string, string | null> }} Meter
 */

const POINT = `supplyPoint(id: $point) { supplies { customer from to party { ${PARTY.map(({ name }) => name).join(" ")} } } }
  events(filter: { point: $point, types: ["MeterInstalled"] }, first: 500) { edges { node { data retractedBy } } }`;
const TERMS = "supplyPoint(id: $point) { terms(on: $on) { voltage metering priceList } }";
/**
 * With these, a group that is left empty is refused in the ledger's own words.
 * @type {Record<string, object>}
 */
const EMPTY = { installMeter: { dials: {} }, recordUsage: { kwh: {} } };
const PERIOD = [dayField("from"), dayField("to")];

/** @param {Meter | undefined} meter */
const bandsOf = (meter) => (!meter ? [] : meter.dials.total == null ? ["vt", "nt"] : ["total"]);

/** @type {(point: string, terms: Terms, bands: string[], lists: string[]) => HTMLElement} */
function handover(point, terms, bands, lists) {
  const fields = [
    dayField("from", "newTenantFrom"),
    ...bandFields("dials", "handover", bands),
    ...(lists.length ? [priceListField(lists, terms.priceList)] : []),
    ...TENANT,
  ];
  return fieldsForm(fields, (input) => {
    const { from, dials, priceList = null } = input;
    const tenant = customerOf(input, point);
    return [
      dials && { recordReading: { point, on: dayBefore(from), dials } },
      { changeCustomer: { point, from, customer: tenant.customer } },
      { recordCustomer: tenant },
      priceList !== terms.priceList && { assignPriceList: { point, from, code: priceList } },
    ];
  });
}

/** @type {(point: string, bands: string[]) => HTMLElement} */
const moveOut = (point, bands) =>
  fieldsForm([dayField("lastDay"), ...bandFields("dials", "closing", bands)], ({ lastDay, dials }) => [
    dials && { recordReading: { point, on: lastDay, dials } },
    { disconnectPoint: { point, lastDay } },
  ]);

/** @param {Supply} supply */
function details({ customer, party }) {
  /** @type {Field[]} */
  const fields = [
    ...PARTY.map((field) => ({ ...field, value: party?.[field.name] })),
    { name: "correction", label: "alsoIssued", kind: "ticked" },
  ];
  const title = t("detailsOf", party?.name ?? customer);
  return h("details.adding", {}, h("summary", {}, title), recordForm("recordCustomer", { customer }, fields));
}

/** @type {(point: string, terms: Terms, bands: string[]) => unknown} */
function meterForms(point, terms, bands) {
  /** @type {(title: string, mutation: string, fields: Field[]) => HTMLElement} */
  const adding = (title, mutation, fields) => folded(title, recordForm(mutation, { point, ...EMPTY[mutation] }, fields));
  const hasQuarterHours = ["A", "B"].includes(terms.metering);
  /** @type {Field[]} */
  const like = [
    { name: "like.from", label: "likeFrom", kind: "date" },
    { name: "like.to", label: "endedBy", kind: "date" },
  ];
  /** @type {Field[]} */
  const maxima = ["peakKw", "inductiveKvarh", "capacitiveKvarh"].map((name) => ({ name, label: name, kind: "decimal" }));
  return [
    bands.length > 0 && [
      adding("addReading", "recordReading", [
        dayField("on", "endOfDay"),
        ...bandFields("dials", "closing", bands, true),
        { name: "rolledOver", label: "name:rolledOver", kind: "ticked" },
      ]),
      adding("estimateReading", "estimateReading", [dayField("on", "endOfDay"), ...like]),
    ],
    adding(bands.length ? "exchangeMeter" : "addMeter", "installMeter", [
      dayField("from", "meterFrom"),
      ...bandFields("removedDials", "removed", bands, true),
      ...meterFields(true),
    ]),
    adding("addUsage", "recordUsage", [...PERIOD, ...bandFields("kwh", "used"), ...(hasQuarterHours ? maxima : [])]),
    !bands.length && adding("estimateUsage", "estimateUsage", [...PERIOD, ...like]),
    hasQuarterHours &&
      adding("estimateProfile", "estimateProfile", [
        ...PERIOD,
        { name: "weeksEarlier", label: "name:weeksEarlier", kind: "whole", required: true, value: 1 },
      ]),
  ];
}

/** @type {(given: Given, session: Session & { network: string }) => Promise<unknown>} */
export async function changesTab(given, { viewer, network }) {
  const point = String(given.point);
  if (viewer.role === "customer" && !given.asOf) return requestForms(point, network);
  if (!mayRecord(given, viewer)) return empty(t("onlyNow"));
  const [{ supplyPoint, events }, lists, rates] = await Promise.all([
    askWhole("$point: ID!", POINT, { point }),
    priceListCodes(network),
    ratesOf(network),
  ]);
  /** @type {Supply[]} */
  const supplies = supplyPoint.supplies;
  const last = /** @type {Supply} */ (supplies.at(-1));
  const on = last.to ?? [last.from, today()].sort()[1];
  /** @type {Terms} */
  const terms = (await askWhole("$point: ID!, $on: Date!", TERMS, { point, on })).supplyPoint.terms;
  /** @type {Meter[]} */
  const meters = events.edges.flatMap((/** @type {any} */ { node }) => (node.retractedBy ? [] : [node.data]));
  const meter = meters.sort((one, other) => one.day.localeCompare(other.day)).at(-1);
  const [bands, ownRates] = [bandsOf(meter), [...rates.keys()].filter((code) => rates.get(code) === terms.voltage)];
  const rows = supplies.map((each) => [each.party?.name ?? each.customer, f.days(each.from, each.to)]);
  return [
    card(
      t("tenant"),
      table([t("customer"), t("supplied")], rows),
      last.to
        ? folded("connectAgain", await connectionForm(network, point))
        : [folded("handOver", handover(point, terms, bands, lists)), folded("moveOut", moveOut(point, bands))],
      [...new Map(supplies.map((each) => [each.customer, each])).values()].map(details),
    ),
    card(t("meter"), meter && hint(`${meter.serial}, ${f.days(meter.day, null)}`), meterForms(point, terms, bands)),
    card(t("terms"), termsForms(point, terms.voltage, ownRates), folded("rareChanges", h("div.within", {}, rareForms(point)))),
    card(t("invoices"), folded("invoiceDays", recordForm("issueInvoice", { point }, PERIOD))),
    card(t("mistake"), await retracting({ point })),
  ];
}
