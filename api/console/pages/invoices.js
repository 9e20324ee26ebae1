// A point's invoices, what is outstanding on each, and their files.

import { allOfPoint, ask, download } from "../api.js";
import { reversing } from "../clerk/account.js";
import { disputing } from "../clerk/disputes.js";
import { h } from "../dom.js";
import { badge } from "../events.js";
import * as f from "../format.js";
import { acting, button, card, empty, field, form } from "../parts.js";
import { elsewhere, go, here, link } from "../state.js";
import { language, t } from "../words.js";

const DOCUMENT = "number kind issuedOn net gross reason";
const INVOICES = `${DOCUMENT} from to reversedBy { number } corrections { ${DOCUMENT} } outstanding { net }`;

function standing(invoice, point) {
  if (invoice.reversedBy) return badge("gone", t("reversed"));
  if (!invoice.outstanding) return badge("late", t("cannotCompare"));
  if (!Number(invoice.outstanding.net)) return badge("good", t("settled"));
  const why = elsewhere({
    point,
    tab: "compare",
    from: invoice.from,
    to: invoice.to,
    invoice: invoice.number,
  });
  return [badge("late", t("outstanding", f.change(invoice.outstanding.net))), " ", link(why, t("seeWhy"))];
}

function correction(invoice, outlet) {
  // One key for the form, so that sending it twice issues one note.
  const key = crypto.getRandomValues(new Uint32Array(4)).join("-");
  const issue = (values, sent) =>
    acting(sent, outlet, async () => {
      await ask(
        "$input: CorrectInvoiceInput!, $key: String",
        "correctInvoice(input: $input, idempotencyKey: $key) { number }",
        { input: { number: invoice.number, ...values }, key },
        "mutation",
      );
      go(here({}));
    });
  return form(
    issue,
    field(t("reasonOnNote"), "reason", { id: null, required: true, maxlength: 1000, class: "wide" }),
    button(t("issueNote")),
  );
}

function invoiceCard(invoice, given, { viewer, head }) {
  const outlet = h("div");
  const file = (text, path) =>
    button(text, { class: "second", onclick: ({ target }) => acting(target.parentNode, outlet, () => download(path)) });
  const row = (each) => {
    const path = (extension) => `invoices/${encodeURIComponent(each.number)}.${extension}?language=${language()}`;
    return h(
      "div.paper",
      {},
      h(
        "div",
        {},
        h("strong", {}, t(each.kind)),
        ` ${each.number}`,
        each.reason && h("q", {}, each.reason),
        h("div.quiet", {}, t("issued", f.day(each.issuedOn))),
      ),
      h("div.number", {}, f.money(each.net), h("div.quiet", {}, t("withVat", f.money(each.gross)))),
      h("div.buttons", {}, file("PDF", path("pdf")), file("XML", path("xml"))),
    );
  };
  const mayCorrect = viewer.role === "operator" && !given.asOf && Number(invoice.outstanding?.net ?? 0) !== 0;
  return card(
    [f.days(invoice.from, invoice.to), " ", standing(invoice, given.point)],
    [invoice, ...invoice.corrections].map(row),
    mayCorrect && correction(invoice, outlet),
    h(
      "div.buttons",
      {},
      file(t("evidence"), `evidence?${new URLSearchParams({ invoice: invoice.number, position: head.position })}`),
      link(elsewhere({ point: given.point, from: invoice.from, to: invoice.to, invoice: invoice.number }), t("timeline")),
    ),
    outlet,
    viewer.role === "operator" && !given.asOf && !invoice.reversedBy && reversing(invoice.number),
    !given.asOf && disputing(invoice.number, viewer),
  );
}

export async function invoicesTab(given, session) {
  const invoices = (await allOfPoint(given.point, "invoices", INVOICES)).filter((each) => each.kind === "INVOICE");
  return invoices.length
    ? invoices.reverse().map((invoice) => invoiceCard(invoice, given, session))
    : empty(t("noInvoices"));
}
