// @ts-check
// The prices that a decision's form asks for, and the file that is made of them.

/**
 * @typedef {{ key: string[], label: string, units: string[], isNeeded: boolean }} Asked A price. Its label is the id of its words.
 * @typedef {[key: string[], value: string | boolean | {}]} Setting
 */

export const DECREE = "decree-154-2024";
const [ENERGY, POWER, REACTIVE] = [
  ["€/kWh", "€/MWh"],
  ["€/kW", "€/MW"],
  ["€/kVArh", "€/MVArh"],
];

/** @type {(unit: string) => string[]} */
export const unitsLike = (unit) => [ENERGY, POWER, REACTIVE].find((units) => units.includes(unit)) ?? [unit];

// Only some networks or rates have these.
const OPTIONAL = ["vn.losses", "per_10_watts", "per_point"];

/** @type {(prices: Record<string, string[]>) => Asked[]} */
const asked = (prices) =>
  Object.entries(prices).map(([key, units]) => ({
    key: key.split("."),
    label: `price:${key}`,
    units,
    isNeeded: !OPTIONAL.includes(key),
  }));

export const DECREE_PRICES = asked({
  "nn.losses": ENERGY,
  "vn.losses": ENERGY,
  "exceedance.rk_price": POWER,
  "exceedance.mrk_price": POWER,
  "reactive_supply.capacitive": REACTIVE,
});

const SHARE = { power_factor_share: ["%"] };
const BY_SIZE = { per_amp: ["€/A"], per_kw: POWER, ...SHARE };
const BY_POINT = { per_point: ["€/month"] };

/** @type {Record<string, { voltage: string, kind: string, prices: Asked[] }>} */
export const RATE_TYPES = {
  oneBand: { voltage: "NN", kind: "business", prices: asked({ distribution: ENERGY, ...BY_SIZE }) },
  twoBands: {
    voltage: "NN",
    kind: "business",
    prices: asked({ distribution_vt: ENERGY, distribution_nt: ENERGY, ...BY_SIZE }),
  },
  onVn: {
    voltage: "VN",
    kind: "business",
    prices: asked({ distribution: ENERGY, rk_12_months: POWER, rk_3_months: POWER, rk_1_month: POWER, ...SHARE }),
  },
  unmetered: { voltage: "NN", kind: "unmetered", prices: asked({ ...BY_POINT, per_10_watts: ["€/month"] }) },
  temporary: { voltage: "NN", kind: "temporary", prices: asked({ distribution: ENERGY }) },
  household: {
    voltage: "NN",
    kind: "household",
    prices: asked({ distribution: ENERGY, ...BY_POINT, per_amp: ["€/A"] }),
  },
};

/**
 * A dash says that the paper has no such price, so a bill that needs it is refused.
 * @type {(text: string, unit: string) => string}
 */
export const priceText = (text, unit) => (/^[-–]$/.test(text) ? "not on record" : `${text} ${unit}`);

/**
 * JSON's strings are TOML's too, so nothing that was typed can become a key.
 * @param {Setting[]} settings
 */
export const asToml = (settings) =>
  settings
    .map(([key, value]) => `${key.map((part) => JSON.stringify(part)).join(".")} = ${JSON.stringify(value)}\n`)
    .join("");
