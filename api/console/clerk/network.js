// @ts-check
// The tabs of a network's page.

import { h } from "../dom.js";
import { empty } from "../parts.js";
import { elsewhere } from "../state.js";
import { t } from "../words.js";
import { askWhole } from "./forms.js";
import { operatorTab } from "./operator.js";
import { pricesTab } from "./prices.js";
import { runTab } from "./run.js";

/** @import { Given, Session, Viewer } from "./forms.js" */

/** @type {Map<string | undefined, (given: Given, session: Session) => Promise<unknown>>} */
const TABS = new Map([
  ["invoicing", runTab],
  ["prices", pricesTab],
  ["operator", operatorTab],
]);

/** @type {(given: Given, viewer: Viewer) => HTMLElement} */
export function networkTabs({ network, tab }, viewer) {
  const names = [undefined, ...TABS.keys()].filter((name) => name !== "invoicing" || viewer.role !== "customer");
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
  /** @type {(given: Given, session: Session) => Promise<unknown>} */
  async function page(_, session) {
    const id = given.network;
    const { network } = await askWhole("$id: ID!", "network(id: $id, asOf: $asOf) { operator { name } }", { id });
    if (!network) return [h("h1", {}, id), empty(t("notThen", id))];
    return [
      h("h1", {}, id, " ", h("span.subject", {}, network.operator?.name)),
      networkTabs(given, session.viewer),
      await tab?.(given, session),
    ];
  }
  return tab && page;
}
