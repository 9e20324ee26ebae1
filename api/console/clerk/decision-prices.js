// @ts-check
// The tables of a decision's form: each price in its printed unit, with the last decision's beside it.

import { h } from "../dom.js";
import * as f from "../format.js";
import { button, table } from "../parts.js";
import { t } from "../words.js";
import { DECREE_PRICES, RATE_TYPES, priceText, unitsLike } from "./decision-file.js";
import { control } from "./fields.js";

/**
 * @import { Setting } from "./decision-file.js"
 * @typedef {{ key: string, label: string, value: string | null, unit: string | null }} Price
 * @typedef {{ number: string, parts: string[], rates: { code: string, part: string }[], prices: Price[] }} Earlier
 * @typedef {{ key: string[], label: string, input: HTMLInputElement, text: string }} Typed
 * @typedef {{ key: string[], label: string, units: string[], last?: Price }} Row
 *
 * @typedef {object} Group The prices of one rate, or those that all rates share.
 * @property {HTMLElement} element
 * @property {() => Typed[]} typed Its inputs, also the empty ones. None once it is taken off the form.
 * @property {() => Setting[]} [settings] What it says without being asked.
 */

const ANY_UNIT = ["€/kWh", "€/MWh", "€/kW", "€/MW", "€/A", "€/month", "€/kVArh", "€/MVArh", "€/MVA", "%"];
const PRICE = { inputmode: "decimal", pattern: "\\s*([0-9][0-9\\s]*([.,][0-9]+)?|[\\-–])\\s*", autocomplete: "off" };

/** @type {(rows: Row[], prefix: () => string[]) => Group} */
function priceTable(rows, prefix) {
  const made = rows.map((row) => {
    const options = row.units.map((unit) =>
      h("option", { value: unit, selected: unit === row.last?.unit }, f.unit(unit)),
    );
    const unit = h("select", { "aria-label": `${t("unit")}: ${row.label}`, disabled: options.length === 1 }, options);
    return { ...row, input: h("input", { ...PRICE, "aria-label": row.label }), unit };
  });
  const cells = made.map(({ label, input, unit, last }) => [
    label,
    h("div.dial", {}, input, unit),
    last?.value ? `${f.number(last.value)} ${f.unit(last.unit)}` : "",
  ]);
  const lastHeading = rows.some((row) => row.last) ? t("lastPrice") : "";
  return {
    element: h("div.whole.grid.prices", {}, table([t("charge"), `>${t("printedPrice")}`, `>${lastHeading}`], cells)),
    typed: () =>
      made.map(({ key, label, input, unit }) => ({
        ...{ key: [...prefix(), ...key], label, input },
        text: input.value.trim() && priceText(input.value.trim(), unit.value),
      })),
  };
}

/** @type {(title: string, heading: unknown, group: Group) => Group} */
function removable(title, heading, group) {
  function onclick() {
    element.dispatchEvent(new Event("input", { bubbles: true }));
    element.remove();
  }
  const remove = button(t("removeRate"), { type: "button", class: "second", onclick });
  const element = h("fieldset.whole", {}, h("legend", {}, title), h("div.beginning", {}, heading, remove), group.element);
  return {
    element,
    typed: () => (element.isConnected ? group.typed() : []),
    settings: () => (element.isConnected ? (group.settings?.() ?? []) : []),
  };
}

/** @type {(earlier: Earlier | null) => Group} */
export function decreeGroup(earlier) {
  const rows = DECREE_PRICES.map((each) => ({
    ...each,
    label: t(each.label),
    last: earlier?.prices.find((price) => price.key.endsWith(`.${each.key.join(".")}`)),
  }));
  return priceTable(rows, () => ["parts", "A"]);
}

/** @type {(type: string, part: string) => Group} */
export function newRate(type, part) {
  const { voltage = "", kind = "", prices = [] } = RATE_TYPES[type] ?? {};
  const heading = h(
    "div.beginning",
    {},
    control({ name: "", label: "rateCode", required: true, example: voltage === "VN" ? "X2" : "C2-X3" }),
    control({ name: "", label: "rateClause", required: true, example: "A.III.a" }),
  );
  const [code, clause] = heading.querySelectorAll("input");
  const prefix = () => ["parts", part, "rates", code.value.trim()];
  const rows = prices.map((each) => ({ ...each, label: t(each.label) }));
  const settings = () =>
    Object.entries({ clause: clause.value.trim(), voltage, kind }).map(
      ([name, value]) => /** @type {Setting} */ ([[...prefix(), name], value]),
    );
  return removable(t(`rate:${type}`), heading, { ...priceTable(rows, prefix), settings });
}

/**
 * The same prices as an earlier decision has: those that its rates share, and then each rate's.
 * @type {(earlier: Earlier) => Group[]}
 */
export function groupsLike(earlier) {
  /** @type {(prefix: string[], prices: Price[]) => Group} */
  function group(prefix, prices) {
    const rows = prices.map((last) => ({
      key: last.key.slice(prefix.join(".").length + 1).split("."),
      label: earlier.parts.length > 1 ? last.label : last.label.replace(/^\w+: /, ""),
      units: last.unit ? unitsLike(last.unit) : ANY_UNIT,
      last,
    }));
    return priceTable(rows, () => prefix);
  }
  const rates = earlier.rates.map(({ code, part }) => {
    const prefix = ["parts", part, "rates", code];
    const prices = earlier.prices.filter((price) => price.key.startsWith(`${prefix.join(".")}.`));
    return removable(`${t("rate")} ${code}`, null, group(prefix, prices));
  });
  const shared = earlier.prices.filter((price) => !price.key.includes(".rates."));
  return [group(["parts"], shared), ...rates];
}
