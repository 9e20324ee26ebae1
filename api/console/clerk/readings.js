// @ts-check
// A grid to type a day's readings into, beside the last ones.

import { h } from "../dom.js";
import * as f from "../format.js";
import { button, card, empty, field, hint, settings, table } from "../parts.js";
import { elsewhere, go, here, link } from "../state.js";
import { t } from "../words.js";
import { monthEnd, today } from "./days.js";
import { asTyped, decimal, decimalInput } from "./fields.js";
import { draftForm } from "./forms.js";
import { buttons, downloadButton, linkToTab, mayRecord, redraw } from "./parts.js";
import { askWhole } from "./requests.js";

/**
 * @import { Page } from "./parts.js"
 * @import { Entry } from "./forms.js"
 * @typedef {"total" | "vt" | "nt"} Band
 * @typedef {Record<Band, string | null>} Bands
 * @typedef {{ point: string, customer: string, from: string, serial: string | null, multiplier: number | null,
 *   lastOn: string | null, last: Bands | null, current: Bands | null }} Row
 */

const SHEET = `network(id: $id, asOf: $asOf) { readingSheet(on: $on) {
  point customer from serial multiplier lastOn last { total vt nt } current { total vt nt } } }`;

/** @type {(row: Row) => Band[]} */
const bandsOf = (row) => ((row.last ?? row.current)?.vt ? ["vt", "nt"] : ["total"]);

/** @param {Band} band */
const bandName = (band) => (band === "total" ? "" : `${band.toUpperCase()} `);

/**
 * The kWh beside a dial are only a help while typing. The server works out what is billed.
 * @type {(row: Row, index: number, band: Band, canType: boolean) => [HTMLElement, HTMLElement]}
 */
function dial(row, index, band, canType) {
  const used = h("div.dial");
  function oninput() {
    const kwh = (Number(decimal(input.value)) - Number(row.last?.[band] ?? 0)) * (row.multiplier ?? 1);
    used.textContent = input.value && Number.isFinite(kwh) ? f.number(kwh, 3) : "";
    used.classList.toggle("odd", kwh < 0);
  }
  const label = `${row.point} ${bandName(band)}`.trim();
  const value = asTyped(row.current?.[band] ?? "");
  const input = h("input", { ...decimalInput(), name: `${index}.${band}`, value, "aria-label": label, readonly: !canType, oninput });
  oninput();
  return [h("div.dial", {}, row.serial ? bandName(band) : "kWh ", input), used];
}

/** @type {(rows: Row[], on: string, canType: boolean) => HTMLElement} */
function grid(rows, on, canType) {
  const cells = rows.map((row, index) => {
    const dials = bandsOf(row).map((band) => dial(row, index, band, canType));
    const multiplier = row.multiplier === 1 ? "" : ` × ${row.multiplier}`;
    return [
      linkToTab(row.point, "changes"),
      row.customer,
      row.serial ? row.serial + multiplier : hint(t("noMeter")),
      row.lastOn && f.day(row.lastOn),
      bandsOf(row).map((band) => row.last && h("div.dial", {}, f.number(row.last[band]))),
      dials.map(([input]) => input),
      dials.map(([, used]) => used),
    ];
  });
  const figures = [t("lastDials"), t("dialsOn", f.day(on)), t("usedKwh")].map((text) => `>${text}`);
  const shown = table([t("point"), t("customer"), t("meter"), t("lastReadOn"), ...figures], cells);
  // Once the page is drawn, the typing can begin.
  setTimeout(() => canType && [...shown.querySelectorAll("input")].find((input) => !input.value)?.focus({ preventScroll: true }));
  return h("div.whole.grid", { onkeydown }, shown);
}

/**
 * As in a spreadsheet. Enter in the last cell checks the form.
 * @param {KeyboardEvent} press
 */
function onkeydown(press) {
  const step = { Enter: 1, ArrowDown: 1, ArrowUp: -1 }[press.key];
  if (!step || !(press.target instanceof HTMLInputElement && press.currentTarget instanceof Element)) return;
  const inputs = [...press.currentTarget.querySelectorAll("input")];
  const next = inputs[inputs.indexOf(press.target) + step];
  if (!next) return;
  press.preventDefault();
  next.focus();
  next.select();
}

/** @type {(row: Row, index: number, on: string, values: FormData) => Entry | null} */
function entryOf(row, index, on, values) {
  const texts = bandsOf(row).map((band) => /** @type {const} */ ([band, decimal(String(values.get(`${index}.${band}`)))]));
  if (texts.every(([, text]) => !text) || texts.every(([band, text]) => text === row.current?.[band])) return null;
  const [{ point, from }, energy] = [row, Object.fromEntries(texts.filter(([, text]) => text))];
  return row.serial ? { recordReading: { point, on, dials: energy } } : { recordUsage: { point, from, to: on, kwh: energy } };
}

/** @type {(rows: Row[], on: string, network: string | undefined) => HTMLElement} */
function typing(rows, on, network) {
  let isComplete = false;
  return draftForm(
    grid(rows, on, true),
    async (form) => {
      const values = new FormData(form);
      const all = rows.map((row, index) => entryOf(row, index, on, values));
      const changed = all.flatMap((entry, index) => (entry ? [index] : []));
      isComplete = rows.every((row, index) => row.current || all[index]);
      return {
        entries: all.filter((entry) => entry !== null),
        told: !changed.length && hint(t("nothingTyped")),
        atFault: ({ entry }) => changed[entry ?? -1],
      };
    },
    () => (isComplete ? go(elsewhere({ network, tab: "invoicing" })) : redraw()),
  );
}

/** @type {Page} */
export async function readingsTab(given, { viewer }) {
  const { network: id, on = monthEnd(today(), -1) } = given;
  /** @type {Row[]} */
  const rows = (await askWhole("$id: ID!, $on: Date!", SHEET, { id, on })).network.readingSheet;
  const [outlet, canType] = [h("div"), mayRecord(given, viewer)];
  const day = settings(
    {},
    field(t("endOfDay"), "on", { type: "date", value: on, required: true }),
    button(t("show"), { id: "show", class: "second" }),
    buttons([-1, 1].map((by) => link(here({ on: monthEnd(on, by) }), t(by < 0 ? "monthBefore" : "monthAfter")))),
  );
  const sheet = [
    hint(t("readingSheetHelp")),
    buttons(
      downloadButton(t("downloadSheet"), "export/readings.xlsx", { network: id, on }, outlet),
      link(elsewhere({ page: "upload" }), t("uploadSheet")),
    ),
    outlet,
  ];
  return [
    card(null, day, !rows.length ? empty(t("nobodyToRead")) : canType ? typing(rows, on, id) : grid(rows, on, false)),
    canType && card(t("fromSpreadsheet"), sheet),
  ];
}
