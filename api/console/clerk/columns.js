// @ts-check
// Telling an importer what a column holds, when its heading is not understood.

import { choice, field } from "../parts.js";
import { t } from "../words.js";
import { wordedOptions } from "./fields.js";

const PAIRS = [1, 2];

export const METER_COLUMNS = ["ignore", "point", "meter", "date", "start", "end", "total", "vt", "nt", "active", "export",
  "inductive", "capacitive", "status", "quarter-hour"];
export const POINT_COLUMNS = ["ignore", "id", "customer", "name", "address", "street", "postcode", "city", "ico", "dic",
  "ic-dph", "email", "from", "rate", "breaker", "metering", "meter", "multiplier", "dial", "dial-vt", "dial-nt",
  "supplier", "price-list"];

/** @param {string[]} roles */
export const columnControls = (roles) =>
  PAIRS.map((pair) => [
    choice(t("option:column"), `role${pair}`, wordedOptions(roles, "name:")),
    field(t("itsHeading"), `heading${pair}`),
  ]);

/**
 * A form's values, with those of these controls as the importer's `column`.
 * @type {(values: Record<string, unknown>) => Record<string, unknown>}
 */
export function withColumns(values) {
  const others = Object.entries(values).filter(([name]) => !/^(role|heading)\d$/.test(name));
  const named = PAIRS.filter((pair) => values[`heading${pair}`]);
  return { ...Object.fromEntries(others), column: named.map((pair) => `${values[`role${pair}`]}=${values[`heading${pair}`]}`) };
}
