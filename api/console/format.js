// Numbers and dates as each language writes them. Amounts stay strings, so no digit passes through a float.

import { language, t } from "./words.js";

const locale = () => (language() === "sk" ? "sk-SK" : "en-GB");
const ZONE = "Europe/Bratislava";

const written = (value, options) => new Intl.NumberFormat(locale(), options).format(value).replace("-", "−");

export const number = (value, places = 9) => written(value, { maximumFractionDigits: places });
export const money = (value) => written(value, { style: "currency", currency: "EUR" });
export const change = (value) => written(value, { style: "currency", currency: "EUR", signDisplay: "exceptZero" });

const dated = (value, options) =>
  new Intl.DateTimeFormat(locale(), { timeZone: ZONE, ...options }).format(new Date(value));
const dayParts = () => ({ day: "numeric", month: language() === "sk" ? "numeric" : "short", year: "numeric" });

export const day = (value) => dated(value, dayParts());
export const month = (value) => dated(value, { month: "short", year: "numeric" });
export const time = (value) => dated(value, { ...dayParts(), hour: "2-digit", minute: "2-digit" });
export const days = (from, to) => (!to ? t("since", day(from)) : from === to ? day(from) : `${day(from)} – ${day(to)}`);

export const DAY = 86_400_000;
export const unit = (text) => text.replace("month", t("monthUnit"));
export const breaker = (given) => `${given.phases}×${given.amps} A`;
export const rk = (given) =>
  `${number(given.kw ?? given.amps)} ${given.amps ? "A" : "kW"}${given.type ? ` (${t(given.type)})` : ""}`;
