// @ts-check
// The load curve against the RK and the MRK.

import { h, svg } from "../dom.js";
import * as f from "../format.js";
import { ask, found } from "../ledger/api.js";
import { here } from "../state.js";
import { dayBefore } from "../ui/days.js";
import { withValues } from "../ui/hover.js";
import { buttons, card, empty, hint } from "../ui/layout.js";
import { page } from "../ui/page.js";
import { t } from "../words.js";
import { billOf } from "./lines.js";

/**
 * @typedef {NonNullable<import("../ledger/operations.js").Load["supplyPoint"]>} Loaded
 * @typedef {NonNullable<Loaded["profile"]>} Profile
 * @typedef {NonNullable<Loaded["months"]>[number]} Month
 * @typedef {{ width: number, x: (index: number) => number, y: (kw: unknown) => number }} Axes
 */

const [HEIGHT, LEFT, RIGHT, TOP, BOTTOM] = [380, 60, 112, 30, 28];
const MOST_DAYS_BY_QUARTER_HOUR = 31;
const SHADED = /** @type {const} */ ([
  ["gap", "missing", "gap"],
  ["corrected", "corrected", "corrected"],
  ["estimate", "estimated", "estimated"],
]);

/** @type {(x: number, y: number, text: string, attributes?: object) => SVGElement} */
const label = (x, y, text, attributes) => svg("text", { x, y, ...attributes }, text);

/**
 * Runs of neighbouring intervals that pass a test, each from its first index to the one after its last.
 * @type {(profile: Profile, test: (interval: Profile[number]) => unknown) => [number, number][]}
 */
function runsOf(profile, test) {
  const passes = [false, ...profile.map((interval) => Boolean(test(interval))), false];
  const edges = passes.flatMap((each, at) => (at > 0 && each !== passes[at - 1] ? at - 1 : []));
  return edges.flatMap((first, at) => (at % 2 ? [] : [[first, Number(edges[at + 1])]]));
}

/** @type {(most: number, axes: Axes) => unknown} */
function gridLines(most, { width, y }) {
  const power = 10 ** Math.floor(Math.log10(most / 5));
  const step = power * ([1, 2, 5].find((factor) => most / (factor * power) <= 6) ?? 10);
  return Array.from({ length: Math.floor(most / step) + 1 }, (_, count) => [
    svg("path", { class: "grid", d: `M${LEFT},${y(count * step)}H${width - RIGHT}` }),
    label(LEFT - 8, y(count * step) + 4, f.number(count * step), { "text-anchor": "end" }),
  ]);
}

/** @type {(profile: Profile, isByDay: boolean, axes: Axes) => unknown} */
function ticks(profile, isByDay, { width, x }) {
  const marks = [...profile.entries()].filter(([, { start }]) =>
    isByDay ? start.slice(8, 10) === "01" : start.slice(11, 16) === "00:00",
  );
  const every = Math.ceil(marks.length / Math.floor(width / (isByDay ? 90 : 130)));
  return marks
    .filter((_, count) => count % every === 0)
    .map(([index, { start }]) => label(x(index), HEIGHT - 8, (isByDay ? f.month : f.day)(start)));
}

/** @type {(profile: Profile, axes: Axes) => unknown} */
const curve = (profile, { x, y }) => [
  SHADED.map(([look, name]) =>
    runsOf(profile, (interval) => interval[name]).map(([first, after]) =>
      svg("rect", { class: look, x: x(first), y: TOP, width: Math.max(x(after) - x(first), 3), height: y(0) - TOP }),
    ),
  ),
  runsOf(profile, (interval) => interval.peakKw !== null).map(([first, after]) => {
    const tops = profile.slice(first, after).map(({ peakKw }, offset) => `V${y(peakKw)}H${x(first + offset + 1)}`);
    return svg("path", { class: "curve", d: `M${x(first)},${y(0)}${tops.join("")}V${y(0)}` });
  }),
];

/** @type {(name: "RK" | "MRK", spells: Loaded["termsBetween"], profile: Profile, axes: Axes) => unknown} */
function limit(name, spells, profile, { width, x, y }) {
  const own = spells
    .map((spell) => ({ ...spell, kw: name === "RK" ? spell.terms.rkKw : spell.terms.mrkKw }))
    .filter(({ kw }) => kw);
  const days = profile.map(({ start }) => start.slice(0, 10));
  const d = own.map(({ from, to, kw }) => `M${x(days.indexOf(from))},${y(kw)}H${x(days.lastIndexOf(to) + 1)}`).join("");
  const last = own.at(-1)?.kw;
  return (
    last && [
      svg("path", { class: name, d }),
      label(width - RIGHT + 6, y(last) + 4, `${name} ${f.number(last, 1)} kW`, { class: name }),
    ]
  );
}

/** @type {(profile: Profile, spells: Loaded["termsBetween"], peak: Month, isByDay: boolean) => HTMLElement} */
function loadChart(profile, spells, peak, isByDay) {
  const width = innerWidth < 700 ? 480 : 1100;
  const most =
    1.05 *
    Math.max(1, Number(peak.peakKw), ...spells.flatMap(({ terms }) => [Number(terms.rkKw), Number(terms.mrkKw)]));
  /** @type {Axes} */
  const axes = {
    width,
    x: (index) => Number((LEFT + ((width - LEFT - RIGHT) * index) / profile.length).toFixed(2)),
    y: (kw) => Number((HEIGHT - BOTTOM - ((HEIGHT - TOP - BOTTOM) * Number(kw)) / most).toFixed(2)),
  };
  const [cx, cy] = [
    axes.x(profile.findLastIndex(({ start }) => Date.parse(start) <= Date.parse(peak.peakAt ?? "")) + 0.5),
    axes.y(peak.peakKw),
  ];
  const [named, side] = [t("peak", f.number(peak.peakKw, 3), f.time(peak.peakAt)), cx > width / 2 ? -1 : 1];
  const chart = svg(
    "svg",
    { class: "load", viewBox: `0 0 ${width} ${HEIGHT}`, role: "img", "aria-label": named },
    label(LEFT - 8, TOP - 12, "kW", { "text-anchor": "end" }),
    [
      gridLines(most, axes),
      curve(profile, axes),
      limit("RK", spells, profile, axes),
      limit("MRK", spells, profile, axes),
      ticks(profile, isByDay, axes),
    ],
    svg("circle", { class: "peak", cx, cy, r: 5 }),
    label(cx + 10 * side, cy - 8, named, { class: "peak", "text-anchor": side < 0 ? "end" : "start" }),
  );
  /** @param {number} index */
  function told(index) {
    const { start, peakKw } = found(profile[index]);
    return `${(isByDay ? f.day : f.time)(start)}: ${peakKw === null ? t("gap") : `${f.number(peakKw, 3)} kW`}`;
  }
  return withValues(
    chart,
    { left: LEFT, right: width - RIGHT, top: TOP, bottom: HEIGHT - BOTTOM },
    profile.length,
    told,
  );
}

export const loadPage = page(
  async (given) => {
    const bill = billOf(given);
    const isByDay = Date.parse(bill.to) - Date.parse(bill.from) >= MOST_DAYS_BY_QUARTER_HOUR * f.DAY;
    const { profile, months, termsBetween } = found(
      (await ask("Load", { ...bill, by: isByDay ? "DAY" : "QUARTER_HOUR" })).supplyPoint,
    );
    return { isByDay, profile: profile ?? [], months: months ?? [], termsBetween };
  },
  ({ isByDay, profile, months, termsBetween }) => {
    const measured = months.filter((month) => month.peakKw !== null);
    const [peak] = measured.toSorted((one, other) => Number(other.peakKw) - Number(one.peakKw));
    if (!peak) return empty(t("noProfile"));
    const missing = months.reduce((count, month) => count + month.missing, 0);
    const zoom = (/** @type {Month} */ { start, end }) =>
      h(
        "a.button.small",
        { href: here({ from: start.slice(0, 10), to: dayBefore(end.slice(0, 10)) }) },
        f.month(start),
      );
    return card(
      null,
      hint(t(isByDay ? "byDay" : "byQuarter")),
      loadChart(profile, termsBetween, peak, isByDay),
      hint(
        SHADED.map(([look, , words]) => [h(`span.key.${look}`), t(words)]),
        missing > 0 && ` · ${t("missing", f.number(missing))}`,
      ),
      isByDay && buttons(measured.map(zoom)),
    );
  },
);
