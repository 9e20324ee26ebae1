// @ts-check
// Advances: their list, recording one for a named payer, its tax document, and paying it back.

import { h } from "../dom.js";
import * as f from "../format.js";
import { entriesForm, recordForm } from "../forms/checked.js";
import { REQUIRED, day, decimal, literal, orNone, text, whole } from "../forms/fields.js";
import { dialogButton } from "../ui/actions.js";
import { monthEnd, monthName, monthStart, today } from "../ui/days.js";
import { badge, cardWith, empty, hint } from "../ui/layout.js";
import { toCustomer, toDocument } from "../ui/links.js";
import { actionsColumn, dayColumn, numberColumn, table, textColumn } from "../ui/table.js";
import { t } from "../words.js";

/**
 * @import { Input, Option } from "../forms/fields.js"
 * @import { AdvanceFields } from "../ledger/operations.js"
 * @import { Session } from "../ledger/session.js"
 * @typedef {{ point: string, customer: string, name: string, from: string, to: string | null }} Payer A tenant's days at a point.
 */

const [MONTHS_AHEAD, MONTHS_BACK] = [12, 60];

/** @param {AdvanceFields} advance */
const isOpen = ({ setOffIn, refundedOn }) => !setOffIn && !refundedOn;

/** @type {(payer: Payer, month: string) => boolean} */
const isSuppliedIn = ({ from, to }, month) => from <= monthEnd(month) && (to ?? month) >= month;

/**
 * The months on offer end a year after today, or with the last supply.
 * @param {Payer[]} payers
 */
function monthsOf(payers) {
  const last =
    payers
      .map(({ to }) => to ?? monthStart(today(), MONTHS_AHEAD))
      .sort()
      .at(-1) ?? today();
  const months = Array.from({ length: MONTHS_AHEAD + MONTHS_BACK }, (_, back) => monthStart(last, -back));
  return months.filter((month) => payers.some((payer) => isSuppliedIn(payer, month)));
}

/** @type {(advances: AdvanceFields[], payers: Payer[]) => HTMLElement} */
function advanceForm(advances, payers) {
  const months = monthsOf(payers);
  const keyOf = (/** @type {Payer} */ { point, customer }) => JSON.stringify({ point, customer });
  const distinct = [...new Map(payers.map((payer) => [keyOf(payer), payer])).values()];
  /** @param {Input} input */
  const candidates = ({ month }) =>
    distinct.filter((one) => payers.some((each) => keyOf(each) === keyOf(one) && isSuppliedIn(each, month)));
  const named = (/** @type {Payer} */ { name, point }) => `${name}, ${point}`;
  /** @type {Option[]} */
  const replaceable = advances
    .filter((each) => isOpen(each) && !each.taxDocument)
    .map(({ event, month, amount, customerName }) => [
      String(event.position),
      `${monthName(month)}, ${f.money(amount)}, ${customerName}`,
    ]);
  return entriesForm(
    JSON.stringify(["advance", distinct.map(keyOf)]),
    [
      text("month", {
        label: "forMonth",
        options: months.map((month) => [month, monthName(month)]),
        value: months.find((each) => each <= today()),
      }),
      literal("payer", {
        required: true,
        options: orNone(distinct.map((each) => [keyOf(each), named(each)])),
        when: (input) => candidates(input).length > 1,
      }),
      decimal("amount", REQUIRED),
      day("paidOn", { help: "paidOnHelp" }),
      replaceable.length > 0 &&
        whole("replaces", { label: "replacesAdvance", options: orNone(replaceable), look: "whole" }),
      { draw: (input) => candidates(input).length === 1 && hint(`${t("payer")}: ${candidates(input).map(named)}`) },
    ],
    ({ payer, month, amount, paidOn, replaces }) => {
      const { point, customer } = payer ?? candidates({ month })[0];
      return [{ recordAdvance: { point, customer, month, amount, paidOn, replaces } }];
    },
  );
}

/** @param {number} advance */
export const refunding = (advance) =>
  dialogButton(
    t("recordRefund"),
    () => recordForm("refundAdvance", { advance }, [day("on", { label: "paidBackOn", required: true })]),
    "small",
  );

/** @param {AdvanceFields} advance */
function actions(advance) {
  const { position } = advance.event;
  const issuing = () => recordForm("issueAdvanceInvoice", { advance: position }, []);
  return (
    isOpen(advance) &&
    !advance.taxDocument && [
      advance.needsTaxDocument && dialogButton(t("issueTaxDocument"), issuing, "small"),
      refunding(position),
    ]
  );
}

/** @param {AdvanceFields} advance */
function stateOf({ setOffIn, refundedOn }) {
  if (setOffIn) return [`${t("setOffIn")} `, toDocument(setOffIn)];
  return refundedOn ? `${t("paidBackOn")} ${f.day(refundedOn)}` : badge("late", t("notSetOffYet"));
}

/** @type {(advances: AdvanceFields[], payers: Payer[], session: Session) => HTMLElement} */
export function advancesCard(advances, payers, session) {
  const list = table(
    advances.toSorted((one, other) => other.month.localeCompare(one.month)),
    [
      textColumn(
        t("month"),
        (row) => row.month,
        (row) => h("span.days", {}, monthName(row.month)),
      ),
      textColumn(
        t("payer"),
        (row) => row.customerName,
        (row) => [toCustomer(row.customer, row.customerName, session), hint(row.point)],
      ),
      dayColumn(t("paidOn"), (row) => row.paidOn),
      numberColumn(t("amount"), (row) => row.amount, f.money),
      { label: t("taxDocument"), cell: (row) => row.taxDocument && toDocument(row.taxDocument) },
      { label: t("state"), cell: stateOf },
      session.mayRecord && actionsColumn(actions),
    ],
  );
  const adding =
    session.mayRecord &&
    payers.length > 0 &&
    dialogButton(t("addAdvance"), () => advanceForm(advances, payers), "small");
  return cardWith(t("advances"), adding, advances.length ? list : empty(t("noAdvances")));
}
