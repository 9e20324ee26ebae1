// @ts-check
// Days as the API writes them, such as 2027-01-31.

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
