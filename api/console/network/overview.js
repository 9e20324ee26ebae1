// @ts-check
// What needs attention in a network, and its decisions.

import { decisionChain } from "../decisions/decision.js";
import { ask } from "../ledger/api.js";
import { loadStale, staleTable } from "../month/stale.js";
import { card, empty } from "../ui/layout.js";
import { page, part } from "../ui/page.js";
import { t } from "../words.js";
import { findingTable } from "./findings.js";
import { loadNetwork } from "./frame.js";

export const networkPage = page(loadNetwork, ({ id, decisions }, _, session) => [
  !session.isCustomer && [
    card(
      t("stale"),
      part(loadStale(id), (stale) => (stale.length ? staleTable(stale) : empty(t("noStale")))),
    ),
    card(
      t("findings"),
      part(ask("Findings", { id }), ({ network }) =>
        network?.findings?.length ? findingTable(network.findings, session) : empty(t("noFindings")),
      ),
    ),
  ],
  card(t("decisions"), decisionChain(decisions)),
]);
