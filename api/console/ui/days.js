// @ts-check
// Days as the API writes them, such as 2027-01-31.

import { language } from "../words.js";

/** @type {(year: number, month: number, day: number) => string} */
const dayOf = (year, month, day) => new Date(Date.UTC(year, month - 1, day)).toISOString().slice(0, 10);

/** @type {(day: string) => [number, number, number]} */
const parts = (day) => [Number(day.slice(0, 4)), Number(day.slice(5, 7)), Number(day.slice(8, 10))];

export const today = () => new Intl.DateTimeFormat("sv-SE", { timeZone: "Europe/Bratislava" }).format(new Date());

/** @type {(day: string, days?: number) => string} */
export function dayAfter(day, days = 1) {
  const [year, month, date] = parts(day);
  return dayOf(year, month, date + days);
}

/** @param {string} day */
export const dayBefore = (day) => dayAfter(day, -1);

/** @type {(day: string, monthsLater?: number) => string} */
export function monthStart(day, monthsLater = 0) {
  const [year, month] = parts(day);
  return dayOf(year, month + monthsLater, 1);
}

/** @type {(day: string, monthsLater?: number) => string} */
export const monthEnd = (day, monthsLater = 0) => dayBefore(monthStart(day, monthsLater + 1));

/**
 * A time of Slovakia's clock with its offset. In the repeated autumn hour it is the later one.
 * @param {string} clock Such as 2027-01-31T08:00.
 */
export function slovakMoment(clock) {
  const zone = new Intl.DateTimeFormat("en", { timeZone: "Europe/Bratislava", timeZoneName: "longOffset" });
  return `${clock}:00${zone.format(new Date(`${clock}:00+01:00`)).slice(-6)}`;
}

const MONTHS = ["jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec"];

/**
 * A day as a person types it: 31. 1. 2027, 31/1/2027, 31 Jan 2027 or 2027-01-31. The day always comes before the month.
 * @type {(text: string) => string | undefined}
 */
export function readDay(text) {
  const [first = "", month = "", last = "", ...rest] = text
    .toLowerCase()
    .split(/[\s./-]+/)
    .filter(Boolean);
  const [year, date] = first.length === 4 ? [first, last] : [last, first];
  const number = /^\d\d?$/.test(month) ? Number(month) : MONTHS.indexOf(month.slice(0, 3)) + 1;
  if (rest.length || !/^(19|20|21)\d\d$/.test(year) || !/^\d\d?$/.test(date)) return undefined;
  const day = dayOf(Number(year), number, Number(date));
  return String(parts(day)) === String([Number(year), number, Number(date)]) ? day : undefined;
}

/** @type {(day: string, options?: Intl.DateTimeFormatOptions) => string} */
export const monthName = (day, options = { month: "long", year: "numeric" }) =>
  new Intl.DateTimeFormat(language(), { ...options, timeZone: "UTC" }).format(new Date(day));
