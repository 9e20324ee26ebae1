// The networks, and what needs attention in one.

import { ask } from "../api.js";
import { networkTabs } from "../clerk/network.js";
import { staleInvoices, staleTable } from "../clerk/stale.js";
import { plainly } from "../clerk/wording.js";
import { h } from "../dom.js";
import * as f from "../format.js";
import { acting, button, card, empty, field, form, hint, problem, table } from "../parts.js";
import { elsewhere, go, here, link, pointLink } from "../state.js";
import { t } from "../words.js";
import { DECISION, chain } from "./decision.js";

const SHOWN = 100;

export async function networksPage(given, { viewer }) {
  const { networks } = await ask("", `networks(asOf: $asOf) { id operator { name } decisions { ${DECISION} } }`);
  const each = ({ id, operator, decisions }) =>
    card([link(elsewhere({ network: id }), id), " ", h("span.subject", {}, operator?.name)], chain(decisions));
  const adding = viewer.role === "operator" && h("p", {}, link(elsewhere({ page: "setup" }), t("addNetwork")));
  return [h("h1", {}, t("networks")), networks.length ? networks.map(each) : empty(t("noNetworks")), adding];
}

/** What an operator can record to settle a finding, if anything. */
function remedy({ kind, point, from, to, sources }) {
  const outlet = h("div");
  const record = (name, type, given) => (values, sent) =>
    acting(sent, outlet, async () => {
      const input = { ...given, ...values };
      await ask(`$input: ${type}!`, `${name}(input: $input) { position }`, { input }, "mutation");
      go(here({}));
    });
  if (kind === "IMPLAUSIBLE_USE") {
    const reason = field(t("whyRight"), "reason", { id: null, required: true, maxlength: 1000 });
    return [form(record("confirmUsage", "ConfirmUsageInput", { point, from, to }), reason, button(t("isRight"))), outlet];
  }
  if (kind !== "ADVANCE_LEFT_OVER") return null;
  const day = field(t("paidBackOn"), "on", { id: null, type: "date", required: true });
  const refund = record("refundAdvance", "RefundAdvanceInput", { advance: sources[0].position });
  return [form(refund, day, button(t("recordRefund"))), outlet];
}

async function findings(id, mayRecord) {
  const { network } = await ask(
    "$id: ID!",
    "network(id: $id, asOf: $asOf) { findings { kind point from to message decision clause sources { position } } }",
    { id },
  );
  const rows = network.findings
    .slice(0, SHOWN)
    .map((each) => [
      pointLink(each.point),
      t(each.kind),
      f.days(each.from, each.to),
      h("div", {}, plainly(each.message), each.clause && plainly(` (${each.decision}, ${each.clause})`), mayRecord && remedy(each)),
    ]);
  if (!rows.length) return empty(t("noFindings"));
  return [
    table([t("point"), "", t("period"), ""], rows),
    network.findings.length > SHOWN && hint(t("firstOnly", SHOWN)),
  ];
}

const stale = (id) => staleInvoices(id).then(staleTable);

export async function networkPage({ network: id, asOf }, { viewer }) {
  const { network } = await ask(
    "$id: ID!",
    `network(id: $id, asOf: $asOf) { operator { name } decisions { ${DECISION} } }`,
    { id },
  );
  if (!network) return [h("h1", {}, id), empty(t("notThen", id))];
  const mayRecord = viewer.role === "operator" && !asOf;
  const parts = viewer.role === "customer" ? [] : Object.entries({ stale, findings });
  return [
    h("h1", {}, id, " ", h("span.subject", {}, network.operator?.name)),
    networkTabs({ network: id }, viewer),
    await Promise.all(parts.map(async ([word, part]) => card(t(word), await part(id, mayRecord).catch(problem)))),
    card(t("decisions"), chain(network.decisions)),
  ];
}
