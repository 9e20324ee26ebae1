// @ts-check
// One document: what it charges, what is to be paid, its notes, and what can be done about it.

import { lineName } from "../bills/lines.js";
import { address } from "../customers/party.js";
import { disputing } from "../disputes/list.js";
import { h } from "../dom.js";
import * as f from "../format.js";
import { recordForm } from "../forms/checked.js";
import { text } from "../forms/fields.js";
import { askInPart, found } from "../ledger/api.js";
import { elsewhere, link } from "../state.js";
import { dialogButton, downloadButton } from "../ui/actions.js";
import { badge, card, facts, figures, heading, hint, period, sum } from "../ui/layout.js";
import { toCustomer, toPoint } from "../ui/links.js";
import { page } from "../ui/page.js";
import { table } from "../ui/table.js";
import { withDays } from "../ui/wording.js";
import { t } from "../words.js";
import { againstItsBill, documentTable, fileButtons } from "./table.js";

/**
 * @import { Session } from "../ledger/session.js"
 * @typedef {NonNullable<import("../ledger/operations.js").Document["invoice"]>} Issued
 */

const REASON = text("reason", { label: "reasonOnNote", required: true, look: "whole" });

/** @type {(number: string, kind?: string) => HTMLElement} */
export const correcting = (number, kind = "primary") =>
  dialogButton(t("issueNote"), () => recordForm("correctInvoice", { number }, [REASON]), kind);

/** @param {Issued} issued */
function amounts(issued) {
  const lines = table(issued.lines, [
    { label: t("charge"), cell: (line) => [lineName(line, issued), line.takenBack && badge("plain", t("takenBack"))] },
    { label: t("quantity"), kind: "number", cell: (line) => `${f.number(line.quantity, 3)} ${f.unit(line.unit)}` },
    { label: t("unitPrice"), kind: "number", cell: (line) => `${f.number(line.unitPrice, 7)} €` },
    { label: t("net"), kind: "number", cell: (line) => f.money(line.amount) },
  ]);
  const sums = facts(
    [t("net"), f.money(issued.net)],
    [t("vat"), f.money(issued.vat)],
    [t("gross"), f.money(issued.gross)],
    [t("advancesSetOff"), Number(issued.advances) !== 0 && f.money(issued.advances)],
    [t("toPay"), f.money(issued.payable)],
  );
  return [issued.lines.length > 0 && lines, h("div.sums", {}, sums), issued.notes.map((note) => hint(withDays(note)))];
}

/** @type {(issued: Issued, session: Session, outlet: HTMLElement) => unknown} */
function actions({ number, kind, corrects, reversedBy, correctionDue }, session, outlet) {
  const isInForce = session.mayRecord && !corrects && !reversedBy;
  return [
    isInForce && Number(correctionDue?.net ?? 0) !== 0 && correcting(number),
    fileButtons(number, outlet, "second"),
    kind !== "ADVANCE" &&
      downloadButton(t("evidence"), "evidence", { invoice: number, position: session.head.position }, outlet),
    session.isPresent && (session.isOperator || session.isCustomer) && disputing(number, session),
    isInForce && dialogButton(t("reverseDocument"), () => recordForm("reverseInvoice", { number }, [REASON])),
  ];
}

export const documentPage = page(
  async ({ document: number = "" }) =>
    found((await askInPart("Document", { number })).data.invoice, t("notThen", number)),
  (issued, _, session) => {
    const [outlet, { number, kind, buyer, event, from, to }] = [h("div"), issued];
    const family = issued.corrects ? [issued.corrects, ...issued.corrects.corrections] : issued.corrections;
    const others = family.filter((each) => each.number !== number);
    const story = link(elsewhere({ point: event.point, from, to, invoice: number }), t("howItCameAbout"));
    return [
      heading(
        [t(kind), " ", number],
        kind === "INVOICE" ? againstItsBill(issued) : null,
        actions(issued, session, outlet),
      ),
      outlet,
      issued.corrections.length > 0 &&
        !issued.reversedBy &&
        h("p.problem", {}, t("hasCorrections", f.money(sum([issued, ...others].map((each) => each.payable))))),
      figures(
        [t("toPay"), f.money(issued.payable)],
        [t("payBy"), f.day(issued.dueOn)],
        [t("variableSymbol"), issued.variableSymbol],
      ),
      h(
        "div.beside",
        {},
        card(t("lines"), amounts(issued)),
        card(
          t("particulars"),
          facts(
            [t("tenant"), [toCustomer(issued.customer, buyer?.name, session), buyer && hint(address(buyer))]],
            [t("ico"), buyer?.ico],
            [t("point"), toPoint(String(event.point), "invoices")],
            [t("period"), period(from, to)],
            [t("issuedOn"), f.day(issued.issuedOn)],
            [t("reason"), issued.reason],
          ),
          kind !== "ADVANCE" && h("p", {}, story),
        ),
      ),
      others.length > 0 && card(t("relatedDocuments"), documentTable(others, session)),
    ];
  },
);
