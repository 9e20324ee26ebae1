// @ts-check
// A new tenant, and a point's connection with its first meter.

import { t } from "../words.js";
import { asOptions, dayField, picked, wordedOptions } from "./fields.js";
import { fieldsForm } from "./forms.js";
import { priceListCodes } from "./prices.js";
import { askNetwork } from "./requests.js";

/** @import { Field, Input } from "./fields.js" */

/** @type {Field[]} */
export const PARTY = [
  ...["name", "street", "postcode", "city"].map((name) => ({ name, label: name, required: true })),
  ...["ico", "dic", "icDph", "email", "country"].map((name) => ({ name, label: name })),
];

/** @type {Field[]} */
export const TENANT = [
  ...PARTY.map((field, index) => (index ? field : { ...field, label: "tenantName", heading: "tenant" })),
  { name: "customer", label: "customerId" },
];

/** @type {Field[]} */
export const BREAKER = [
  { name: "breaker.phases", label: "phases", kind: "whole", options: asOptions(["3", "1"]) },
  { name: "breaker.amps", label: "amps", kind: "whole" },
];

/** @type {(voltage?: string) => Field[]} */
export function rkFields(voltage) {
  /** @type {[string, string][]} */
  const types = [...(voltage ? [] : asOptions([""])), ...wordedOptions(["TWELVE_MONTH", "THREE_MONTH", "MONTHLY"])];
  /** @type {(Field | false)[]} */
  const fields = [
    { name: "rk.kw", label: "rkKw", kind: "whole" },
    voltage !== "VN" && { name: "rk.amps", label: "rkAmps", kind: "whole" },
    voltage !== "NN" && { name: "rk.type", label: "rkTypeOnVn", options: types },
  ];
  return fields.filter((field) => field !== false);
}

/**
 * `words` begins the ids of their labels.
 * @type {(name: string, words: string, bands?: string[], required?: boolean) => Field[]}
 */
export const bandFields = (name, words, bands = ["total", "vt", "nt"], required = false) =>
  bands.map((band) => ({ name: `${name}.${band}`, label: `${words}:${band}`, kind: "decimal", required }));

/** @type {(required: boolean) => Field[]} */
export const meterFields = (required) => [
  { name: "serial", label: "serial", required, heading: "newMeter" },
  ...bandFields("dials", "opening"),
  { name: "multiplier", label: "multiplier", kind: "whole", value: 1 },
  { name: "digits", label: "digits", kind: "whole" },
];

/** @type {(lists: string[], value?: string | null) => Field} */
export const priceListField = (lists, value = lists[0]) => ({
  name: "priceList",
  label: "priceList",
  options: [...asOptions(lists), ["", t("elsewhere")]],
  value: value ?? "",
});

/**
 * The id is never a name, since the log is never erased.
 * @type {(input: Input, point: string) => Input}
 */
export const customerOf = (input, point) => ({
  ...picked(input, PARTY.map((field) => field.name)),
  customer: input.customer ?? input.ico?.replace(/\s/g, "") ?? `${point}/${input.from}`,
});

/**
 * The voltage of each rate that the network's decisions have, the latest decision's first.
 * @type {(network: string | undefined) => Promise<Map<string, string>>}
 */
export async function ratesOf(network) {
  /** @type {{ decisions: { rates: { code: string, voltage: string }[] }[] }} */
  const { decisions } = await askNetwork(network, "decisions { rates { code voltage } }");
  return new Map(decisions.reverse().flatMap(({ rates }) => rates.map(({ code, voltage }) => [code, voltage])));
}

/**
 * Without `point` the form asks for a new one.
 * @type {(network: string | undefined, point: string | null, then?: () => void) => Promise<HTMLElement>}
 */
export async function connectionForm(network, point, then = undefined) {
  const [rates, lists] = await Promise.all([ratesOf(network), priceListCodes(network)]);
  /** @type {Field[]} */
  const fields = [
    ...(point ? [] : [{ name: "id", label: "pointId", required: true }]),
    dayField("from", "firstDay"),
    { name: "rate", label: "rate", options: asOptions([...rates.keys()]) },
    ...BREAKER,
    { name: "metering", label: "metering", options: wordedOptions(["C", "A", "B", "NONE"], "metering") },
    { name: "billing", label: "billing", options: wordedOptions(["MONTHLY", "QUARTERLY", "YEARLY"], "cycle") },
    ...(lists.length ? [priceListField(lists)] : []),
    ...TENANT,
    ...meterFields(false),
    { name: "mrkKw", label: "mrkKw", kind: "whole", heading: "largeOrUnmetered" },
    ...rkFields(),
    { name: "installedWatts", label: "installedWatts", kind: "whole" },
  ];
  return fieldsForm(
    fields,
    (input) => {
      const { id = point, from, rate, breaker, serial, dials, priceList } = input;
      const tenant = customerOf(input, id);
      const terms = picked(input, ["from", "rate", "metering", "billing", "mrkKw", "rk", "installedWatts"]);
      const connection = { id, network, customer: tenant.customer, voltage: rates.get(rate), ...terms };
      const meter = { point: id, from, serial: serial ?? "", dials: dials ?? {}, ...picked(input, ["multiplier", "digits"]) };
      return [
        { connectPoint: { ...connection, breaker: breaker.amps ? breaker : null } },
        { recordCustomer: tenant },
        (serial || dials) && { installMeter: meter },
        priceList && { assignPriceList: { point: id, from, code: priceList } },
      ];
    },
    then,
  );
}
