// @ts-check
// A grid to type a day's readings into, beside the last ones. It always shows the day that it would save them under.

import { h } from "../dom.js";
import * as f from "../format.js";
import { checkedForm } from "../forms/checked.js";
import { control } from "../forms/control.js";
import { restore } from "../forms/drafts.js";
import { day, decimal } from "../forms/fields.js";
import { addressForm } from "../forms/form.js";
import { isFilledIn } from "../forms/sheet.js";
import { ask, download, found } from "../ledger/api.js";
import { elsewhere, go, remember, state } from "../state.js";
import { actionButton, button } from "../ui/actions.js";
import { monthEnd, today } from "../ui/days.js";
import { buttons, card, empty, hint, remarks } from "../ui/layout.js";
import { linkButton, toPoint } from "../ui/links.js";
import { page, place, refresh } from "../ui/page.js";
import { dayColumn, table, textColumn } from "../ui/table.js";
import { t } from "../words.js";

/**
 * @import { Plan } from "../forms/checked.js"
 * @import { Control } from "../forms/control.js"
 * @import { Entry, ReadingSheet } from "../ledger/operations.js"
 * @typedef {NonNullable<ReadingSheet["network"]>["readingSheet"][number]} Row
 * @typedef {"total" | "vt" | "nt"} Band
 * @typedef {Row & { dials: { band: Band, control: Control, used: HTMLElement }[] }} Line
 */

/** @type {(id: string, on: string) => Promise<Row[]>} */
const loadRows = async (id, on) => found((await ask("ReadingSheet", { id, on })).network).readingSheet;

/** @type {(row: Row) => Line} */
function withDials(row) {
  /** @type {Band[]} */
  const own = (row.last ?? row.current)?.vt ? ["vt", "nt"] : ["total"];
  const dials = own.map((band) => {
    // A dot would make the point's id a group of fields.
    const name = `${band}:${encodeURIComponent(row.point).replaceAll(".", "%2E")}`;
    const text = band === "total" ? row.point : `${row.point} ${band.toUpperCase()}`;
    return {
      band,
      control: control(decimal(name, { text, value: row.current?.[band], look: "bare" })),
      used: h("div.dial"),
    };
  });
  return { ...row, dials };
}

/**
 * The kWh beside a dial are only a help while typing. The server works out what is billed.
 * @param {Line} line
 */
function showUse({ dials, last, multiplier }) {
  for (const { band, control, used } of dials) {
    const kwh = (Number(control.value()) - Number(last?.[band] ?? 0)) * (multiplier ?? 1);
    used.textContent = Number.isFinite(kwh) ? f.number(kwh, 3) : "";
    used.classList.toggle("odd", kwh < 0);
  }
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

/** @type {(lines: Line[], on: string) => HTMLElement} */
function grid(lines, on) {
  if (!lines.length) return empty(t("nobodyToRead"));
  lines.forEach(showUse);
  /** @type {(line: Line, band: Band) => string} */
  const prefix = ({ serial }, band) => (!serial ? "kWh" : band === "total" ? "" : band.toUpperCase());
  const shown = table(
    lines,
    [
      textColumn(
        t("point"),
        (row) => row.point,
        (row) => toPoint(row.point, "meter"),
      ),
      textColumn(t("tenant"), (row) => row.customer),
      textColumn(
        t("meter"),
        (row) => row.serial,
        ({ serial, multiplier }) => (serial ? [serial, multiplier !== 1 && ` × ${multiplier}`] : hint(t("noMeter"))),
      ),
      dayColumn(t("lastReadOn"), (row) => row.lastOn),
      {
        label: t("lastDials"),
        kind: "number",
        cell: ({ dials, last }) => last && dials.map(({ band }) => h("div.dial", {}, f.number(last[band]))),
      },
      {
        label: t("dialsOn", f.day(on)),
        kind: "number",
        cell: (row) => row.dials.map(({ band, control }) => h("div.dial", {}, prefix(row, band), control.element)),
      },
      { label: t("usedKwh"), kind: "number", cell: ({ dials }) => dials.map(({ used }) => used) },
    ],
    { shown: Infinity },
  );
  return h("div.grid", { onkeydown }, shown);
}

/** @type {(line: Line, on: string) => Entry | null} */
function entryOf({ point, from, serial, current, dials }, on) {
  const typed = dials.map(({ band, control }) => /** @type {const} */ ([band, control.value()]));
  if (typed.every(([, value]) => !value) || typed.every(([band, value]) => value === current?.[band])) return null;
  const energy = Object.fromEntries(typed);
  return serial
    ? { recordReading: { point, on, dials: energy } }
    : { recordUsage: { point, from, to: on, kwh: energy } };
}

/** @type {(network: string, first: { on: string, rows: Row[] }) => HTMLElement} */
function typing(network, first) {
  const [id, shown] = [JSON.stringify(["readings", network]), place()];
  const date = control(day("on", { label: "endOfDay", value: first.on, required: true, isContext: true }));
  let [on, lines, loading] = [first.on, first.rows.map(withDials), Promise.resolve()];
  const dials = () => lines.flatMap((line) => line.dials.map((each) => each.control));
  shown.element.append(grid(lines, on));
  dials()
    .find((each) => each.isEmpty())
    ?.input.setAttribute("data-first", "");

  /** @param {string} wanted */
  async function gridOf(wanted) {
    const rows = await loadRows(network, wanted);
    if (wanted !== on) return null;
    lines = rows.map(withDials);
    restore(id, dials());
    remember({ on });
    return grid(lines, on);
  }

  function update() {
    lines.forEach(showUse);
    if (!date.value() || date.value() === on) return;
    [on, lines] = [date.value(), []];
    loading = shown.show(gridOf(on));
  }

  /** @returns {Promise<Plan>} */
  async function plan() {
    await loading;
    const changed = lines.filter((line) => entryOf(line, on));
    if (!isFilledIn(dials())) return { entries: [], told: [] };
    const blanked = lines.filter((line) => line.current && line.dials.every((each) => each.control.isEmpty()));
    return {
      entries: changed.map((line) => entryOf(line, on)),
      told: blanked.length ? remarks(blanked.map((line) => t("blankKeepsReading", line.point))) : undefined,
      atFault: ({ entry }) => changed[entry ?? -1]?.dials[0]?.control.field.name,
    };
  }

  const turning = [-1, 1].map((by) =>
    button(t(by < 0 ? "monthBefore" : "monthAfter"), () => date.set(monthEnd(on, by))),
  );
  const content = [h("div.whole.beginning", {}, date.element, turning), h("div.whole", {}, shown.element)];
  const isComplete = () => lines.every((line) => line.current || entryOf(line, on));
  const then = () => (isComplete() ? (scrollTo(0, 0), go(elsewhere({ network, tab: "invoicing" }))) : refresh());
  return checkedForm(id, { content, controls: () => [date, ...dials()], update }, plan, then);
}

/** @type {(rows: Row[], on: string) => unknown} */
function reading(rows, on) {
  const lines = rows.map(withDials);
  for (const { control } of lines.flatMap((line) => line.dials)) control.input.readOnly = true;
  return [addressForm([day("on", { label: "endOfDay", value: on, required: true })], t("show")), grid(lines, on)];
}

/** @param {string} network */
function spreadsheet(network) {
  const outlet = h("div");
  const sheet = () => download("export/readings.xlsx", { network, on: state().on });
  return card(
    t("fromSpreadsheet"),
    hint(t("readingSheetHelp")),
    buttons(actionButton(t("downloadSheet"), outlet, sheet), linkButton(t("uploadSheet"), { page: "upload" })),
    outlet,
  );
}

export const readingsPage = page(
  async ({ network = "", on = monthEnd(today(), -1) }) => ({ network, on, rows: await loadRows(network, on) }),
  ({ network, on, rows }, _, { mayRecord }) => [
    card(null, mayRecord ? typing(network, { on, rows }) : reading(rows, on)),
    mayRecord && spreadsheet(network),
  ],
  ({ on }) => ({ on }),
);
