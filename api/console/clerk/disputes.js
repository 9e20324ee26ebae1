// @ts-check
// The register of disputes, and one dispute over its bill's waterfall and timeline.

import { ask, download } from "../api.js";
import { h } from "../dom.js";
import * as f from "../format.js";
import { compareTab } from "../pages/compare.js";
import { timelineTab } from "../pages/timeline.js";
import { card, empty, hint, problem, table } from "../parts.js";
import { elsewhere, go, link, remember } from "../state.js";
import { language, t } from "../words.js";
import { PAGE, inboxHeading, letter, nextPage, stateBadge } from "./correspondence.js";
import { today } from "./days.js";
import { ISSUED, documentTable } from "./documents.js";
import { dayField } from "./fields.js";
import { recordForm, sendingForm } from "./forms.js";
import { buttons, downloadButton, folded, redraw } from "./parts.js";
import { askWhole, mutate } from "./requests.js";

/**
 * @import { Field } from "./fields.js"
 * @import { Given, Page, Viewer } from "./parts.js"
 * @typedef {{ id: string, point: string, state: string, openedOn: string, dueOn: string, closedOn: string | null,
 *   extendedOn: string | null, extension: string | null, text: string | null, answer: string | null, invoice: any }} Dispute
 */

/** @type {Field} */
const CHECKPOINT = { name: "checkpoint", label: "yourCheckpoint", kind: "lines", required: true };
const DISPUTE = "id point state openedOn dueOn closedOn";

/** @type {(dispute: Dispute, given: Given) => unknown} */
const standing = ({ state, dueOn }, { asOf }) => [
  stateBadge(state),
  state === "OPEN" && !asOf && dueOn < today() && h("span.badge.gone", {}, t("overdue")),
];

/** @type {(invoice: string, viewer: Viewer) => unknown} */
export function disputing(invoice, viewer) {
  /** @type {Field[]} */
  const fields = [
    { name: "text", label: "complaint", kind: "lines", required: true },
    ...(viewer.role === "operator" ? [dayField("receivedOn", "receivedOn", today())] : []),
  ];
  const form = sendingForm(fields, "openDispute", async (input, key) => {
    const { id } = await mutate("openDispute", { invoice, ...input }, "id", key);
    go(elsewhere({ dispute: id }));
  });
  return viewer.role !== "investigator" && folded("disputeIt", form);
}

/** @type {Page} */
export async function disputesPage(given, { viewer }) {
  const nodes = `pageInfo { hasNextPage endCursor } edges { node { ${DISPUTE} invoice { number customer buyer { name } } } }`;
  const { open, all } = await askWhole(
    "$after: String",
    `open: disputes(state: OPEN, first: 500, asOf: $asOf) { ${nodes} }
    all: disputes(newestFirst: true, first: ${PAGE}, after: $after, asOf: $asOf) { ${nodes} }`,
    { after: given.after },
  );
  /** @param {{ edges: { node: Dispute }[] }} connection */
  const listed = ({ edges }) =>
    table(
      [t("id"), t("customer"), t("document"), t("receivedOn"), t("dueOn"), t("closedOn"), ""],
      edges.map(({ node }) => [
        link(elsewhere({ dispute: node.id }), t("disputeNumber", node.id)),
        node.invoice.buyer?.name ?? node.invoice.customer,
        node.invoice.number,
        ...[node.openedOn, node.dueOn, node.closedOn].map((day) => day && f.day(day)),
        standing(node, given),
      ]),
    );
  const outlet = h("div");
  const files = Object.entries({ asWorkbook: "xlsx", asCsv: "csv" }).map(([words, kind]) =>
    downloadButton(t(words), `export/disputes.${kind}`, { language: language() }, outlet),
  );
  return [
    inboxHeading("disputes", viewer),
    open.edges.length > 0 && card(t("openDisputes"), listed(open)),
    card(
      t("disputeRegister"),
      hint(t("disputesHelp")),
      all.edges.length ? [listed(all), nextPage(all)] : empty(t("noneYet")),
      viewer.role !== "customer" && !given.asOf && [buttons(files), outlet],
    ),
  ];
}

/** @type {(dispute: Dispute, viewer: Viewer) => unknown} */
function settling({ id, invoice, dueOn, extendedOn }, viewer) {
  const due = Number(invoice.correctionDue?.net ?? 0);
  const number = invoice.corrects?.number ?? invoice.number;
  /** @type {Field[]} */
  const fields = [
    { name: "upheld", label: "outcome", options: [["", "–"], ["yes", t("UPHELD")], ["no", t("REJECTED")]], required: true },
    { name: "text", label: "outcomeReasons", kind: "lines", required: true },
  ];
  const closing = sendingForm(fields, "closeForGood", async ({ upheld, text }, key) => {
    await mutate("closeDispute", { id, upheld: upheld === "yes", text }, undefined, key);
    redraw();
  });
  const extending = sendingForm([{ name: "text", label: "whyLonger", kind: "lines", required: true }], "extendDispute", (input, key) =>
    mutate("extendDispute", { id, ...input }, undefined, key).then(redraw),
  );
  const reason = { name: "reason", label: "reasonOnNote", required: true };
  return [
    due !== 0 && h("p.problem", {}, t("correctFirst", f.change(invoice.correctionDue.net))),
    due !== 0 && viewer.role === "operator" && folded("issueNote", recordForm("correctInvoice", { number }, [reason])),
    viewer.role === "operator" && !extendedOn && today() <= dueOn && folded("takeMoreTime", extending),
    folded("closeDispute", closing),
  ];
}

/** @type {Page} */
export async function disputePage(given, session) {
  const { dispute } = await ask(
    "$id: ID!",
    `dispute(id: $id, asOf: $asOf) { ${DISPUTE} text extendedOn extension answer corrections { ${ISSUED} }
      invoice { ${ISSUED} position corrects { number } correctionDue { net } } }`,
    { id: given.dispute },
  );
  const title = t("disputeNumber", given.dispute);
  if (!dispute) return [h("h1", {}, title), empty(t("notThen", title))];
  const { id, point, invoice, closedOn } = dispute;
  const bill = { point, from: invoice.from, to: invoice.to, invoice: invoice.number };
  remember(bill);
  const shown = { ...given, ...bill };
  const [waterfall, timeline] = await Promise.all([compareTab(shown, session).catch(problem), timelineTab(shown).catch(problem)]);
  const [outlet, { viewer, head }] = [h("div"), session];
  const query = { language: language(), position: head.position };
  const bundle = { invoice: invoice.number, position: String(head.position) };
  return [
    h("h1", {}, title, " ", h("span.subject", {}, invoice.buyer?.name ?? invoice.customer), standing(dispute, given)),
    card(
      null,
      hint(t("disputeDates", f.day(dispute.openedOn), f.day(dispute.dueOn))),
      letter(dispute.text) ?? hint(t("textErased")),
      documentTable([invoice, ...dispute.corrections]),
      dispute.extendedOn && [h("h2", {}, t("extendedThen", f.day(dispute.extendedOn))), letter(dispute.extension) ?? hint(t("textErased"))],
      closedOn && [h("h2", {}, t("closedThen", f.day(closedOn))), letter(dispute.answer) ?? hint(t("textErased"))],
      !closedOn && !given.asOf && viewer.role !== "customer" && settling(dispute, viewer),
      buttons(
        downloadButton(t("downloadReport"), `disputes/${id}/report.pdf`, query, outlet, ""),
        downloadButton(t("downloadReceipt"), `disputes/${id}/receipt.pdf`, query, outlet),
        downloadButton(t("evidence"), "evidence", bundle, outlet),
      ),
      folded("forACheckpoint", sendingForm([CHECKPOINT], "evidence", ({ checkpoint }) => download(`evidence?${new URLSearchParams({ ...bundle, checkpoint })}`))),
      outlet,
    ),
    waterfall,
    h("h2", {}, t("timeline")),
    timeline,
  ];
}
