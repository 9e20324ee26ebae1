// @ts-check
// The hours of the low band, for one point or for a rate of a whole network.

import { entriesForm } from "../forms/checked.js";
import { REQUIRED, asOptions, day, fieldOf, text } from "../forms/fields.js";

/** @import { Weekday } from "../ledger/operations.js" */

/** @type {Record<string, Weekday[]>} */
const DAYS = {
  workdays: ["MONDAY", "TUESDAY", "WEDNESDAY", "THURSDAY", "FRIDAY"],
  saturdays: ["SATURDAY"],
  sundays: ["SUNDAY"],
};

/** @param {string} typed Such as 22:00-6:00, 13:00-15:00. */
function readWindows(typed) {
  const windows = typed.split(/[,;]/).map((each) => each.match(/^\s*(\d\d?:\d\d)\s*[-–]\s*(\d\d?:\d\d)\s*$/));
  return windows.every(Boolean)
    ? windows.map((each) => ({ from: each?.[1]?.padStart(5, "0"), to: each?.[2]?.padStart(5, "0") }))
    : undefined;
}

const hours = fieldOf({ control: "text", read: readWindows, fault: "hoursHelp" });

/** @type {(whose: { point?: string, network?: string }, rates?: string[]) => HTMLElement} */
export const lowTariffForm = (whose, rates) =>
  entriesForm(
    JSON.stringify(["hours", whose]),
    [
      day("from", REQUIRED),
      rates && text("rate", { options: asOptions(rates) }),
      hours("daily", { label: "lowTariffHours", example: "22:00-06:00, 13:00-15:00", look: "whole" }),
      ...Object.keys(DAYS).map((name) => hours(name, { label: `also:${name}` })),
    ],
    (input) => {
      const more = Object.entries(DAYS).flatMap(([name, days]) =>
        (input[name] ?? []).map((/** @type {object} */ each) => ({ ...each, days })),
      );
      return [
        {
          recordLowTariffHours: {
            ...whose,
            rate: input.rate,
            from: input.from,
            windows: [...(input.daily ?? []), ...more],
          },
        },
      ];
    },
  );
