// @ts-check
// The tabs of a network's page.

import { h } from "../dom.js";
import { empty } from "../parts.js";
import { elsewhere } from "../state.js";
import { t } from "../words.js";
import { decisionTab } from "./decision.js";
import { operatorTab } from "./operator.js";
import { pricesTab } from "./prices.js";
import { readingsTab } from "./readings.js";
import { askNetwork } from "./requests.js";
import { runTab } from "./run.js";
import { tenantsTab } from "./tenants.js";

/** @import { Given, Page, Viewer } from "./parts.js" */

/** @type {Map<string | undefined, Page>} */
const TABS = new Map([
  ["readings", readingsTab],
  ["invoicing", runTab],
  ["tenants", tenantsTab],
  ["prices", pricesTab],
  ["newDecision", decisionTab],
  ["operator", operatorTab],
]);
const KEPT_FROM = new Map([
  ["customer", ["readings", "invoicing", "tenants", "newDecision"]],
  ["investigator", ["tenants", "newDecision"]],
]);

/** @type {(given: Given, viewer: Viewer) => HTMLElement} */
export function networkTabs({ network, tab }, viewer) {
  const names = [undefined, ...TABS.keys()].filter((name) => !KEPT_FROM.get(viewer.role)?.includes(String(name)));
  const links = names.map((name) =>
    h(
      "a",
      { id: `tab-${name ?? "overview"}`, href: elsewhere({ network, tab: name }), "aria-current": name === tab && "page" },
      t(name ?? "overview"),
    ),
  );
  return h("nav.tabs", {}, links);
}

/**
 * The page that the address names, unless that is the overview.
 * @param {Given} given
 */
export function networkTab(given) {
  const tab = TABS.get(given.tab);
  /** @type {Page} */
  async function page(_, session) {
    const id = given.network;
    const network = await askNetwork(id, "operator { name }");
    if (!network) return [h("h1", {}, id), empty(t("notThen", id))];
    return [
      h("h1", {}, id, " ", h("span.subject", {}, network.operator?.name)),
      networkTabs(given, session.viewer),
      await tab?.(given, session),
    ];
  }
  return tab && page;
}
