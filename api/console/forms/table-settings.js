// @ts-check
// What can be said of a whole table, and the roles that its columns can have.

import { t } from "../words.js";
import { asOptions, decimal, orNone, text, whole, wordedOptions } from "./fields.js";

/**
 * @import { Field, Option } from "./fields.js"
 * @typedef {{ settings: Field[], roles: Record<string, string[]>, units: (role: string) => string[] }} Subject
 *   `roles` are in groups, by the ids of their headings.
 */

export const STATUSES = ["measured", "estimated", "gap"];

/** @param {string} name */
const labelOf = (name) => `option:${name.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`)}`;

/** @type {(name: string, options: Option[]) => Field} */
const oneOf = (name, options) => text(name, { label: labelOf(name), options: orNone(options, "asInFile") });

/** @type {(name: string, ...values: string[]) => Field} */
const worded = (name, ...values) => oneOf(name, wordedOptions(values, `${labelOf(name).slice(7)}:`));

/** @type {(make: typeof text, name: string, example?: string) => Field} */
const typed = (make, name, example) => make(name, { label: labelOf(name), example });

const ofAnyTable = () => [
  typed(whole, "headerRow"),
  typed(whole, "lastRow"),
  oneOf("decimal", [
    ["comma", "1.234,5"],
    ["point", "1,234.5"],
  ]),
  worded("dates", "day-first", "month-first"),
  worded("titles", "ignore"),
];

const [ENERGY, POWER, REACTIVE] = [
  ["kWh", "MWh", "Wh"],
  ["kW", "MW", "W"],
  ["kVAr", "kVArh", "MVAr", "MVArh"],
];
const [DIALS, USES] = [
  ["total", "vt", "nt", "opening-total", "opening-vt", "opening-nt"],
  ["use", "use-vt", "use-nt"],
];

/** @type {() => Subject} */
export const meterData = () => ({
  settings: [
    worded("values", "dials", "use"),
    typed(text, "on", "31. 1. 2027; 1/2027"),
    typed(whole, "year"),
    worded("dialsAt", "start", "end"),
    worded("spans", "whole", "without-first", "without-last"),
    worded("blanks", "as-above"),
    typed(text, "point"),
    oneOf("unit", asOptions(["kW", "kWh", "MW", "MWh"])),
    typed(decimal, "multiplier"),
    worded("stamp", "start", "end"),
    worded("negative", "offtake", "export", "capacitive"),
    worded("channel", "active", "export", "inductive", "capacitive"),
    typed(text, "timeZone", "UTC"),
    ...STATUSES.map((name) => typed(text, name)),
    ...ofAnyTable(),
  ],
  roles: {
    rolesWhose: ["point", "meter", "tenant"],
    rolesWhen: ["date", "month", "year", "start", "end", "time", "start-time", "end-time", "quarter-hour"],
    rolesDials: [...DIALS, "rolled-over", "multiplier"],
    rolesUse: [...USES, "sum", "peak"],
    rolesProfile: ["active", "export", "inductive", "capacitive"],
    rolesOfTheRow: ["band", "unit", "status", "direction"],
  },
  units(role) {
    if (role === "peak") return POWER;
    if (role === "active" || role === "export") return [...POWER, ...ENERGY];
    return role === "inductive" || role === "capacitive" ? REACTIVE : [...DIALS, ...USES].includes(role) ? ENERGY : [];
  },
});

/** @type {() => Subject} */
export const listOfPoints = () => ({
  settings: [worded("blanks", "as-above"), ...ofAnyTable()],
  roles: {
    point: ["id", "network", "from", "rate", "breaker", "phases", "metering", "billing", "price-list", "supplier"],
    tenant: ["name", "first-name", "surname", "customer", "ico", "dic", "ic-dph", "email"],
    rolesAddress: ["address", "street", "house-number", "postcode", "city", "country"],
    meter: ["meter", "multiplier", "digits", "dial", "dial-vt", "dial-nt"],
    rolesRare: [
      ...["voltage", "mrk-kw", "rk-kw", "rk-amps", "rk-type", "substitute", "installed-watts", "occasional"],
      ...["seasonal", "vulnerable", "feeder-of", "generator-kw", "generator-mrk-kw", "generator-kind"],
      ...[
        "transformer-kva",
        "transformer-kv",
        "transformer-sheets",
        "transformer-loss-percent",
        "reserved-transformer",
      ],
    ],
  },
  units: (role) =>
    ["mrk-kw", "rk-kw", "generator-kw", "generator-mrk-kw", "installed-watts"].includes(role) ? POWER : [],
});

/** @param {string} role */
export const roleName = (role) => t(`column:${role}`);
