// @ts-check
// Tables that sort by a column, and lists that load a page at a time.

import { h, nodes } from "../dom.js";
import * as f from "../format.js";
import { nodesOf } from "../ledger/api.js";
import { language, t } from "../words.js";
import { actionButton, button } from "./actions.js";
import { buttons, hint, period, sum } from "./layout.js";

/** @import { Connection } from "../ledger/types.js" */

/**
 * @template Row
 * @typedef {object} Column
 * @property {string} label
 * @property {(row: Row) => unknown} cell
 * @property {(row: Row) => string | number | null | undefined} [sort] Without it, the column does not sort.
 * @property {(rows: Row[]) => unknown} [total]
 * @property {"number" | "actions"} [kind] The heading of actions is only read aloud.
 */

const SHOWN_AT_FIRST = 200;

/** @type {<Row>(label: string, text: (row: Row) => string | null | undefined, cell?: (row: Row) => unknown) => Column<Row>} */
export const textColumn = (label, text, cell = text) => ({ label, cell, sort: text });

/** @type {<Row>(label: string, day: (row: Row) => string | null) => Column<Row>} */
export const dayColumn = (label, day) =>
  textColumn(label, day, (row) => day(row) && h("span.days", {}, f.day(day(row))));

/** @type {<Row extends { from: string, to: string | null }>(label?: string) => Column<Row>} */
export const periodColumn = (label = t("period")) => ({
  label,
  cell: ({ from, to }) => period(from, to),
  sort: (row) => row.from,
});

/** @type {<Row>(label: string, value: (row: Row) => string | number | null | undefined, write?: (value: any) => unknown) => Column<Row>} */
export const numberColumn = (label, value, write = f.number) => ({
  label,
  kind: "number",
  cell: (row) => (value(row) == null ? "–" : write(value(row))),
  sort: (row) => (value(row) == null ? null : Number(value(row))),
});

/** @type {<Row>(label: string, amount: (row: Row) => string | null | undefined, write?: (value: string) => unknown) => Column<Row>} */
export const summedColumn = (label, amount, write = f.money) => ({
  ...numberColumn(label, amount, write),
  total: (rows) => write(sum(rows.flatMap((row) => amount(row) ?? []))),
});

/** @type {<Row>(cell: (row: Row) => unknown) => Column<Row>} */
export const actionsColumn = (cell) => ({ label: t("actions"), kind: "actions", cell: (row) => buttons(cell(row)) });

/** @type {(one: string | number | null | undefined, other: string | number | null | undefined) => number} */
function compared(one, other) {
  if (one == null || other == null) return Number(one == null) - Number(other == null);
  return typeof one === "number"
    ? one - Number(other)
    : one.localeCompare(String(other), language(), { numeric: true });
}

/**
 * @template Row
 * @param {Row[]} rows
 * @param {(Column<NoInfer<Row>> | false)[]} wanted
 * @param {{ shown?: number, last?: unknown[] }} [options] `last` is a row of totals that the columns cannot work out.
 * @returns {HTMLElement}
 */
export function table(rows, wanted, { shown = SHOWN_AT_FIRST, last } = {}) {
  const columns = wanted.filter((column) => column !== false);
  /** @type {(cells: unknown[]) => HTMLElement} */
  const line = (cells) =>
    h(
      "tr",
      {},
      columns.map(({ kind, label }, at) => h(`td.${kind ?? ""}`, { "data-label": label }, cells[at])),
    );
  /** @type {Map<Row, HTMLElement>} */
  const drawn = new Map();
  /** @param {Row} row */
  const lineOf = (row) => drawn.get(row) ?? drawn.set(row, line(columns.map((column) => column.cell(row)))).get(row);
  const [body, more, order] = [h("tbody"), h("div.more"), [...rows]];

  function fill() {
    body.replaceChildren(...order.slice(0, shown).map(lineOf));
    const showAll = button(t("showAll", rows.length), () => ((shown = Infinity), fill()));
    more.replaceChildren(...nodes(rows.length > shown && showAll));
  }

  const heads = columns.map(({ label, kind, sort }) => {
    function onclick() {
      const sign = head.getAttribute("aria-sort") === "ascending" ? -1 : 1;
      for (const other of heads) other.removeAttribute("aria-sort");
      head.setAttribute("aria-sort", sign > 0 ? "ascending" : "descending");
      order.sort((one, other) => sign * compared(sort?.(one), sort?.(other)));
      fill();
    }
    const content = sort && rows.length > 1 ? button(label, onclick, "sorts") : h("span", {}, label);
    /** @type {HTMLElement} */
    const head = h(`th.${kind ?? ""}`, { scope: "col" }, content);
    return head;
  });
  const totals = columns.map((column, at) => column.total?.(rows) ?? (at === 0 && t("inAll", rows.length)));
  const foot = last ?? (columns.some((column) => column.total) && totals);
  fill();
  const whole = h("table", {}, h("thead", {}, h("tr", {}, heads)), body, foot && h("tfoot", {}, line(foot)));
  return h("div.table", {}, whole, more);
}

/**
 * A connection's first page, with a button that adds the next.
 * @template Row
 * @param {Connection<Row>} first
 * @param {(after: string | null) => Promise<Connection<Row>>} pageAfter
 * @param {(rows: Row[]) => unknown} draw
 */
export function paged(first, pageAfter, draw) {
  const [list, outlet, rows] = [h("div"), h("div"), /** @type {Row[]} */ ([])];
  /** @param {Connection<Row>} page */
  function add(page) {
    rows.push(...nodesOf(page));
    const next = actionButton(t("showMore"), outlet, () => pageAfter(page.pageInfo.endCursor).then(add));
    const more = page.pageInfo.hasNextPage && h("div.more", {}, next, hint(t("shownSoFar", rows.length)));
    const hadFocus = list.contains(document.activeElement);
    list.replaceChildren(...nodes([draw(rows), more]));
    if (hadFocus) next.focus();
  }
  add(first);
  return [list, outlet];
}
