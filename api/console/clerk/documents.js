// @ts-check
// The issued documents: finding one, and taking many to the accountant or to the tenants.

import { h } from "../dom.js";
import * as f from "../format.js";
import { button, card, choice, empty, field, hint, settings, table } from "../parts.js";
import { here, link } from "../state.js";
import { language, t } from "../words.js";
import { monthEnd, monthStart, today } from "./days.js";
import { asOptions } from "./fields.js";
import { buttons, downloadButton, fileButtons, linkToTab } from "./parts.js";
import { askWhole } from "./requests.js";

/**
 * @import { Given, Page } from "./parts.js"
 * @typedef {{ number: string, kind: string, issuedOn: string, from: string, to: string, payable: string,
 *   customer: string, buyer: { name: string } | null, event: { point: string, position: number } }} Issued
 */

export const ISSUED = "number kind issuedOn from to payable customer buyer { name } event { point position }";
const PAGE = 50;

/** @param {Issued[]} documents */
export function documentTable(documents) {
  const outlet = h("div");
  const rows = documents.map((each) => [
    [each.number, hint(`${t(each.kind)}, ${f.day(each.issuedOn)}`)],
    [each.buyer?.name ?? each.customer, hint(linkToTab(each.event.point, "invoices", each))],
    f.days(each.from, each.to),
    f.money(each.payable),
    h("div.files", {}, fileButtons(each.number, outlet)),
  ]);
  return [outlet, table([t("document"), t("customer"), t("period"), `>${t("toPay")}`, ""], rows)];
}

/** @type {(given: Given, networks: string[]) => HTMLElement} */
function exporting({ network, from = monthStart(today()), to = monthEnd(today()) }, networks) {
  const [outlet, files] = [h("div"), buttons()];
  const asking = h(
    "form",
    { oninput: offer, onsubmit: (/** @type {Event} */ submitted) => submitted.preventDefault() },
    field(t("issuedFrom"), "from", { type: "date", value: from }),
    field(t("endedBy"), "to", { type: "date", value: to }),
    networks.length > 1 && choice(t("network"), "network", [["", t("allNetworks")], ...asOptions(networks)], network),
  );
  function offer() {
    const query = Object.fromEntries([...new FormData(asking), ["language", language()]].filter(([, value]) => value));
    const offered = { asWorkbook: "accounting.xlsx", asCsv: "accounting.csv", asZip: "documents.zip" };
    files.replaceChildren(
      ...Object.entries(offered).map(([words, name]) => downloadButton(t(words), `export/${name}`, query, outlet)),
    );
  }
  offer();
  return card(t("forAccountant"), hint(t("forAccountantHelp")), asking, files, outlet);
}

/** @type {Page} */
export async function documentsPage(given, { viewer }) {
  const { invoices, networks } = await askWhole(
    "$number: String, $after: String",
    `networks(asOf: $asOf) { id }
    invoices(number: $number, newestFirst: true, first: ${PAGE}, after: $after, asOf: $asOf) {
      pageInfo { hasNextPage endCursor } edges { node { ${ISSUED} } } }`,
    { number: given.q?.trim() || null, after: given.after },
  );
  const found = invoices.edges.map((/** @type {{ node: Issued }} */ edge) => edge.node);
  const ids = networks.map((/** @type {{ id: string }} */ network) => network.id);
  return [
    h("h1", {}, t("documents")),
    viewer.role !== "customer" && !given.asOf && exporting(given, ids),
    card(
      null,
      settings({ after: null }, field(t("numberOrPart"), "q", { type: "search", value: given.q }), button(t("search"))),
      found.length ? documentTable(found) : empty(t(given.q ? "noSuchDocument" : "noneYet")),
      invoices.pageInfo.hasNextPage && h("p", {}, link(here({ after: invoices.pageInfo.endCursor }), t("next"))),
    ),
  ];
}
