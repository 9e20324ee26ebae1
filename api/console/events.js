// An event in a sentence, with what became of it.

import { h } from "./dom.js";
import * as f from "./format.js";
import { t } from "./words.js";

const LATE_AFTER_DAYS = 31;

const energy = (given) =>
  given.total != null ? f.number(given.total) : `${f.number(given.vt)} VT + ${f.number(given.nt)} NT`;
const documentNumber = (d) =>
  (d.series ? d.issuedOn.slice(2, 4) + String(d.series).padStart(2, "0") : `${d.network}-${d.issuedOn.slice(0, 4)}-`) +
  String(d.sequence).padStart(6, "0");

// The figures that follow each type's name
export const TYPES = {
  DecisionRecorded: (d) => d.decision.number,
  LevyRecorded: (d) => `${d.name}, ${f.number(d.eurPerMwh)} €/MWh${d.group ? ` (${t("group")} ${d.group})` : ""}`,
  PriceListRecorded: (d) => `${d.name}, ${energy(d.eurPerMwh)} €/MWh`,
  PriceListAssigned: (d) => d.code ?? t("elsewhere"),
  LevyAssigned: (d) => `${d.code}, ${d.exempt ? t("exempt") : d.group ? `${t("group")} ${d.group}` : t("ordinary")}`,
  VatRateRecorded: (d) => `${f.number(d.percent)} %${d.bundled ? ` (${t("bundled")})` : ""}`,
  PointConnected: (d) =>
    [d.customer, d.rate, d.breaker && f.breaker(d.breaker), d.rk && `RK ${f.rk(d.rk)}`].filter(Boolean).join(", "),
  PointDisconnected: null,
  CustomerChanged: (d) => d.customer,
  RkChanged: (d) => f.rk(d.rk),
  MrkChanged: (d) => `${f.number(d.kw)} kW`,
  BreakerSwapped: (d) => f.breaker(d.breaker),
  RateChanged: (d) => d.rate,
  DetailsChanged: (d) => Object.keys(d.changes).map((name) => t(name.replace(/_(.)/g, (_, letter) => letter.toUpperCase()))).join(", "),
  TrialGranted: null,
  WaiverGranted: (d) => t(`waiver${d.kind}`),
  PowerFactorSet: (d) => f.number(d.cosPhi),
  ParallelUseRecorded: null,
  ElectricHeatingGranted: null,
  CompensatorStopped: (d) => `${f.number(d.kvar)} kVAr`,
  CapacitorChecked: null,
  NetworkHoursRecorded: (d) => d.rate,
  PointHoursRecorded: null,
  MeterInstalled: (d) => `${d.serial}, ${energy(d.dials)}`,
  ReadingRecorded: (d) => energy(d.dials),
  UsageRecorded: (d) => `${energy(d.kwh)} kWh${d.peakKw ? `, max. ${f.number(d.peakKw)} kW` : ""}`,
  ProfileRecorded: (d) => f.number(d.count),
  UsageConfirmed: null,
  ImportDoubted: (d) => d.file.name,
  ImportConfirmed: (d) => d.file.name,
  AdvanceRefunded: (d) => f.money(d.amount),
  AdvanceRecorded: (d) => f.money(d.amount),
  InvoiceIssued: (d) => `${f.money(d.net)} · ${documentNumber(d)}`,
  AdvanceInvoiceIssued: (d) => `${f.money(d.net)} · ${documentNumber(d)}`,
  NoteIssued: (d) => `${f.change(d.net)} · ${documentNumber(d)}`,
  OperatorRecorded: null,
  CustomerRecorded: null,
  CustomerErased: null,
  RequestSubmitted: null,
  RequestDecided: (d) => `${d.request}, ${t(d.recorded ? "APPROVED" : "REJECTED")}`,
  RequestWithdrawn: (d) => d.request,
  DisputeOpened: (d) => d.invoice,
  DisputeExtended: (d) => d.dispute,
  DisputeClosed: (d) => `${d.dispute}, ${t(d.upheld ? "UPHELD" : "REJECTED")}`,
  Retracted: (d) => d.target,
};

export const isDocument = (event) => ["InvoiceIssued", "AdvanceInvoiceIssued", "NoteIssued"].includes(event.type);

export function title(event) {
  const figures = TYPES[event.type];
  const isEstimate = event.data.estimated || event.data.estimatedFrom;
  return [
    h("strong.what", {}, t(event.type)),
    figures && h("span.figures", {}, ` ${figures(event.data)}${isEstimate ? ` (${t("estimated")})` : ""}`),
  ];
}

/** Recorded more than a month after its days ended, or after a decision's began. */
function isLate(event) {
  const due = event.type === "DecisionRecorded" ? event.aboutFrom : event.aboutTo;
  const canBeLate = due && !isDocument(event) && !["VatRateRecorded", "RequestSubmitted"].includes(event.type);
  return Boolean(canBeLate) && new Date(event.recordedAt) - new Date(due) > (LATE_AFTER_DAYS + 1) * f.DAY;
}

export const isVoid = (event) => event.retractedBy || (event.supersededBy && event.type !== "ProfileRecorded");

export const badge = (kind, text) => h(`span.badge.${kind}`, {}, text);

export const badges = (event, others = []) => [
  isLate(event) && badge("late", t("late")),
  others.some((other) => other.supersededBy === event.position) && badge("good", t("correction")),
  event.retractedBy
    ? badge("gone", t("retracted", event.retractedBy))
    : event.supersededBy &&
      (isVoid(event) ? badge("gone", t("superseded", event.supersededBy)) : badge("late", t("amended", event.supersededBy))),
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
