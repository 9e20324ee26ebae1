// @ts-check
// A point as it is: its tenants, terms and meter, what needs a look, and what was last recorded.

import { h } from "../dom.js";
import { TYPES, isDocument } from "../events.js";
import { latestRecords } from "../forms/take-back.js";
import { ask, found } from "../ledger/api.js";
import { findingTable } from "../network/findings.js";
import { loadOffer } from "../network/offer.js";
import { today } from "../ui/days.js";
import { buttons, card, cardWith, columns, folded, hint } from "../ui/layout.js";
import { linkButton, toCustomer } from "../ui/links.js";
import { page, part } from "../ui/page.js";
import { periodColumn, table } from "../ui/table.js";
import { t } from "../words.js";
import { rareChanges, usualChanges } from "./changes.js";
import { meterFacts, termsFacts } from "./terms.js";

/**
 * With the terms that hold today, or that last held.
 * @param {import("../ui/page.js").Given} given
 */
export async function loadPoint({ point: id = "" }) {
  const point = found((await ask("PointTerms", { id })).supplyPoint);
  const present = point.termsBetween.findLast((spell) => spell.from <= today()) ?? point.termsBetween[0];
  return { ...point, id, terms: found(present).terms, offer: await loadOffer(point.network) };
}

export const overviewPage = page(loadPoint, ({ id, supplies, terms, meters, offer }, _, session) => {
  const tenants = table(supplies.toReversed(), [
    { label: t("tenant"), cell: (row) => toCustomer(row.customer, row.party?.name) },
    periodColumn(),
  ]);
  const meter = meters.at(-1);
  const findings = part(ask("PointFindings", { id }), ({ supplyPoint }) =>
    supplyPoint?.findings?.length ? card(t("findings"), findingTable(supplyPoint.findings, session)) : null,
  );
  const rare = session.mayRecord && folded(t("rareChanges"), buttons(rareChanges(id, terms)));
  return [
    columns(
      card(t("terms"), termsFacts(terms), session.mayRecord && buttons(usualChanges(id, terms, offer)), rare),
      h(
        "div",
        {},
        card(t("tenants"), tenants),
        cardWith(
          t("meter"),
          linkButton(t("readings"), { point: id, tab: "meter" }, "small"),
          meter ? meterFacts(meter) : hint(t("noRegisterMeter")),
        ),
      ),
    ),
    findings,
    latestRecords({ point: id, types: Object.keys(TYPES).filter((type) => !isDocument({ type })) }, session),
  ];
});
