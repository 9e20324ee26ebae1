// @ts-check
// A bar for each month.

import { h } from "../dom.js";
import * as f from "../format.js";
import { t } from "../words.js";
import { monthName } from "./days.js";
import { card, columns, empty, hint } from "./layout.js";

/**
 * @import { MonthFields } from "../ledger/operations.js"
 * @typedef {{ month: string, value: string | null, isPartial?: boolean }} Bar
 */

/**
 * Each bar is an item of a list, so that the chart can be read aloud. `write` words an exact value with its unit.
 * @type {(bars: Bar[], write: (value: string) => string, kind?: string) => HTMLElement}
 */
export function monthChart(bars, write, kind = "") {
  const most = Math.max(...bars.map((bar) => Number(bar.value)), 1e-9);
  const scale = most >= 1e7 ? 1e6 : most >= 1e4 ? 1e3 : 1;
  const [reading, last] = [h("p.reading"), bars.findLast((bar) => bar.value !== null)];
  /** @param {Bar} bar */
  const told = ({ month, value, isPartial }) =>
    `${monthName(month)}: ${value === null ? t("noData") : write(value)}` +
    (isPartial && value !== null ? ` (${t("partly")})` : "");
  const items = bars.map((bar, index) => {
    const height = `${Math.max((100 * Number(bar.value)) / most, 0)}%`;
    const short = bar.value === null ? "–" : f.number(Number(bar.value) / scale, most / scale < 100 ? 1 : 0);
    const year = (index === 0 || bar.month.endsWith("-01-01")) && bar.month.slice(0, 4);
    return h(
      "li",
      { "aria-label": told(bar), onpointerenter: () => (reading.textContent = told(bar)) },
      h(
        "span.column",
        {},
        h(`span.bar.${bar.isPartial ? "partial" : ""}`, { style: { height } }, h("span", {}, short)),
      ),
      h("span.month", {}, monthName(bar.month, { month: "short" })),
      h("span.year", {}, year),
    );
  });
  reading.textContent = last ? told(last) : "";
  const notes = [
    scale > 1 && t(scale > 1e3 ? "inMillions" : "inThousands"),
    bars.some((bar) => bar.isPartial) && t("partialHelp"),
  ];
  return h(`div.bars.${kind}`, {}, reading, h("ol", {}, items), hint(notes.filter(Boolean).join(" ")));
}

/** @param {string} kwh */
export const inKwh = (kwh) => `${f.number(kwh, 0)} kWh`;

/**
 * The use and the revenue, side by side.
 * @param {MonthFields[]} months
 */
export function monthCharts(months) {
  const use = months.map(({ month, kwh, pointsUnread }) => ({ month, value: kwh, isPartial: pointsUnread > 0 }));
  const net = months.map(({ month, net }) => ({ month, value: Number(net) ? net : null }));
  /** @param {Bar[]} bars */
  const hasAny = (bars) => bars.some((bar) => bar.value !== null);
  return columns(
    card(t("useByMonth"), hasAny(use) ? monthChart(use, inKwh) : empty(t("noUseYet"))),
    card(t("revenueByMonth"), hasAny(net) ? monthChart(net, f.money, "money") : empty(t("noRevenueYet"))),
  );
}
