// @ts-check
// The tables of a decision's form: each price in its printed unit, with the last decision's beside it.

import { h } from "../dom.js";
import * as f from "../format.js";
import { control } from "../forms/control.js";
import { fieldOf, text } from "../forms/fields.js";
import { button } from "../ui/actions.js";
import { table } from "../ui/table.js";
import { t } from "../words.js";
import { priceWithUnit } from "./decision.js";
import { DECREE_PRICES, RATE_TYPES, priceText, unitsLike } from "./file.js";

/**
 * @import { Control } from "../forms/control.js"
 * @import { Setting } from "./file.js"
 * @typedef {NonNullable<import("../ledger/operations.js").Decision["decision"]>} Earlier
 * @typedef {{ key: string[], label: string, name: string, text: string }} Typed `name` is its control's.
 * @typedef {{ key: string[], label: string, units: string[], isNeeded: boolean, last?: Earlier["prices"][number] }} Row
 *
 * @typedef {object} Group The prices of one rate, or those that all rates share.
 * @property {HTMLElement} element
 * @property {Control[]} controls
 * @property {() => Typed[]} typed Also the empty ones.
 * @property {() => Setting[]} [settings] What else it says.
 */

const ANY_UNIT = ["€/kWh", "€/MWh", "€/kW", "€/MW", "€/A", "€/month", "€/kVArh", "€/MVArh", "€/MVA", "%"];

/** A price stays as it is printed, since it is looked for in the paper. */
const printed = fieldOf({
  control: "text",
  keys: "decimal",
  fault: "priceHelp",
  read: (typed) => (/^(\d[\d\s]*([.,]\d+)?|[-–])$/.test(typed) ? typed : undefined),
});

/** @type {(id: string, rows: Row[], prefix: () => string[]) => Group} */
function priceTable(id, rows, prefix) {
  const made = rows.map((row) => {
    const name = [id, ...row.key].map((part) => encodeURIComponent(part).replaceAll(".", "%2E")).join("/");
    const options = row.units.map((unit) => /** @type {[string, string]} */ ([unit, f.unit(unit)]));
    const unit = control(
      text(`${name}:unit`, { text: `${t("unit")}: ${row.label}`, options, value: row.last?.unit, look: "bare" }),
    );
    return { ...row, price: control(printed(name, { text: row.label, look: "bare" })), unit };
  });
  const shown = table(
    made,
    [
      { label: t("charge"), cell: ({ label, isNeeded }) => h(`span.${isNeeded ? "required" : ""}`, {}, label) },
      {
        label: t("printedPrice"),
        kind: "number",
        cell: ({ price, unit }) => h("div.dial", {}, price.element, unit.element),
      },
      rows.some((row) => row.last) && {
        label: t("lastPrice"),
        kind: "number",
        cell: ({ last }) => last && priceWithUnit(last.value, last.unit),
      },
    ],
    { shown: Infinity },
  );
  return {
    element: h("div.whole.grid.prices", {}, shown),
    controls: made.flatMap(({ price, unit }) => [price, unit]),
    typed: () =>
      made.map(({ key, label, price, unit }) => ({
        ...{ key: [...prefix(), ...key], label, name: price.field.name },
        text: price.isEmpty() ? "" : priceText(price.value(), unit.value()),
      })),
  };
}

/** @type {(title: string, own: Control[], group: Group, remove: () => void) => Group} */
function framed(title, own, group, remove) {
  const top = h(
    "div.beginning",
    {},
    own.map((each) => each.element),
    button(t("removeRate"), remove, "small"),
  );
  return {
    ...group,
    controls: [...own, ...group.controls],
    element: h("fieldset.whole", {}, h("legend", {}, title), top, group.element),
  };
}

/** @type {(earlier: Earlier | null) => Group} */
export function decreeGroup(earlier) {
  const lastOf = (/** @type {string[]} */ key) =>
    earlier?.prices.find((price) => price.key.endsWith(`.${key.join(".")}`));
  return priceTable(
    "decree",
    DECREE_PRICES.map((each) => ({ ...each, label: t(each.label), last: lastOf(each.key) })),
    () => ["parts", "A"],
  );
}

/** @type {(id: string, type: string, part: string, remove: () => void) => Group} */
export function newRate(id, type, part, remove) {
  const { voltage = "", kind = "", prices = [] } = RATE_TYPES[type] ?? {};
  const code = control(
    text(`${id}:code`, { label: "rateCode", required: true, example: voltage === "VN" ? "X2" : "C2-X3" }),
  );
  const clause = control(text(`${id}:clause`, { label: "rateClause", required: true, example: "A.III.a" }));
  const prefix = () => ["parts", part, "rates", code.value()];
  const settings = () =>
    Object.entries({ clause: clause.value(), voltage, kind }).map(
      ([name, value]) => /** @type {Setting} */ ([[...prefix(), name], value]),
    );
  const rows = prices.map((each) => ({ ...each, label: t(each.label) }));
  return framed(t(`rate:${type}`), [code, clause], { ...priceTable(id, rows, prefix), settings }, remove);
}

/** @type {(earlier: Earlier, prefix: string[], prices: Earlier["prices"]) => Group} */
function groupLike(earlier, prefix, prices) {
  const rows = prices.map((last) => ({
    key: last.key.slice(prefix.join(".").length + 1).split("."),
    label: earlier.parts.length > 1 ? last.label : last.label.replace(/^\w+: /, ""),
    ...{ units: last.unit ? unitsLike(last.unit) : ANY_UNIT, isNeeded: false, last },
  }));
  return priceTable(prefix.join("."), rows, () => prefix);
}

/** @param {Earlier} earlier */
export const sharedLike = (earlier) =>
  groupLike(
    earlier,
    ["parts"],
    earlier.prices.filter((price) => !price.key.includes(".rates.")),
  );

/** @type {(earlier: Earlier, rate: Earlier["rates"][number], remove: () => void) => Group} */
export function rateLike(earlier, { code, part }, remove) {
  const prefix = ["parts", part, "rates", code];
  const prices = earlier.prices.filter((price) => price.key.startsWith(`${prefix.join(".")}.`));
  return framed(`${t("rate")} ${code}`, [], groupLike(earlier, prefix, prices), remove);
}
