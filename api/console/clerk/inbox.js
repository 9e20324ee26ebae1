// @ts-check
// Customers' requests: the operator's inbox, and a customer's own forms.

import { h } from "../dom.js";
import * as f from "../format.js";
import { card, empty, hint, table } from "../parts.js";
import { elsewhere, go } from "../state.js";
import { t } from "../words.js";
import { BREAKER, bandFields, ratesOf, rkFields } from "./connection.js";
import { PAGE, inboxHeading, letter, nextPage, stateBadge } from "./correspondence.js";
import { today } from "./days.js";
import { asOptions, dayField } from "./fields.js";
import { recordForm, sendingForm } from "./forms.js";
import { actionButton, announce, buttons, folded, linkToTab, redraw } from "./parts.js";
import { askWhole, mutate } from "./requests.js";

/**
 * @import { Field, Input } from "./fields.js"
 * @import { Page } from "./parts.js"
 * @typedef {{ id: string, point: string, customer: string, party: { name: string } | null, state: string,
 *   submittedOn: string, summary: string, note: string | null, inspectionReport: string | null,
 *   reason: string | null }} Request
 */

const REQUEST = "id point customer party { name } state submittedOn summary(language: $language) note inspectionReport reason";
const PAGED = `totalCount pageInfo { hasNextPage endCursor } edges { node { ${REQUEST} } }`;

/** @type {(request: Request, role: string | null) => HTMLElement} */
function waiting({ id, point, customer, party, submittedOn, summary, note, inspectionReport }, role) {
  const outlet = h("div");
  /** @type {(approve: boolean) => HTMLElement} */
  const deciding = (approve) =>
    folded(
      approve ? "approve" : "reject",
      recordForm("decideRequest", { id, approve }, [{ name: "reason", label: "answerToCustomer", required: !approve }]),
    );
  return card(
    [linkToTab(point, "timeline"), " ", h("span.subject", {}, party?.name ?? customer)],
    h("p", {}, summary),
    letter(note),
    inspectionReport && h("p", {}, `${t("name:inspectionReport")}: ${inspectionReport}`),
    hint(t("submittedOn", id, f.day(submittedOn))),
    role === "operator" && [deciding(true), deciding(false)],
    role === "customer" && buttons(actionButton(t("withdraw"), outlet, () => mutate("withdrawRequest", { id }).then(redraw))),
    outlet,
  );
}

/** @type {Page} */
export async function requestsPage(given, { viewer }) {
  const { pending, all } = await askWhole(
    "$after: String",
    `pending: requests(state: PENDING, first: ${PAGE}, asOf: $asOf) { ${PAGED} }
    all: requests(newestFirst: true, first: ${PAGE}, after: $after, asOf: $asOf) { ${PAGED} }`,
    { after: given.after },
  );
  /** @type {(connection: { edges: { node: Request }[] }) => Request[]} */
  const nodes = (connection) => connection.edges.map((edge) => edge.node);
  const rows = nodes(all).map((each) => [
    each.id,
    f.day(each.submittedOn),
    each.party?.name ?? each.customer,
    [each.summary, letter(each.reason)],
    stateBadge(each.state),
  ]);
  return [
    inboxHeading("requests", viewer),
    pending.totalCount ? nodes(pending).map((each) => waiting(each, given.asOf ? null : viewer.role)) : empty(t("nonePending")),
    pending.totalCount > PAGE && hint(t("firstOf", PAGE, pending.totalCount)),
    rows.length > 0 && card(t("allRequests"), table([t("id"), t("submitted"), t("customer"), "", ""], rows), nextPage(all)),
  ];
}

/** @type {(point: string, network: string) => Promise<unknown>} */
export async function requestForms(point, network) {
  const selection = "supplyPoint(id: $point) { terms(on: $on) { voltage } meters { readings { vt } } }";
  const { terms, meters } = (await askWhole("$point: ID!, $on: Date!", selection, { point, on: today() })).supplyPoint;
  const rates = [...(await ratesOf(network))].filter(([, voltage]) => voltage === terms?.voltage).map(([code]) => code);
  /** @type {(title: string, fields: Field[], request: (input: Input) => object) => HTMLElement} */
  function asking(title, fields, request) {
    const form = sendingForm([...fields, { name: "reason", label: "note" }], "submit", async (input, key) => {
      await mutate("submitRequest", request({ point, ...input }), undefined, key);
      announce(t("submittedNotice"));
      go(elsewhere({ page: "requests" }));
    });
    return folded(title, form);
  }
  /** @type {(mutation: string, fields: Field[], empty?: object) => HTMLElement} */
  const changing = (mutation, fields, empty = {}) =>
    asking(mutation, [dayField("from"), ...fields], (input) => ({ change: { [mutation]: { ...empty, ...input } } }));
  const bands = meters.at(-1)?.readings.some((/** @type {any} */ each) => each.vt) ? ["vt", "nt"] : ["total"];
  const reading = [dayField("on", "endOfDay", today()), ...bandFields("dials", "closing", bands, true)];
  const breaker = [
    ...BREAKER.map((field) => ({ ...field, required: true })),
    { name: "inspectionReport", label: "name:inspectionReport" },
  ];
  return card(
    null,
    hint(t("requestHelp")),
    meters.length > 0 && asking("sendReading", reading, (input) => ({ reading: input })),
    terms && [
      terms.voltage === "NN" && changing("swapBreaker", breaker),
      changing("changeRk", rkFields(terms.voltage), { rk: {} }),
      changing("changeRate", [{ name: "rate", label: "rate", options: asOptions(rates) }]),
    ],
  );
}
