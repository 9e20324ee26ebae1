// @ts-check
// One dispute, over its bill's waterfall and timeline.

import { comparePage } from "../bills/compare.js";
import { timelinePage } from "../bills/timeline.js";
import { correcting } from "../documents/document.js";
import { documentTable } from "../documents/table.js";
import { h } from "../dom.js";
import * as f from "../format.js";
import { lines, literal, orNone } from "../forms/fields.js";
import { sendingForm } from "../forms/form.js";
import { ask, askInPart, download, found } from "../ledger/api.js";
import { dialogButton, downloadButton } from "../ui/actions.js";
import { today } from "../ui/days.js";
import { badge, buttons, card, heading, hint, letter } from "../ui/layout.js";
import { toCustomer } from "../ui/links.js";
import { page, part, refresh } from "../ui/page.js";
import { language, t } from "../words.js";
import { disputeState } from "./list.js";

/**
 * @import { Session } from "../ledger/session.js"
 * @import { Given, Page } from "../ui/page.js"
 * @typedef {NonNullable<import("../ledger/operations.js").Dispute["dispute"]>} Dispute
 */

/** @type {(label: string) => import("../forms/fields.js").Field} */
const letterField = (label) => lines("text", { label, required: true, look: "whole" });

/** @param {string} id */
const closingForm = (id) =>
  sendingForm(
    JSON.stringify(["close", id]),
    [
      literal("upheld", {
        label: "outcome",
        required: true,
        options: orNone([
          ["true", t("UPHELD")],
          ["false", t("REJECTED")],
        ]),
      }),
      letterField("outcomeReasons"),
    ],
    t("closeForGood"),
    ({ upheld, text }, key) => ask("CloseDispute", { input: { id, upheld, text }, key }).then(refresh),
  );

/** @param {string} id */
const extendingForm = (id) =>
  sendingForm(JSON.stringify(["extend", id]), [letterField("whyLonger")], t("extendDispute"), ({ text }, key) =>
    ask("ExtendDispute", { input: { id, text }, key }).then(refresh),
  );

/** @type {(dispute: Dispute, session: Session) => unknown} */
function settling({ id, invoice, dueOn, extendedOn }, { mayRecord }) {
  const due = Number(invoice.correctionDue?.net ?? 0) !== 0;
  return [
    due && h("p.problem", {}, t("correctFirst", f.change(invoice.correctionDue?.net))),
    buttons(
      due && mayRecord && correcting((invoice.corrects ?? invoice).number),
      dialogButton(t("closeDispute"), () => closingForm(id), due ? "second" : "primary"),
      mayRecord && !extendedOn && today() <= dueOn && dialogButton(t("takeMoreTime"), () => extendingForm(id)),
    ),
  ];
}

/** @type {(dispute: Dispute, session: Session, outlet: HTMLElement) => unknown} */
function files({ id, invoice }, { head: { position } }, outlet) {
  const [query, bundle] = [
    { language: language(), position },
    { invoice: invoice.number, position },
  ];
  const held = lines("checkpoint", { label: "yourCheckpoint", required: true, look: "whole" });
  return [
    downloadButton(t("downloadReport"), `disputes/${id}/report.pdf`, query, outlet),
    downloadButton(t("downloadReceipt"), `disputes/${id}/receipt.pdf`, query, outlet),
    downloadButton(t("evidence"), "evidence", bundle, outlet),
    dialogButton(t("forACheckpoint"), () =>
      sendingForm(null, [held], t("evidence"), ({ checkpoint }) => download("evidence", { ...bundle, checkpoint })),
    ),
  ];
}

/** @type {<Data>(tab: Page<Data>, given: Given, session: Session) => HTMLElement} */
const embedded = (tab, given, session) => part(tab.load(given, session), (data) => tab.draw(data, given, session));

export const disputePage = page(
  async ({ dispute: id = "" }) =>
    found((await askInPart("Dispute", { id })).data.dispute, t("notThen", t("disputeNumber", id))),
  (dispute, given, session) => {
    const [outlet, { id, point, invoice, closedOn, extendedOn }] = [h("div"), dispute];
    const [original, bill] = [
      invoice.corrects ?? invoice,
      { ...given, point, from: invoice.from, to: invoice.to, invoice: invoice.number },
    ];
    const said = (/** @type {string | null} */ text) => letter(text) ?? hint(t("textErased"));
    return [
      heading(t("disputeNumber", id), [
        toCustomer(invoice.customer, invoice.buyer?.name, session),
        disputeState(dispute, session),
      ]),
      card(
        t("complaint"),
        hint(t("disputeDates", f.day(dispute.openedOn), f.day(dispute.dueOn))),
        said(dispute.text),
        extendedOn && [h("h3", {}, t("extendedThen", f.day(extendedOn))), said(dispute.extension)],
        closedOn && [h("h3", {}, t("closedThen", f.day(closedOn))), said(dispute.answer)],
        !closedOn && session.isPresent && !session.isCustomer && settling(dispute, session),
      ),
      card(
        t("documents"),
        documentTable(
          [original, ...original.corrections],
          session,
          ({ number }) => number === invoice.number && badge("late", t("disputed")),
        ),
        buttons(files(dispute, session, outlet)),
        outlet,
      ),
      embedded(comparePage, bill, session),
      h("h2", {}, t("timeline")),
      embedded(timelinePage, bill, session),
    ];
  },
);
