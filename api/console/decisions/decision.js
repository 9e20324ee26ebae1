// @ts-check
// A decision's prices, its chain of amendments, and what it changed.

import { h } from "../dom.js";
import * as f from "../format.js";
import { ask, found } from "../ledger/api.js";
import { elsewhere, link } from "../state.js";
import { card, empty, heading, hint, period } from "../ui/layout.js";
import { linkButton, toNetwork } from "../ui/links.js";
import { page } from "../ui/page.js";
import { dayColumn, numberColumn, table, textColumn } from "../ui/table.js";
import { plainly } from "../ui/wording.js";
import { t } from "../words.js";

/** @import { DecisionInShort, PriceChanges } from "../ledger/operations.js" */

/** @type {(decisions: DecisionInShort[], current?: string) => HTMLElement} */
export const decisionChain = (decisions, current) =>
  table(decisions, [
    {
      label: t("firstDecision"),
      cell: ({ number, quotedIn }) => [
        number === current ? h("strong", {}, number) : link(elsewhere({ decision: number }), number),
        quotedIn && hint(t("quoted", quotedIn)),
      ],
    },
    dayColumn(t("decisionIssued"), (row) => row.issuedOn),
    { label: t("inForce"), cell: (row) => period(row.validFrom, row.validTo) },
    { label: t("amendsWhich"), cell: (row) => row.amends.join(", ") },
  ]);

/** @type {(value: string | null, unit: string | null) => string} */
export const priceWithUnit = (value, unit) =>
  value === null ? t("notOnRecord") : `${f.number(value)} ${f.unit(unit)}`;

/** @param {PriceChanges["compareDecisions"]} changes */
const changeTable = (changes) =>
  table(changes, [
    textColumn(t("price"), (row) => row.label),
    { label: t("before"), kind: "number", cell: (row) => priceWithUnit(row.before, row.unit) },
    { label: t("after"), kind: "number", cell: (row) => priceWithUnit(row.after, row.unit) },
    numberColumn(
      t("difference"),
      (row) => row.percent,
      (percent) =>
        h(`span.moved.${percent < 0 ? "down" : "up"}`, {}, `${percent > 0 ? "+" : ""}${f.number(percent)} %`),
    ),
  ]);

export const decisionPage = page(
  async ({ decision: number = "" }) => {
    const decision = found((await ask("Decision", { number })).decision, t("notThen", number));
    const chain = (await ask("Network", { id: decision.network })).network?.decisions ?? [];
    const earlier = chain.slice(
      0,
      Math.max(
        chain.findIndex((each) => each.number === number),
        0,
      ),
    );
    const before = earlier.findLast(({ parts }) => parts.some((part) => decision.parts.includes(part)))?.number;
    const compared = before ? (await ask("PriceChanges", { before, after: number })).compareDecisions : [];
    return { decision, chain, before, changes: compared.filter((each) => Number(each.before) !== Number(each.after)) };
  },
  ({ decision: { number, network, prices, quotedIn }, chain, before, changes }, _, { mayRecord }) => [
    heading(
      t("decision", number),
      toNetwork(network),
      mayRecord && !quotedIn && linkButton(t("correct"), { network, tab: "newDecision", corrects: number }),
    ),
    chain.length > 0 && card(t("chain"), decisionChain(chain, number)),
    before && card(t("changedFrom", before), changes.length ? changeTable(changes) : empty(t("samePrices"))),
    card(
      t("prices"),
      table(prices, [
        textColumn(
          t("charge"),
          (row) => row.label,
          (row) => [row.label, row.note && hint(row.note)],
        ),
        { label: t("price"), kind: "number", cell: (row) => priceWithUnit(row.value, row.unit) },
        textColumn(t("clause"), (row) => row.clause && plainly(row.clause)),
      ]),
    ),
  ],
);
