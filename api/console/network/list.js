// @ts-check
// The networks, each with its decisions.

import { decisionChain } from "../decisions/decision.js";
import { h } from "../dom.js";
import { ask } from "../ledger/api.js";
import { card, cardWith, empty, heading } from "../ui/layout.js";
import { linkButton, toNetwork } from "../ui/links.js";
import { page } from "../ui/page.js";
import { t } from "../words.js";

export const networksPage = page(
  async () => (await ask("Networks", {})).networks,
  (networks, _, { mayRecord }) => [
    heading(t("networks"), null, mayRecord && linkButton(t("addNetwork"), { page: "setup" })),
    networks.length === 0 && card(null, empty(t("noNetworks"))),
    networks.map(({ id, operator, decisions }) =>
      cardWith(
        [toNetwork(id), " ", h("span.quiet", {}, operator?.name)],
        [
          mayRecord && linkButton(t("addTenants"), { network: id, tab: "tenants" }, "small"),
          linkButton(t("prices"), { network: id, tab: "prices" }, "small"),
        ],
        decisionChain(decisions),
      ),
    ),
  ],
);
