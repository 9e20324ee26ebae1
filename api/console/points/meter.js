// @ts-check
// A point's use by month, its meters with their readings, and the forms for meter data.

import * as f from "../format.js";
import { entriesForm, recordForm } from "../forms/checked.js";
import { bands, day, decimal, text, ticked, whole } from "../forms/fields.js";
import { section } from "../forms/sheet.js";
import { ask, found } from "../ledger/api.js";
import { dialogButton } from "../ui/actions.js";
import { monthCharts } from "../ui/chart.js";
import { dayBefore } from "../ui/days.js";
import { badge, buttons, card, hint, period } from "../ui/layout.js";
import { page } from "../ui/page.js";
import { actionsColumn, dayColumn, numberColumn, table } from "../ui/table.js";
import { t } from "../words.js";
import { FROM, TO } from "./changes.js";
import { newMeterFields } from "./fields.js";
import { dialsText, meterOn } from "./terms.js";

/**
 * @import { Input } from "../forms/fields.js"
 * @import { MeterFields } from "../ledger/operations.js"
 * @import { Session } from "../ledger/session.js"
 */

const READINGS_SHOWN = 13;
const LIKE = [
  day("like.from", { label: "likeFrom", required: "withItsGroup" }),
  day("like.to", { label: "endedBy", required: "withItsGroup" }),
];

/**
 * It asks for the dials of whichever meter was there on the day.
 * @type {(point: string, meters: MeterFields[], on?: string) => HTMLElement}
 */
function readingForm(point, meters, on) {
  const meterOf = (/** @type {Input} */ input) => meterOn(meters, on ?? input.on) ?? meters.at(-1);
  return recordForm("recordReading", { point, on }, [
    !on && day("on", { label: "endOfDay", required: true }),
    ...bands("dials", "closing", (input) => meterOf(input)?.twoBands),
    ticked("rolledOver", { label: "name:rolledOver", when: (input) => meterOf(input)?.digits }),
    on ? text("reason", { required: true, look: "whole" }) : null,
  ]);
}

/** @type {(point: string, meters: MeterFields[]) => HTMLElement} */
function installationForm(point, meters) {
  const removed = (/** @type {Input} */ { from }) => (from ? meterOn(meters, dayBefore(from)) : meters.at(-1));
  return entriesForm(
    JSON.stringify(["installMeter", point]),
    [
      day("from", { label: "meterFrom", required: true }),
      ...bands("removedDials", "removed", (input) => removed(input)?.twoBands),
      ticked("removedRolledOver", { label: "name:rolledOver", when: (input) => removed(input)?.digits }),
      section("newMeter"),
      ...newMeterFields(""),
    ],
    ({ from, removedDials, removedRolledOver, serial, multiplier, digits, dials }) => [
      { installMeter: { point, from, removedDials, removedRolledOver, serial, multiplier, digits, dials } },
    ],
  );
}

/** @type {(point: string, hasPeak: boolean) => HTMLElement} */
function usageForm(point, hasPeak) {
  const maxima = hasPeak ? ["peakKw", "inductiveKvarh", "capacitiveKvarh", "exportPeakKw"] : [];
  return entriesForm(
    JSON.stringify(["recordUsage", point]),
    [
      FROM,
      TO,
      ticked("twoBands"),
      ...bands("kwh", "used", (input) => Boolean(input.twoBands)),
      ...maxima.map((name) => decimal(`more.${name}`, { label: name })),
      ticked("estimated", { label: "isEstimate" }),
    ],
    ({ from, to, kwh, more, estimated }) => [{ recordUsage: { point, from, to, kwh, estimated, ...more } }],
  );
}

/** @type {(point: string, meters: MeterFields[], hasQuarterHours: boolean) => unknown} */
function actions(point, meters, hasQuarterHours) {
  const hasMeter = meters.length > 0;
  const weeks = whole("weeksEarlier", { label: "name:weeksEarlier", required: true, value: 1 });
  return [
    hasMeter && dialogButton(t("addReading"), () => readingForm(point, meters), "primary"),
    dialogButton(t("addUsage"), () => usageForm(point, hasQuarterHours)),
    dialogButton(t(hasMeter ? "exchangeMeter" : "addMeter"), () => installationForm(point, meters)),
    hasMeter &&
      dialogButton(t("estimateReading"), () =>
        recordForm("estimateReading", { point }, [day("on", { label: "endOfDay", required: true }), ...LIKE]),
      ),
    !hasMeter && dialogButton(t("estimateUsage"), () => recordForm("estimateUsage", { point }, [FROM, TO, ...LIKE])),
    hasQuarterHours &&
      dialogButton(t("estimateProfile"), () => recordForm("estimateProfile", { point }, [FROM, TO, weeks])),
  ];
}

/**
 * The kWh since the reading before. None for the first one, and for a dial that has rolled over.
 * @type {(meter: MeterFields, reading: MeterFields["readings"][number]) => number | null}
 */
function usedBefore({ readings, multiplier }, reading) {
  const earlier = readings[readings.indexOf(reading) - 1];
  const moves = /** @type {const} */ (["total", "vt", "nt"]).map(
    (band) => Number(reading[band]) - Number(earlier?.[band]),
  );
  return moves.every((move) => move >= 0) ? multiplier * moves.reduce((all, move) => all + move) : null;
}

/** @type {(point: string, meter: MeterFields, meters: MeterFields[], session: Session) => HTMLElement} */
function meterCard(point, meter, meters, { mayRecord }) {
  /** @param {MeterFields["readings"][number]} reading */
  const correcting = ({ on }) =>
    on >= meter.from &&
    dialogButton(t("correctReadingOf", f.day(on)), () => readingForm(point, meters, on), "small", t("correct"));
  const readings = table(
    meter.readings.toReversed(),
    [
      dayColumn(t("endOfDay"), (row) => row.on),
      {
        label: t("closing:total"),
        kind: "number",
        cell: (row) => [row.estimated && badge("late", t("estimated")), " ", dialsText(row)],
      },
      numberColumn(
        t("usedKwh"),
        (row) => usedBefore(meter, row),
        (kwh) => f.number(kwh, 3),
      ),
      mayRecord && actionsColumn(correcting),
    ],
    { shown: READINGS_SHOWN },
  );
  return card(
    `${t("meter")} ${meter.serial}`,
    hint(period(meter.from, meter.to), ` · ${t("multiplier")} ${meter.multiplier}`),
    readings,
  );
}

export const meterPage = page(
  async ({ point: id = "" }) => found((await ask("PointMeters", { id })).supplyPoint),
  ({ months, meters, termsBetween }, { point = "" }, session) => [
    session.mayRecord &&
      buttons(
        actions(
          point,
          meters,
          termsBetween.some(({ terms }) => ["A", "B"].includes(terms.metering)),
        ),
      ),
    monthCharts(months),
    meters.toReversed().map((meter) => meterCard(point, meter, meters, session)),
  ],
);
