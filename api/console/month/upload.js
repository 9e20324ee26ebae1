// @ts-check
// A meter file: first what it would do, then the real thing.

import { h } from "../dom.js";
import * as f from "../format.js";
import { file } from "../forms/fields.js";
import { meterData } from "../forms/table-settings.js";
import { uploadForm } from "../forms/upload.js";
import { buttons, card, heading, hint, period } from "../ui/layout.js";
import { linkButton, toPoint } from "../ui/links.js";
import { page } from "../ui/page.js";
import { numberColumn, periodColumn, table, textColumn } from "../ui/table.js";
import { t } from "../words.js";

/**
 * @typedef {{ point: string, customerName: string | null, from: string, to: string }} Days
 * @typedef {{ net: string | null, error: string | null }} Outcome
 * @typedef {import("../forms/upload.js").Report & {
 *   points: (Days & { kwh: string | null, peakKw: string | null, missing: number, channels: string[], gaps: Record<string, number>,
 *     monthsBefore?: { month: string, kwh: string | null }[] })[],
 *   movedBills: (Days & { invoice: string | null, before: Outcome, after: Outcome })[] }} Report
 */

/** @param {Report["points"][number]} row */
const monthsBefore = ({ monthsBefore: months = [] }) =>
  months.flatMap(({ month, kwh }) => (kwh ? h("p.quiet", {}, `${f.month(month)}: ${f.number(kwh, 0)}`) : []));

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
    points.some((each) => monthsBefore(each).length) && { label: t("kwhBefore"), kind: "number", cell: monthsBefore },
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

export const uploadPage = page(
  async () => null,
  () => {
    const form = uploadForm({
      path: "import/meter",
      items: [file("file", { required: true, look: "whole" })],
      subject: meterData(),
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
