// @ts-check
// Forms for the changes of a point's terms, which its decision has rules for.

import { BREAKER, rkFields } from "./connection.js";
import { slovakMoment } from "./days.js";
import { asOptions, dayField, wordedOptions } from "./fields.js";
import { fieldsForm, recordForm } from "./forms.js";
import { folded } from "./parts.js";

/** @import { Field } from "./fields.js" */

const [FROM, TO] = [dayField("from"), dayField("to")];
const FLAGS = ["seasonal", "vulnerable", "occasional", "reservedTransformer", "subNetwork", "commonParts"];

/** @type {Field[]} */
const REQUESTED = [
  { name: "requestedOn", label: "requestedOn", kind: "date" },
  { name: "override", label: "overrideReason", askedAfter: "AGAINST_DECISION" },
];

/** @type {(point: string, mutation: string, fields: Field[]) => HTMLElement} */
const changing = (point, mutation, fields) => folded(mutation, recordForm(mutation, { point }, fields));

/** @type {(point: string, voltage: string, rates: string[]) => unknown} */
export const termsForms = (point, voltage, rates) => [
  voltage === "NN" &&
    changing(point, "swapBreaker", [
      FROM,
      ...BREAKER.map((field) => ({ ...field, required: true })),
      { name: "inspectionReport", label: "name:inspectionReport" },
      ...REQUESTED,
    ]),
  folded("changeRk", recordForm("changeRk", { point, rk: {} }, [FROM, ...rkFields(voltage), ...REQUESTED])),
  changing(point, "changeMrk", [FROM, { name: "kw", label: "mrkKw", kind: "whole", required: true }]),
  changing(point, "changeRate", [FROM, { name: "rate", label: "rate", options: asOptions(rates) }, ...REQUESTED]),
];

/** @param {string} point */
function connectionDetails(point) {
  /** @type {Field[]} */
  const fields = [
    FROM,
    { name: "metering", label: "metering", options: [...asOptions([""]), ...wordedOptions(["C", "A", "B", "NONE"], "metering")] },
    { name: "installedWatts", label: "installedWatts", kind: "whole" },
    ...FLAGS.map((name) => /** @type {Field} */ ({ name, label: name, kind: "yesOrNo" })),
    ...REQUESTED,
    { name: "generator.installedKw", label: "plantKw", kind: "whole", heading: "generator" },
    { name: "generator.mrkKw", label: "mrkKw", kind: "whole" },
    { name: "transformer.kva", label: "kva", kind: "whole", heading: "transformer" },
    { name: "transformer.primaryKv", label: "primaryKv", kind: "whole" },
    { name: "transformer.sheets", label: "sheets", options: [...asOptions([""]), ...wordedOptions(["NEW", "OLD"], "sheets")] },
    { name: "transformer.lossPercent", label: "lossPercent", kind: "decimal" },
  ];
  return changing(point, "changeConnection", fields);
}

/** @param {string} point */
function capacitorCheck(point) {
  /** @type {Field[]} */
  const phases = [1, 2, 3].map((phase) => ({ name: `amps.${phase}`, label: `phase${phase}`, kind: "decimal", required: true }));
  return fieldsForm([dayField("deliveredOn"), ...phases], ({ deliveredOn, amps }) => [
    { recordCapacitorCheck: { point, deliveredOn, phaseAmps: Object.values(amps) } },
  ]);
}

/** @param {string} point */
function compensatorStop(point) {
  /** @type {Field[]} */
  const fields = [
    { name: "start", label: "from", kind: "time", required: true },
    { name: "end", label: "to", kind: "time", required: true },
    { name: "kvar", label: "kvar", kind: "decimal", required: true },
  ];
  return fieldsForm(fields, ({ start, end, kvar }) => [
    { recordCompensatorStop: { point, start: slovakMoment(start), end: slovakMoment(end), kvar } },
  ]);
}

/** @param {string} point */
function lowTariffHours(point) {
  /** @param {string} text */
  const windows = (text) => text.split(/[,;]/).map((each) => each.split(/[-–]/).map((time) => time.trim().padStart(5, "0")));
  const hours = { name: "windows", label: "lowTariffHours", required: true, example: "22:00-06:00, 13:00-15:00" };
  return fieldsForm([FROM, hours], (input) => [
    { recordLowTariffHours: { point, from: input.from, windows: windows(input.windows).map(([from, to = ""]) => ({ from, to })) } },
  ]);
}

/** @param {string} point */
export const rareForms = (point) => [
  connectionDetails(point),
  changing(point, "grantTrial", [FROM, TO, ...REQUESTED]),
  changing(point, "grantWaiver", [
    FROM,
    TO,
    { name: "kind", label: "waived", options: wordedOptions(["EXCEEDANCE", "REACTIVE", "REACTIVE_SUPPLY", "FORCE_MAJEURE"], "waiver") },
    { name: "reason", label: "reason", required: true },
    ...REQUESTED,
  ]),
  changing(point, "setPowerFactor", [FROM, TO, { name: "cosPhi", label: "name:cosPhi", kind: "decimal", required: true }]),
  changing(point, "recordParallelUse", [FROM, TO]),
  changing(point, "grantElectricHeating", [{ name: "year", label: "year", kind: "whole", required: true }, ...REQUESTED]),
  folded("recordCapacitorCheck", capacitorCheck(point)),
  folded("recordCompensatorStop", compensatorStop(point)),
  folded("recordLowTariffHours", lowTariffHours(point)),
];
