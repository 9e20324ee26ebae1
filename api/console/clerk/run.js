// @ts-check
// What is due in a network: its invoices, its corrections, and the tax documents of its advances.

import { h } from "../dom.js";
import * as f from "../format.js";
import { button, card, empty, field, hint, settings } from "../parts.js";
import { elsewhere, go, here, link } from "../state.js";
import { language, t } from "../words.js";
import { dayAfter, today } from "./days.js";
import { ISSUED, documentTable } from "./documents.js";
import {
  actionButton,
  buttons,
  downloadButton,
  firstRows,
  folded,
  inTurn,
  later,
  linkToTab,
  mayRecord,
  remarks,
  sum,
} from "./parts.js";
import { askWhole, mutate, nodesOf } from "./requests.js";
import { correctingAll, staleInvoices, staleTable } from "./stale.js";
import { plainly } from "./wording.js";

/**
 * @import { Given, Page } from "./parts.js"
 * @typedef {{ point: string, from: string, to: string }} Days
 * @typedef {Days & { net: string, gross: string, payable: string, warnings: string[] }} Due
 * @typedef {Days & { code: string, message: string }} Skipped
 * @typedef {{ point: string, month: string, amount: string, paidOn: string, event: { position: number } }} Advance
 * @typedef {(() => void) | false} Then What follows the issuing. False for a user who may issue nothing.
 */

const POINTS_AT_ONCE = 20;
const DAYS_FOR_A_TAX_DOCUMENT = 15;
const ISSUED_SHOWN = 50;

/** @type {(network: string | undefined, skipped: Skipped[]) => unknown} */
const leftOut = (network, skipped) =>
  skipped.length > 0 && [
    h("h3", {}, t("leftOut")),
    firstRows(
      [t("point"), t("period"), ""],
      skipped.map((each) => [linkToTab(each.point, "changes", each), f.days(each.from, each.to), plainly(each.message)]),
    ),
    skipped.some((each) => each.code === "DATA_MISSING") &&
      h("p", {}, link(elsewhere({ network, tab: "readings" }), t("typeReadings"))),
  ];

/** @type {(due: Due[], general: string[]) => unknown} */
function dueTable(due, general) {
  const amounts = /** @type {const} */ (["net", "gross", "payable"]);
  const own = due.map((each) => ({ ...each, warnings: each.warnings.filter((text) => !general.includes(text)) }));
  // Those to look at come first, since a long list is cut.
  own.sort((one, other) => Number(other.warnings.length > 0) - Number(one.warnings.length > 0));
  return firstRows(
    [t("point"), t("period"), "", `>${t("net")}`, `>${t("gross")}`, `>${t("toPay")}`],
    own.map((each) => [
      linkToTab(each.point, "bill", each),
      h("span.days", {}, f.days(each.from, each.to)),
      each.warnings.map((text) => h("p.odd", {}, plainly(text))),
      ...amounts.map((name) => f.money(each[name])),
    ]),
    [t("inAll", due.length), "", "", ...amounts.map((name) => f.money(sum(due.map((each) => each[name]))))],
  );
}

/** @type {(input: object, due: Due[], then: () => void) => unknown} */
function issuing(input, due, then) {
  const [outlet, points] = [h("div"), [...new Set(due.map((each) => each.point))]];
  const steps = Array.from({ length: Math.ceil(points.length / POINTS_AT_ONCE) }, (_, index) => {
    const some = points.slice(index * POINTS_AT_ONCE, (index + 1) * POINTS_AT_ONCE);
    return () => mutate("issueDueInvoices", { ...input, points: some });
  });
  const issue = () => inTurn(outlet, steps).then(then);
  return [hint(t("issuingIsFinal")), buttons(actionButton(t("issueInvoices", due.length), outlet, issue, "")), outlet];
}

/** @type {(advances: Advance[], then: Then) => HTMLElement} */
function advancesCard(advances, then) {
  const outlet = h("div");
  const steps = advances.map((each) => () => mutate("issueAdvanceInvoice", { advance: each.event.position }));
  const rows = advances.map((each) => [
    linkToTab(each.point, "account"),
    f.month(each.month),
    [f.day(each.paidOn), dayAfter(each.paidOn, DAYS_FOR_A_TAX_DOCUMENT) < today() && h("p.odd", {}, t("taxDocumentLate"))],
    f.money(each.amount),
  ]);
  return card(
    t("advancesWaiting"),
    firstRows([t("point"), t("month"), t("paidOn"), `>${t("amount")}`], rows),
    then && buttons(actionButton(t("issueTaxDocuments"), outlet, () => inTurn(outlet, steps).then(then), "")),
    outlet,
  );
}

/**
 * The documents after a position, which is where the ledger stood before the first press on this page.
 * @type {(network: string | undefined, after: number) => Promise<unknown>}
 */
async function justIssued(network, after) {
  const connection = "invoices(network: $network, newestFirst: true, first: 100, after: $after)";
  const found = [];
  for await (const each of nodesOf("$network: ID", connection, ISSUED, { network })) {
    if (each.event.position <= after) break;
    found.push(each);
  }
  if (!found.length) return null;
  const outlet = h("div");
  return card(
    null,
    h("p.large", { role: "status" }, t("issuedCount", found.length)),
    buttons(
      downloadButton(t("asZip"), "export/documents.zip", { network, after, language: language() }, outlet, ""),
      link(elsewhere({ page: "documents" }), t("allDocuments")),
    ),
    hint(t("zipHelp")),
    outlet,
    documentTable(found.reverse().slice(0, ISSUED_SHOWN)),
  );
}

/** @type {(network: string | undefined, then: Then) => Promise<unknown>} */
async function staleCard(network, then) {
  const stale = await staleInvoices(network);
  return stale.length > 0 && card(t("stale"), staleTable(stale), then && correctingAll(stale, then));
}

/** @param {Given} given */
function periodForm({ from, to }) {
  const asking = settings(
    {},
    field(t("endedFrom"), "from", { type: "date", value: from }),
    field(t("endedBy"), "to", { type: "date", value: to }),
    button(t("show"), { id: "show", class: "second" }),
  );
  return from || to ? asking : folded("onlySomePeriods", asking);
}

/** @type {Page} */
export async function runTab(given, { viewer, head }) {
  const input = { network: given.network, from: given.from, to: given.to };
  const { network, dueInvoices } = await askWhole(
    "$id: ID!, $input: IssueDueInvoicesInput!",
    `network(id: $id, asOf: $asOf) { warnings undocumentedAdvances { point month amount paidOn event { position } } }
    dueInvoices(input: $input, asOf: $asOf) {
      due { point from to net gross payable warnings } skipped { point from to code message } notYetDue }`,
    { id: given.network, input },
  );
  const { due, skipped, notYetDue } = dueInvoices;
  function showIssued() {
    scrollTo(0, 0);
    go(here({ issuedAfter: given.issuedAfter ?? head.position }));
  }
  const then = mayRecord(given, viewer) && showIssued;
  return [
    given.issuedAfter && then && (await justIssued(given.network, Number(given.issuedAfter))),
    remarks(network.warnings),
    network.undocumentedAdvances.length > 0 && advancesCard(network.undocumentedAdvances, then),
    card(
      t("dueInvoices"),
      periodForm(given),
      due.length ? [dueTable(due, network.warnings), then && issuing(input, due, then)] : empty(t("nothingDue")),
      leftOut(given.network, skipped),
      notYetDue.length > 0 && hint(t("notYetDue", notYetDue.length, notYetDue.slice(0, 20).join(", "))),
    ),
    later(staleCard(given.network, then)),
  ];
}
