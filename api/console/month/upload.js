// @ts-check
// A meter file: first what it would do, then the real thing.

import { h } from "../dom.js";
import * as f from "../format.js";
import { asOptions, decimal, file, orNone, text, wordedOptions } from "../forms/fields.js";
import { columnFields, uploadForm } from "../forms/upload.js";
import { buttons, card, heading, hint, period } from "../ui/layout.js";
import { linkButton, toPoint } from "../ui/links.js";
import { page } from "../ui/page.js";
import { numberColumn, periodColumn, table, textColumn } from "../ui/table.js";
import { t } from "../words.js";

/**
 * @typedef {{ point: string, customerName: string | null, from: string, to: string }} Days
 * @typedef {{ net: string | null, error: string | null }} Outcome
 * @typedef {import("../forms/upload.js").Report & {
 *   points: (Days & { kwh: string | null, peakKw: string | null, missing: number, channels: string[], gaps: Record<string, number> })[],
 *   movedBills: (Days & { invoice: string | null, before: Outcome, after: Outcome })[] }} Report
 */

const COLUMNS = [
  "ignore",
  "point",
  "meter",
  "date",
  "start",
  "end",
  "total",
  "vt",
  "nt",
  "active",
  "export",
  "inductive",
  "capacitive",
  "status",
  "quarter-hour",
];

/** @param {Report} report */
function pointsTable({ points }) {
  const hasProfile = points.some((each) => each.channels.length);
  return table(points, [
    textColumn(
      t("point"),
      (row) => row.point,
      (row) => toPoint(row.point, row.channels.length ? "load" : "meter", row),
    ),
    textColumn(t("tenant"), (row) => row.customerName),
    periodColumn(),
    numberColumn(
      "kWh",
      (row) => row.kwh,
      (kwh) => f.number(kwh, 3),
    ),
    hasProfile &&
      numberColumn(
        "max. kW",
        (row) => row.peakKw,
        (kw) => f.number(kw, 3),
      ),
    hasProfile &&
      numberColumn(t("gaps"), (row) =>
        row.channels.length ? Math.max(row.missing, ...Object.values(row.gaps)) : null,
      ),
  ]);
}

/** @param {Report} report */
function movedBills({ movedBills }) {
  /** @param {Outcome} outcome */
  const told = ({ net, error }) => (net === null ? h("span.quiet", {}, t(error)) : f.money(net));
  const list = table(movedBills, [
    textColumn(t("point"), (row) => row.point),
    textColumn(t("tenant"), (row) => row.customerName),
    { ...periodColumn(), cell: (row) => [period(row.from, row.to), row.invoice && hint(row.invoice)] },
    { label: t("before"), kind: "number", cell: (row) => told(row.before) },
    { label: t("after"), kind: "number", cell: (row) => told(row.after) },
  ]);
  return movedBills.length ? [h("h4", {}, t("wouldMove")), list] : hint(t("noneMove"));
}

/** @type {(name: string, options: import("../forms/fields.js").Option[], label?: string) => import("../forms/fields.js").Field} */
const unlessInFile = (name, options, label = `option:${name}`) =>
  text(name, { label, options: orNone(options, "asInFile") });

const rareOptions = () => [
  text("point", { label: "option:point" }),
  unlessInFile("unit", asOptions(["kW", "kWh", "MW", "MWh"])),
  unlessInFile("stamp", wordedOptions(["start", "end"], "name:")),
  decimal("multiplier"),
  unlessInFile("negative", wordedOptions(["offtake", "export", "capacitive"], "name:")),
  unlessInFile("titles", [["ignore", t("ignoreTitles")]]),
  text("measured", { label: "option:status" }),
  unlessInFile("channel", wordedOptions(["active", "export", "inductive", "capacitive"], "name:")),
  unlessInFile("decimal", [
    ["comma", "1,5"],
    ["point", "1.5"],
  ]),
  unlessInFile("dates", wordedOptions(["day-first", "month-first"], "name:")),
  text("timeZone", { label: "option:time-zone" }),
  text("sheet", { label: "option:sheet" }),
  ...columnFields(COLUMNS),
];

export const uploadPage = page(
  async () => null,
  () => {
    const form = uploadForm({
      path: "import/meter",
      items: [
        file("file", { required: true, look: "wide" }),
        unlessInFile("values", wordedOptions(["dials", "use"], "name:")),
      ],
      rare: rareOptions(),
      show: (/** @type {Report} */ report) => [pointsTable(report), movedBills(report)],
      then: (report) =>
        h(
          "div.allowed",
          {},
          h("h3", {}, t("done", report.newEvents)),
          pointsTable(report),
          buttons(linkButton(t("thisMonth"), {}, "primary")),
        ),
    });
    return [heading(t("uploadTitle")), card(null, hint(t("uploadHelp")), form)];
  },
);
