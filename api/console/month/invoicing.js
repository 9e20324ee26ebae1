// @ts-check
// What is due in a network: the tax documents of its advances, its invoices and its corrections.

import { zipButtons } from "../documents/exports.js";
import { documentTable } from "../documents/table.js";
import { h } from "../dom.js";
import * as f from "../format.js";
import { day } from "../forms/fields.js";
import { addressForm } from "../forms/form.js";
import { allOf, ask, found } from "../ledger/api.js";
import { go, here } from "../state.js";
import { actionButton, inTurn } from "../ui/actions.js";
import { dayAfter, monthName, today } from "../ui/days.js";
import { buttons, card, cardWith, empty, folded, hint, period, remarks } from "../ui/layout.js";
import { linkButton, toCustomer, toPoint } from "../ui/links.js";
import { page, part } from "../ui/page.js";
import { periodColumn, summedColumn, table, textColumn } from "../ui/table.js";
import { plainly } from "../ui/wording.js";
import { t } from "../words.js";
import { correctingAll, loadStale, staleTable } from "./stale.js";

/**
 * @import { AdvanceFields, Due, IssueDueInvoicesInput } from "../ledger/operations.js"
 * @import { Session } from "../ledger/session.js"
 * @import { Given } from "../ui/page.js"
 * @typedef {Due["dueInvoices"]["due"][number]} Invoice
 * @typedef {(notIssued: number) => void} Then What follows the issuing. It is told how many were no longer as shown.
 */

const POINTS_AT_ONCE = 20;
const DAYS_FOR_A_TAX_DOCUMENT = 15;

/** @type {<Row extends { customer: string, customerName: string, point: string }>(point: (row: Row) => unknown) => import("../ui/table.js").Column<Row>[]} */
const whose = (point) => [
  textColumn(
    t("tenant"),
    (row) => row.customerName,
    (row) => toCustomer(row.customer, row.customerName),
  ),
  textColumn(t("point"), (row) => row.point, point),
];

/** @type {(due: Invoice[], general: string[]) => HTMLElement} */
function dueTable(due, general) {
  const rows = due.map((each) => ({ ...each, warnings: each.warnings.filter((text) => !general.includes(text)) }));
  // Those to look at come first, since a long list is cut.
  rows.sort((one, other) => Number(other.warnings.length > 0) - Number(one.warnings.length > 0));
  return table(rows, [
    ...whose((/** @type {Invoice} */ row) => toPoint(row.point, "bill", row)),
    {
      ...periodColumn(),
      cell: (row) => [period(row.from, row.to), row.warnings.map((text) => h("p.odd", {}, plainly(text)))],
    },
    summedColumn(t("net"), (row) => row.net),
    summedColumn(t("gross"), (row) => row.gross),
    summedColumn(t("toPay"), (row) => row.payable),
  ]);
}

/** @type {(run: IssueDueInvoicesInput, due: Invoice[], then: Then) => unknown} */
function issuing(run, due, then) {
  const [outlet, all] = [h("div"), [...new Set(due.map((each) => each.point))]];
  let left = due.length;
  const steps = Array.from({ length: Math.ceil(all.length / POINTS_AT_ONCE) }, (_, at) => async () => {
    const points = all.slice(at * POINTS_AT_ONCE, (at + 1) * POINTS_AT_ONCE);
    const shown = due.filter((each) => points.includes(each.point));
    const expected = shown.map(({ point, customer, from, to, gross, payable }) => ({
      point,
      customer,
      from,
      to,
      gross,
      payable,
    }));
    left -= (await ask("IssueInvoices", { input: { ...run, points, expected } })).issueDueInvoices.issued.length;
  });
  const issue = () => inTurn(outlet, steps).then(() => then(left));
  return [
    buttons(actionButton(t("issueInvoices", due.length), outlet, issue, "primary"), hint(t("issuingIsFinal"))),
    outlet,
  ];
}

/** @type {(skipped: Due["dueInvoices"]["skipped"], network: string) => HTMLElement} */
const skippedCard = (skipped, network) =>
  cardWith(
    t("cannotBeInvoiced"),
    skipped.some((each) => each.lacksReadings) && linkButton(t("typeReadings"), { network, tab: "readings" }, "small"),
    table(skipped, [
      ...whose((/** @type {(typeof skipped)[number]} */ row) => toPoint(row.point)),
      periodColumn(),
      { label: t("why"), cell: (row) => plainly(row.message) },
    ]),
  );

/** @type {(advances: AdvanceFields[], then: Then | false) => HTMLElement} */
function taxDocumentsCard(advances, then) {
  const outlet = h("div");
  const steps = advances.map(
    ({ event }) =>
      () =>
        ask("IssueTaxDocument", { advance: event.position }),
  );
  const isLate = (/** @type {AdvanceFields} */ { paidOn }) =>
    dayAfter(String(paidOn), DAYS_FOR_A_TAX_DOCUMENT) < today();
  return card(
    t("advancesWaiting"),
    table(advances, [
      ...whose((/** @type {AdvanceFields} */ row) => toPoint(row.point, "account")),
      textColumn(
        t("month"),
        (row) => row.month,
        (row) => monthName(row.month),
      ),
      textColumn(
        t("paidOn"),
        (row) => row.paidOn,
        (row) => [f.day(row.paidOn), isLate(row) && h("p.odd", {}, t("taxDocumentLate"))],
      ),
      summedColumn(t("amount"), (row) => row.amount),
    ]),
    then &&
      buttons(actionButton(t("issueTaxDocuments"), outlet, () => inTurn(outlet, steps).then(() => then(0)), "primary")),
    outlet,
  );
}

/**
 * The documents after a position, which is where the ledger stood before the first press on this page.
 * @type {(network: string, after: number) => Promise<import("../ledger/operations.js").DocumentRow[]>}
 */
async function loadIssued(network, after) {
  const documents = await allOf(async (cursor) => {
    const { edges, pageInfo } = (await ask("Documents", { network, first: 500, after: cursor })).invoices;
    return {
      edges,
      pageInfo: {
        ...pageInfo,
        hasNextPage: pageInfo.hasNextPage && edges.every(({ node }) => node.event.position > after),
      },
    };
  });
  return documents.filter(({ event }) => event.position > after).reverse();
}

/** @type {(network: string, after: number, session: Session) => HTMLElement} */
const justIssued = (network, after, session) =>
  part(loadIssued(network, after), (documents) => {
    const outlet = h("div");
    const actions = [
      zipButtons({ network, after }, documents.length, outlet, "primary"),
      linkButton(t("thisMonth"), { of: network }),
    ];
    return (
      documents.length > 0 &&
      h(
        "div.success",
        {},
        cardWith(
          t("issuedCount", documents.length),
          actions,
          hint(t("zipHelp")),
          outlet,
          documentTable(documents, session),
        ),
      )
    );
  });

/** @param {Given} given */
function periodForm({ from, to }) {
  const asking = addressForm(
    [day("from", { label: "endedFrom", value: from }), day("to", { label: "endedBy", value: to })],
    t("show"),
  );
  return from || to ? asking : folded(t("onlySomePeriods"), asking);
}

export const invoicingPage = page(
  async ({ network: id = "", from, to }) => {
    const run = { network: id, from, to };
    const { network, dueInvoices } = await ask("Due", { id, input: run });
    return { run, ...found(network), ...dueInvoices };
  },
  ({ run, warnings, leftOut, undocumentedAdvances, due, skipped, notYetDue }, given, session) => {
    const { network } = run;
    /** @type {Then} */
    function showIssued(notIssued) {
      scrollTo(0, 0);
      go(here({ issuedAfter: given.issuedAfter ?? session.head.position, notIssued: notIssued || null }));
    }
    const then = session.mayRecord && showIssued;
    return [
      given.notIssued && then && h("p.problem", { role: "alert" }, t("notAsShown", Number(given.notIssued))),
      given.issuedAfter && then && justIssued(network, Number(given.issuedAfter), session),
      remarks([...leftOut, ...warnings]),
      undocumentedAdvances.length > 0 && taxDocumentsCard(undocumentedAdvances, then),
      card(
        t("dueInvoices"),
        due.length ? [dueTable(due, warnings), then && issuing(run, due, then)] : empty(t("nothingDue")),
        notYetDue.length > 0 && hint(t("notYetDue", notYetDue.length)),
        periodForm(given),
      ),
      skipped.length > 0 && skippedCard(skipped, network),
      part(
        loadStale(network),
        (stale) => stale.length > 0 && card(t("stale"), staleTable(stale), then && correctingAll(network, stale, then)),
      ),
    ];
  },
);
