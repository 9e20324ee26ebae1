// @ts-check
// What is due in a network: its invoices, and the tax documents of its advances.

import { h } from "../dom.js";
import * as f from "../format.js";
import { button, card, empty, field, hint, settings, table } from "../parts.js";
import { elsewhere, link, pointLink } from "../state.js";
import { t } from "../words.js";
import { actionButton, askWhole, fileButtons, mayRecord, mutate, redraw, warnings } from "./forms.js";

/**
 * @import { Given, Session } from "./forms.js"
 * @typedef {{ point: string, from: string, to: string }} Days
 * @typedef {Days & { net: string, payable: string, warnings: string[] }} Due
 * @typedef {Days & { message: string }} Skipped
 * @typedef {{ number: string, from: string, to: string, payable: string, event: { point: string } }} Issued
 * @typedef {{ point: string, month: string, amount: string, paidOn: string, event: { position: number } }} Advance
 */

const LEFT_OUT = "skipped { point from to message } notYetDue";
const SHOWN = 200;

/** @type {(headings: string[], rows: unknown[][]) => unknown} */
const firstRows = (headings, rows) => [
  table(headings, rows.slice(0, SHOWN)),
  rows.length > SHOWN && hint(t("firstOnly", SHOWN)),
];

/** @param {{ skipped: Skipped[], notYetDue: string[] }} run */
const leftOut = ({ skipped, notYetDue }) => [
  skipped.length > 0 && [
    h("h3", {}, t("leftOut")),
    firstRows(
      [t("point"), t("period"), ""],
      skipped.map((each) => [pointLink(each.point, each), f.days(each.from, each.to), each.message]),
    ),
  ],
  notYetDue.length > 0 && hint(t("notYetDue", notYetDue.length, notYetDue.slice(0, 20).join(", "))),
];

/** @type {(due: Due[], general: string[]) => unknown} */
const dueTable = (due, general) =>
  firstRows(
    [t("point"), t("period"), "", `>${t("net")}`, `>${t("toPay")}`],
    due.map((each) => [
      pointLink(each.point, each),
      f.days(each.from, each.to),
      each.warnings.filter((text) => !general.includes(text)).map(hint),
      f.money(each.net),
      f.money(each.payable),
    ]),
  );

/** @param {{ issued: Issued[], skipped: Skipped[], notYetDue: string[] }} run */
function outcome(run) {
  const outlet = h("div");
  const rows = run.issued.map((each) => [
    each.number,
    pointLink(each.event.point, each),
    f.days(each.from, each.to),
    f.money(each.payable),
    h("div.buttons", {}, fileButtons(each.number, outlet)),
  ]);
  return [
    h("p.large", { role: "status" }, t("issuedCount", rows.length)),
    firstRows([t("INVOICE"), t("point"), t("period"), `>${t("toPay")}`, ""], rows),
    outlet,
    leftOut(run),
  ].flat(2);
}

/** @type {(advances: Advance[], canIssue: boolean) => HTMLElement} */
function advancesCard(advances, canIssue) {
  const outlet = h("div");
  const waiting = [...advances];
  async function issueAll() {
    for (; waiting[0]; waiting.shift()) await mutate("issueAdvanceInvoice", { advance: waiting[0].event.position });
    redraw();
  }
  const rows = advances.map((each) => [
    link(elsewhere({ point: each.point, tab: "account" }), each.point),
    f.month(each.month),
    f.day(each.paidOn),
    f.money(each.amount),
  ]);
  return card(
    t("advancesWaiting"),
    rows.length ? firstRows([t("point"), t("month"), t("paidOn"), `>${t("amount")}`], rows) : empty(t("noneWaiting")),
    canIssue && rows.length > 0 && h("div.buttons", {}, actionButton(t("issueTaxDocuments"), outlet, issueAll, "")),
    outlet,
  );
}

/** @type {(given: Given, session: Session) => Promise<unknown>} */
export async function runTab(given, { viewer }) {
  const input = { network: given.network, from: given.from, to: given.to };
  const { network, dueInvoices } = await askWhole(
    "$id: ID!, $input: IssueDueInvoicesInput!",
    `network(id: $id, asOf: $asOf) { warnings undocumentedAdvances { point month amount paidOn event { position } } }
    dueInvoices(input: $input, asOf: $asOf) { due { point from to net payable warnings } ${LEFT_OUT} }`,
    { id: given.network, input },
  );
  const [canIssue, shown, outlet] = [mayRecord(given, viewer), h("div"), h("div")];
  async function issue() {
    const run = await mutate("issueDueInvoices", input, `issued { number from to payable event { point } } ${LEFT_OUT}`);
    shown.replaceChildren(h("div", {}, outcome(run)));
  }
  const count = dueInvoices.due.length;
  shown.append(
    h(
      "div",
      {},
      count ? dueTable(dueInvoices.due, network.warnings) : empty(t("nothingDue")),
      canIssue && count > 0 && h("div.buttons", {}, actionButton(t("issueInvoices", count), outlet, issue, "")),
      leftOut(dueInvoices),
    ),
  );
  const period = settings(
    {},
    field(t("endedFrom"), "from", { type: "date", value: given.from }),
    field(t("endedBy"), "to", { type: "date", value: given.to }),
    button(t("show"), { id: "show", class: "second" }),
  );
  return [
    warnings(network.warnings),
    advancesCard(network.undocumentedAdvances, canIssue),
    card(t("dueInvoices"), period, shown, outlet),
  ];
}
