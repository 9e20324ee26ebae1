// The load curve against the RK and the MRK.

import { askPoint } from "../api.js";
import { withValues } from "../clerk/hover.js";
import { h, svg } from "../dom.js";
import * as f from "../format.js";
import { card, empty, hint } from "../parts.js";
import { here, link } from "../state.js";
import { t } from "../words.js";

const WIDTH = innerWidth < 700 ? 480 : 1100;
const [HEIGHT, LEFT, RIGHT, TOP, BOTTOM] = [380, 60, 112, 30, 28];
const MOST_DAYS_BY_QUARTER_HOUR = 31,
  MOST_TICKS = Math.floor(WIDTH / 90);

const LOAD = `profile(from: $from, to: $to, by: $by) { start peakKw missing corrected estimated }
  months: profile(from: $from, to: $to, by: MONTH) { start end peakKw peakAt missing }
  termsBetween(from: $from, to: $to) { from to terms { rkKw mrkKw } }`;

function roundStep(most) {
  const power = 10 ** Math.floor(Math.log10(most / 5));
  return [1, 2, 5, 10].map((factor) => factor * power).find((step) => most / step <= 6);
}

/** Runs of neighbouring intervals that pass a test, as [first index, index after the last]. */
function runsOf(intervals, test) {
  const runs = [];
  intervals.forEach((interval, index) => {
    if (!test(interval)) return;
    if (runs.at(-1)?.[1] === index) runs.at(-1)[1]++;
    else runs.push([index, index + 1]);
  });
  return runs;
}

function chart({ profile, termsBetween }, peak, isByDay) {
  const limits = termsBetween.flatMap(({ terms }) => [terms.rkKw, terms.mrkKw]);
  const most = Math.max(peak.peakKw, ...limits.map(Number), 1) * 1.05,
    step = roundStep(most);
  const x = (index) => +(LEFT + ((WIDTH - LEFT - RIGHT) * index) / profile.length).toFixed(2);
  const y = (kw) => +(HEIGHT - BOTTOM - ((HEIGHT - TOP - BOTTOM) * kw) / most).toFixed(2);
  const dayOf = (interval) => interval.start.slice(0, 10);
  const text = (at, content, attributes) => svg("text", { x: at[0], y: at[1], ...attributes }, content);

  const grid = Array.from({ length: Math.floor(most / step) + 1 }, (_, count) => count * step).map((kw) => [
    svg("path", { class: "grid", d: `M${LEFT},${y(kw)}H${WIDTH - RIGHT}` }),
    text([LEFT - 8, y(kw) + 4], f.number(kw), { "text-anchor": "end" }),
  ]);
  const marks = profile.flatMap((each, index) =>
    (isByDay ? each.start.slice(8, 10) === "01" : each.start.slice(11, 16) === "00:00") ? [index] : [],
  );
  const ticks = marks
    .filter((_, count) => count % Math.ceil(marks.length / (isByDay ? MOST_TICKS : MOST_TICKS * 0.7)) === 0)
    .map((index) => text([x(index), HEIGHT - 8], (isByDay ? f.month : f.day)(profile[index].start)));
  const curve = runsOf(profile, (each) => each.peakKw != null).map(([first, after]) => {
    const tops = profile.slice(first, after).map((each, offset) => `V${y(each.peakKw)}H${x(first + offset + 1)}`);
    return svg("path", { class: "curve", d: `M${x(first)},${y(0)}${tops.join("")}V${y(0)}` });
  });
  const bands = [
    ["gap", (each) => each.missing],
    ["corrected", (each) => each.corrected],
    ["estimate", (each) => each.estimated],
  ].map(([kind, test]) =>
    runsOf(profile, test).map(([first, after]) =>
      svg("rect", { class: kind, x: x(first), y: TOP, width: Math.max(x(after) - x(first), 3), height: y(0) - TOP }),
    ),
  );
  const lines = [
    ["rkKw", "RK"],
    ["mrkKw", "MRK"],
  ].map(([name, label]) => {
    const spells = termsBetween.filter(({ terms }) => terms[name]),
      last = spells.at(-1)?.terms[name];
    const d = spells.map(
      ({ from, to, terms }) =>
        `M${x(profile.findIndex((each) => dayOf(each) === from))},${y(terms[name])}H${x(profile.findLastIndex((each) => dayOf(each) === to) + 1)}`,
    );
    return (
      last && [
        svg("path", { class: label, d: d.join("") }),
        text([WIDTH - RIGHT + 6, y(last) + 4], `${label} ${f.number(last, 1)} kW`, { class: label }),
      ]
    );
  });
  const at = [x(profile.findLastIndex((each) => new Date(each.start) <= new Date(peak.peakAt)) + 0.5), y(peak.peakKw)];
  const [label, isOnTheRight] = [t("peak", f.number(peak.peakKw, 3), f.time(peak.peakAt)), at[0] > WIDTH / 2];
  return svg(
    "svg",
    { class: "load", viewBox: `0 0 ${WIDTH} ${HEIGHT}`, role: "img", "aria-label": label },
    text([LEFT - 8, TOP - 12], "kW", { "text-anchor": "end" }),
    grid,
    bands,
    curve,
    lines,
    ticks,
    svg("circle", { class: "peak", cx: at[0], cy: at[1], r: 5 }),
    text([at[0] + (isOnTheRight ? -10 : 10), at[1] - 8], label, {
      class: "peak",
      "text-anchor": isOnTheRight ? "end" : "start",
    }),
  );
}

export async function loadTab(given) {
  const isByDay = new Date(given.to) - new Date(given.from) >= MOST_DAYS_BY_QUARTER_HOUR * f.DAY;
  const found = await askPoint(given, LOAD, "$by: Step!", { by: isByDay ? "DAY" : "QUARTER_HOUR" });
  const measured = found.months.filter((month) => month.peakKw != null);
  if (!measured.length) return empty(t("noProfile"));
  const peak = measured.reduce((highest, month) => (Number(month.peakKw) > Number(highest.peakKw) ? month : highest));
  const missing = found.months.reduce((sum, month) => sum + month.missing, 0);
  const lastDay = (month) => new Date(new Date(month.end.slice(0, 10)) - f.DAY).toISOString().slice(0, 10);
  const key = (kind, word) => [h(`span.key.${kind}`), t(word)];
  return card(
    null,
    hint(t(isByDay ? "byDay" : "byQuarter")),
    withValues(
      chart(found, peak, isByDay),
      { left: LEFT, right: WIDTH - RIGHT, top: TOP, bottom: HEIGHT - BOTTOM },
      found.profile.length,
      (index) => {
        const { start, peakKw } = found.profile[index];
        return `${(isByDay ? f.day : f.time)(start)}: ${peakKw == null ? t("gap") : `${f.number(peakKw, 3)} kW`}`;
      },
    ),
    h(
      "p.quiet",
      {},
      key("gap", "gap"),
      key("corrected", "corrected"),
      key("estimate", "estimated"),
      missing > 0 && ` · ${t("missing", f.number(missing))}`,
    ),
    isByDay &&
      h(
        "p.buttons",
        {},
        measured.map((month) =>
          link(here({ from: month.start.slice(0, 10), to: lastDay(month) }), f.month(month.start)),
        ),
      ),
  );
}
