// @ts-check
// An operator's home: the month's steps in order, what else waits, and the last twelve months.

import { h, nodes } from "../dom.js";
import { ask, found } from "../ledger/api.js";
import { setupPage } from "../network/setup.js";
import { elsewhere, link } from "../state.js";
import { monthCharts } from "../ui/chart.js";
import { card, empty, heading } from "../ui/layout.js";
import { toNetwork } from "../ui/links.js";
import { page, part } from "../ui/page.js";
import { plainly } from "../ui/wording.js";
import { t } from "../words.js";
import { loadMonth, stepList } from "./steps.js";

/**
 * @import { Attention, Home } from "../ledger/operations.js"
 * @import { Month } from "./steps.js"
 */

// The steps tell of these already.
const SAID_OTHERWISE = ["INVOICE_OVERDUE", "NO_DATA", "TAX_DOCUMENT_OVERDUE"];

/** @type {(month: Month, network: NonNullable<Attention["network"]>, home: Home) => HTMLElement} */
function attention({ id, setupStep }, network, { requests, disputes }) {
  const findings = network.findings?.filter(({ kind }) => !SAID_OTHERWISE.includes(kind)).length ?? 0;
  /** @type {(text: string, values: object) => HTMLElement} */
  const item = (text, values) => h("li", {}, link(elsewhere(values), plainly(text)));
  const items = [
    requests.totalCount > 0 && item(t("toDecide", requests.totalCount), { page: "requests" }),
    disputes.totalCount > 0 && item(t("toAnswer", disputes.totalCount), { page: "disputes" }),
    findings > 0 && item(t("toLookAt", findings), { network: id }),
    [...network.runningOut, ...network.leftOut].map((text) => item(text, { network: id, tab: "prices" })),
    !setupStep && network.warnings.map((text) => item(text, { network: id, tab: "operator" })),
  ];
  return nodes(items).length ? h("ul.attention", {}, items) : empty(t("nothingElseWaits"));
}

/** @type {(networks: Home["networks"], current: string) => unknown} */
const networkTabs = (networks, current) =>
  networks.length > 1 &&
  h(
    "nav.tabs",
    { "aria-label": t("networks") },
    networks.map(({ id }) => h("a", { href: elsewhere({ of: id }), "aria-current": id === current && "page" }, id)),
  );

/**
 * The one that the address names, or else the one whose decisions reach furthest.
 * @type {(networks: Home["networks"], id: string | undefined) => Home["networks"][number] | undefined}
 */
function shownNetwork(networks, id) {
  const end = (/** @type {Home["networks"][number]} */ { decisions }) =>
    String(
      decisions
        .map((each) => each.validTo)
        .sort()
        .at(-1),
    );
  return (
    networks.find((each) => each.id === id) ?? networks.toSorted((one, other) => end(other).localeCompare(end(one)))[0]
  );
}

export const homePage = page(
  async (given, session) => {
    const home = await ask("Home", {});
    const shown = shownNetwork(home.networks, given.of);
    return { home, shown, setup: shown ? null : await setupPage.load(given, session) };
  },
  ({ home, shown, setup }, given, session) => {
    if (!shown) return setup && setupPage.draw(setup, given, session);
    const { id, operator } = shown;
    // Each part reads the whole network. They are asked one after another, so that the steps come first.
    const month = loadMonth(id);
    const others = month.then(async (loaded) => ({ loaded, network: found((await ask("Attention", { id })).network) }));
    const months = Promise.allSettled([others]).then(() => ask("NetworkMonths", { id }));
    return [
      heading(t("thisMonth"), [operator && `${operator.name} · `, toNetwork(id)]),
      networkTabs(home.networks, id),
      h(
        "div.beside",
        {},
        card(
          t("leftToDo"),
          part(month, (loaded) => stepList(loaded, session)),
        ),
        card(
          t("needsAttention"),
          part(others, ({ loaded, network }) => attention(loaded, network, home)),
        ),
      ),
      part(months, ({ network }) => monthCharts(network?.months ?? [])),
    ];
  },
);
