// @ts-check
// The invoices whose bills have moved since they were issued.

import { h } from "../dom.js";
import * as f from "../format.js";
import { acting, button, empty, field, form, hint, moved } from "../parts.js";
import { elsewhere, link } from "../state.js";
import { t } from "../words.js";
import { firstRows, inTurn, linkToTab, sum } from "./parts.js";
import { mutate, nodesOf } from "./requests.js";
import { plainly } from "./wording.js";

/**
 * @typedef {object} Stale
 * @property {{ number: string, from: string, to: string, event: { point: string } }} invoice
 * @property {{ net: string } | null} outstanding
 * @property {{ message: string } | null} problem
 */

const STALE = "invoice { number from to event { point } } outstanding { net } problem { message }";

/** @type {(network?: string) => Promise<Stale[]>} */
export async function staleInvoices(network) {
  const connection = "rebill(network: $network, asOf: $asOf, first: 100, after: $after)";
  const found = [];
  for await (const each of nodesOf("$network: ID", connection, STALE, { network })) found.push(each);
  return found;
}

/** @param {Stale[]} stale */
export function staleTable(stale) {
  if (!stale.length) return empty(t("noStale"));
  const rows = stale.map(({ invoice: { number, from, to, event }, outstanding, problem }) => [
    linkToTab(event.point, "invoices", { from, to }),
    [number, problem && hint(plainly(problem.message))],
    f.days(from, to),
    outstanding && link(elsewhere({ point: event.point, tab: "compare", from, to, invoice: number }), t("seeWhy")),
    outstanding && moved(outstanding.net),
  ]);
  const net = sum(stale.flatMap((each) => each.outstanding?.net ?? []));
  const headings = [t("point"), t("INVOICE"), t("period"), "", `>${t("difference")}`];
  return firstRows(headings, rows, [t("inAll", rows.length), "", "", "", moved(net)]);
}

/**
 * Issues a note for each, a point at a time.
 * @type {(stale: Stale[], then: () => void) => unknown}
 */
export function correctingAll(stale, then) {
  const outlet = h("div");
  const ready = stale.filter((each) => !each.problem);
  const points = [...new Set(ready.map((each) => each.invoice.event.point))];
  /** @param {string} reason */
  async function correct(reason) {
    await inTurn(
      outlet,
      points.map((point) => () => mutate("issueDueNotes", { point, reason })),
    );
    then();
  }
  const asking = form(
    (/** @type {{ reason: string }} */ { reason }) => acting(asking, outlet, () => correct(reason)),
    field(t("reasonOnNote"), "reason", { id: null, required: true, maxlength: 1000, class: "wide" }),
    button(t("correctAll", ready.length)),
  );
  return ready.length > 0 && [asking, outlet];
}
