// @ts-check
// How a file was understood: its first rows with a choice of role over each column. Any change has it read again.

import { h } from "../dom.js";
import * as f from "../format.js";
import { button } from "../ui/actions.js";
import { monthName } from "../ui/days.js";
import { folded, hint } from "../ui/layout.js";
import { withDays } from "../ui/wording.js";
import { t } from "../words.js";
import { control } from "./control.js";
import { asOptions, orNone, text } from "./fields.js";
import { STATUSES, roleName } from "./table-settings.js";

/**
 * @import { Field } from "./fields.js"
 * @import { Subject } from "./table-settings.js"
 * @typedef {{ heading?: string, role?: string, unit?: string, when?: string, point?: string, skip?: string[] }} Column
 * @typedef {{ columns: Column[], titles?: string[], sheet?: string, headerRow?: number } & Record<string, any>} Layout
 * @typedef {{ layout: Layout, rowCount: number, rows: { line: number, cells: string[], counts: boolean }[], values: string[][] }} Table
 * @typedef {{ kind: string, number: number | null, text: string }} Doubt
 * @typedef {{ sheets: string[], tableCount: number, isRemembered: boolean, doubts: Doubt[], tables: Table[] }} Understood
 */

// They choose another table or another meaning, so what was said of the columns no longer holds.
const RESETS = ["sheet", "table", "headerRow", "values", "unit", "channel"];
const ABOUT_A_COLUMN = ["HEADING", "UNREAD_COLUMN"];

/** What the clerk has said of one file. */
export class Choices {
  /** @type {Record<string, string>} */
  settings = {};
  /** @type {Layout[] | null} */
  layouts = null;
  /** The name of the control that was last changed. */
  last = "";
  hasMoreOpen = false;

  /** @type {(name: string, value: string | undefined) => void} */
  set(name, value) {
    if (value === undefined) delete this.settings[name];
    else this.settings[name] = value;
    if (RESETS.includes(name)) this.layouts = null;
    if (name === "sheet") for (const other of ["table", "headerRow", "lastRow"]) delete this.settings[other];
  }

  /** @type {(shown: Understood, table: number, index: number, column: Column) => void} */
  setColumn(shown, table, index, column) {
    // A layout that is sent takes the place of the remembered one, so it begins as that.
    this.layouts ??= shown.tables.map(({ layout }) =>
      shown.isRemembered ? structuredClone({ ...layout, on: undefined }) : { columns: layout.columns.map(() => ({})) },
    );
    const columns = this.layouts[table]?.columns ?? [];
    columns[index] = { heading: columns[index]?.heading, ...column };
  }

  get query() {
    const others = Object.entries(this.settings).filter(([name]) => !STATUSES.includes(name));
    const words = (/** @type {string} */ name) => this.settings[name]?.split(/\s*[,;]\s*/).filter(Boolean) ?? [];
    const status = STATUSES.flatMap((name) => words(name).map((word) => `${name}=${word}`));
    return { ...Object.fromEntries(others), status, layout: this.layouts && JSON.stringify(this.layouts) };
  }
}

/** @param {string} when A day, a month, a span, or a month's number. */
function days(when) {
  if (when.includes("..")) return f.days(...when.split(".."));
  return when.length === 10 ? f.day(when) : when.length === 7 ? monthName(`${when}-01`) : `${when}.`;
}

/**
 * @param {Understood} shown
 * @param {Subject} subject
 * @param {Choices} choices
 * @param {{ open: string | null | undefined, onEdit: () => void, onChange: () => void }} around
 *   `open` names the setting that a refusal asks for.
 */
export function layoutEditor(shown, subject, choices, { open, onEdit, onChange }) {
  /** @type {(field: Field, take: (value: any) => void) => HTMLElement} */
  function changing(field, take) {
    const { element, input, value, isEmpty, mark } = control(field);
    input.addEventListener("input", onEdit);
    input.addEventListener("change", () => {
      if (!isEmpty() && value() === undefined) return mark(t(field.kind.fault));
      take(value());
      choices.last = field.name;
      onChange();
    });
    if (field.name === choices.last) input.dataset.next = "";
    if (field.name === open) mark("");
    return element;
  }

  /** @type {(column: Column, at: number, index: number) => HTMLElement} */
  function head(column, at, index) {
    const { heading, role = "", unit, skip } = column;
    const name = heading || t("columnNumber", index + 1);
    const unread = orNone([[role === "note" ? "note" : "ignore", roleName("ignore")]], "chooseRole").slice(
      role ? 1 : 0,
    );
    const choice = changing(
      text(`${at}.${index}.role`, { text: t("roleOf", name), options: unread, look: "bare" }),
      (role) => choices.setColumn(shown, at, index, { role, skip }),
    );
    const select = /** @type {HTMLSelectElement} */ (choice.querySelector("select"));
    if (role === "note") select.append(h("option", { value: "ignore" }, t("ignoreForGood")));
    for (const [group, roles] of Object.entries(subject.roles))
      select.append(
        h(
          "optgroup",
          { label: t(group) },
          roles.map((value) => h("option", { value }, roleName(value))),
        ),
      );
    select.value = role;
    const units = [...new Set([unit ?? "", ...subject.units(role)])];
    const unitChoice =
      subject.units(role).length > 0 &&
      changing(
        text(`${at}.${index}.unit`, { text: t("unitOf", name), options: asOptions(units), value: unit, look: "bare" }),
        (unit) => choices.setColumn(shown, at, index, { ...column, unit }),
      );
    const isDoubted = shown.doubts.some((each) => ABOUT_A_COLUMN.includes(each.kind) && each.number === index + 1);
    const meant = [column.when && days(column.when), column.point].filter(Boolean).join(", ");
    return h(
      `div.head.${isDoubted || (!role && open === "column") ? "doubted" : ""}`,
      {},
      h("strong", {}, withDays(String(name))),
      choice,
      h("div.meant", {}, unitChoice, meant),
    );
  }

  /** @type {(table: Table, at: number) => unknown} */
  function skipping({ layout: { columns }, values }, at) {
    /** @type {(index: number, skip: string[]) => void} */
    const set = (index, skip) =>
      choices.setColumn(shown, at, index, {
        ...choices.layouts?.[at]?.columns[index],
        ...(shown.isRemembered && columns[index]),
        skip,
      });
    const choice = changing(
      text(`${at}.skip`, { label: "option:skip", options: orNone([]), look: "wide" }),
      (picked) => {
        const [index, value] = JSON.parse(picked);
        set(index, [...(columns[index]?.skip ?? []), value]);
      },
    );
    columns.forEach(({ heading, role, skip = [] }, index) => {
      const isKey = ["id", "point", "meter"].includes(role ?? "");
      const left = (values[index] ?? []).filter((value) => !skip.includes(value) && (isKey || /\p{L}/u.test(value)));
      const options = left.map((value) => h("option", { value: JSON.stringify([index, value]) }, value));
      if (left.length) choice.querySelector("select")?.append(h("optgroup", { label: heading || index + 1 }, options));
    });
    if (open === "skip") choice.querySelector("select")?.setAttribute("aria-invalid", "true");
    const skipped = columns.flatMap(({ heading, skip = [] }, index) =>
      skip.map((value) =>
        button(
          t("countAgain", `${heading}: ${value}`),
          () => (
            set(
              index,
              skip.filter((each) => each !== value),
            ),
            onChange()
          ),
          "small",
        ),
      ),
    );
    return h("div.fields", {}, choice, skipped.length > 0 && h("div.buttons", {}, skipped));
  }

  /** @type {(table: Table, at: number) => unknown} */
  function drawn(table, at) {
    const { layout, rows, rowCount } = table;
    // The columns wrap, so that none is confirmed unseen.
    const columns = layout.columns.map((column, index) => {
      const kind = column.role === "ignore" || column.role === "note" ? "unread" : "";
      const cells = rows.map((row) =>
        h(`li.${row.counts ? kind : "left-out"}`, { title: row.cells[index] }, withDays(row.cells[index] ?? "")),
      );
      const isEmpty = (kind || !column.heading) && !table.values[index]?.length;
      return !isEmpty && h("div.column", {}, head(column, at, index), h("ol", {}, cells));
    });
    const settled = [layout.on && t("allRowsFor", days(layout.on)), layout.dialsAt === "start" && t("dialsOpen")];
    return [
      layout.titles &&
        h(
          "p.titles",
          {},
          layout.titles.slice(0, 8).map((each) => h("q", {}, each)),
        ),
      h("div.sheet", { role: "group", "aria-label": t("firstRows") }, columns),
      hint([rowCount > rows.length && t("firstRowsOnly", rows.length), ...settled].filter(Boolean).join(" ")),
      skipping(table, at),
    ];
  }

  const numbers = Array.from({ length: shown.tableCount }, (_, at) => String(at + 1));
  const fields = [
    ...(shown.sheets.length > 1
      ? [
          text("sheet", {
            label: "option:sheet",
            options: asOptions(shown.sheets),
            value: shown.tables[0]?.layout.sheet,
          }),
        ]
      : []),
    ...(numbers.length > 1
      ? [
          text("table", {
            label: "option:table",
            options: orNone([["all", t("table:all")], ...asOptions(numbers)], "asInFile"),
          }),
        ]
      : []),
    ...subject.settings,
  ];
  const isWanted = (/** @type {Field} */ { name }) =>
    ["sheet", "table", open].includes(name) ||
    name in choices.settings ||
    (open === "status" && STATUSES.includes(name));
  const made = (/** @type {Field[]} */ some) =>
    h(
      "div.fields",
      {},
      some.map((each) =>
        changing({ ...each, value: choices.settings[each.name] ?? each.value }, (value) =>
          choices.set(each.name, value),
        ),
      ),
    );
  const more = folded(t("moreOptions"), made(fields.filter((each) => !isWanted(each))));
  more.toggleAttribute("open", choices.hasMoreOpen);
  more.addEventListener("toggle", () => (choices.hasMoreOpen = more.hasAttribute("open")));
  return [shown.tables.map(drawn), made(fields.filter(isWanted)), more];
}
