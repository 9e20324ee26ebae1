// An event in a sentence, with what became of it.

import { h } from "./dom.js";
import * as f from "./format.js";
import { language, t } from "./words.js";

export const EVENT = "position type recordedAt actor reason data aboutFrom aboutTo retractedBy supersededBy";
const LATE_AFTER_DAYS = 31;

const energy = (given) =>
  given.total != null ? f.number(given.total) : `${f.number(given.vt)} VT + ${f.number(given.nt)} NT`;
const documentNumber = (d) => `${d.network}-${d.issuedOn.slice(0, 4)}-${String(d.sequence).padStart(6, "0")}`;

// [English, Slovak, the figures that follow]
export const TYPES = {
  DecisionRecorded: ["Decision", "Rozhodnutie", (d) => d.decision.number],
  LevyRecorded: ["Levy", "Odvod", (d) => `${d.name}, ${f.number(d.eurPerMwh)} €/MWh`],
  VatRateRecorded: ["VAT rate", "Sadzba DPH", (d) => `${f.number(d.percent)} %`],
  PointConnected: [
    "Connected",
    "Pripojenie",
    (d) =>
      [d.customer, d.rate, d.breaker && f.breaker(d.breaker), d.rk && `RK ${f.rk(d.rk)}`].filter(Boolean).join(", "),
  ],
  PointDisconnected: ["Last day of supply", "Posledný deň distribúcie"],
  CustomerChanged: ["New customer", "Nový odberateľ", (d) => d.customer],
  RkChanged: ["New RK", "Nová RK", (d) => f.rk(d.rk)],
  MrkChanged: ["New MRK", "Nová MRK", (d) => `${f.number(d.kw)} kW`],
  BreakerSwapped: ["New breaker", "Nový istič", (d) => f.breaker(d.breaker)],
  RateChanged: ["New rate", "Nová sadzba", (d) => d.rate],
  DetailsChanged: ["Connection changed", "Zmena pripojenia", (d) => Object.keys(d.changes).join(", ")],
  TrialGranted: ["Trial operation", "Skúšobná prevádzka"],
  WaiverGranted: ["Charges waived", "Odpustenie platieb", (d) => d.kind],
  PowerFactorSet: ["Power factor set", "Určený účinník", (d) => f.number(d.cosPhi)],
  ParallelUseRecorded: ["Both lines in use", "Súbežný odber"],
  ElectricHeatingGranted: ["Electric heating", "Elektrické vykurovanie"],
  CompensatorStopped: ["Compensator stopped", "Odstavená kompenzácia", (d) => `${f.number(d.kvar)} kVAr`],
  CapacitorChecked: ["Capacitor check", "Kontrola kondenzátora"],
  NetworkHoursRecorded: ["Low-tariff hours", "Časy nízkej tarify", (d) => d.rate],
  PointHoursRecorded: ["Low-tariff hours", "Časy nízkej tarify"],
  MeterInstalled: ["Meter installed", "Montáž elektromera", (d) => `${d.serial}, ${energy(d.dials)}`],
  ReadingRecorded: ["Meter reading", "Odpočet", (d) => energy(d.dials)],
  UsageRecorded: [
    "Usage",
    "Spotreba",
    (d) => `${energy(d.kwh)} kWh${d.peakKw ? `, max. ${f.number(d.peakKw)} kW` : ""}`,
  ],
  ProfileRecorded: ["Quarter-hours", "Štvrťhodiny", (d) => f.number(d.count)],
  AdvanceRecorded: ["Advance", "Preddavok", (d) => f.money(d.amount)],
  InvoiceIssued: ["Invoice issued", "Vystavená faktúra", (d) => `${f.money(d.net)} · ${documentNumber(d)}`],
  NoteIssued: ["Correction issued", "Vystavený opravný doklad", (d) => `${f.change(d.net)} · ${documentNumber(d)}`],
  OperatorRecorded: ["Operator's details", "Údaje prevádzkovateľa"],
  CustomerRecorded: ["Customer's details", "Údaje odberateľa"],
  CustomerErased: ["Customer's details erased", "Výmaz údajov odberateľa"],
  Retracted: ["Retraction of event", "Odvolanie záznamu", (d) => d.target],
};

export const isDocument = (event) => ["InvoiceIssued", "NoteIssued"].includes(event.type);

export function title(event) {
  const [english, slovak, figures] = TYPES[event.type] ?? [event.type, event.type];
  const isEstimate = event.data.estimated || event.data.estimatedFrom;
  return [
    h("strong.what", {}, language() === "sk" ? slovak : english),
    figures && h("span.figures", {}, ` ${figures(event.data)}${isEstimate ? ` (${t("estimated")})` : ""}`),
  ];
}

/** Recorded more than a month after its days ended, or after a decision's began. */
function isLate(event) {
  const due = event.type === "DecisionRecorded" ? event.aboutFrom : event.aboutTo;
  const canBeLate = due && !isDocument(event) && event.type !== "VatRateRecorded";
  return Boolean(canBeLate) && new Date(event.recordedAt) - new Date(due) > (LATE_AFTER_DAYS + 1) * f.DAY;
}

export const badge = (kind, text) => h(`span.badge.${kind}`, {}, text);

export const badges = (event, others = []) => [
  isLate(event) && badge("late", t("late")),
  others.some((other) => other.supersededBy === event.position) && badge("good", t("correction")),
  event.retractedBy
    ? badge("gone", t("retracted", event.retractedBy))
    : event.supersededBy && badge("gone", t("superseded", event.supersededBy)),
];

export const aboutDays = (event) => event.aboutFrom && f.days(event.aboutFrom, event.aboutTo);

export const provenance = (event) =>
  h("span.quiet", {}, `${t("event", event.position)} · ${f.time(event.recordedAt)} · ${event.actor}`);

export const reason = (event) => event.reason && h("q", {}, event.reason);

export const eventLine = (event) =>
  h(
    "div.event",
    {},
    h("div", {}, title(event), event.aboutFrom && ` · ${aboutDays(event)}`, badges(event)),
    reason(event),
    provenance(event),
  );
