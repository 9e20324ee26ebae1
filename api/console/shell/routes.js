// @ts-check
// Every page: its address, who may open it, and its place in the menu. Released addresses stay in this table for good.

import { advicePage } from "../bills/advice.js";
import { billPage } from "../bills/bill.js";
import { comparePage } from "../bills/compare.js";
import { loadPage } from "../bills/load.js";
import { timelinePage } from "../bills/timeline.js";
import { customerPage } from "../customers/customer.js";
import { customersPage } from "../customers/list.js";
import { decisionPage } from "../decisions/decision.js";
import { newDecisionPage } from "../decisions/new.js";
import { disputePage } from "../disputes/dispute.js";
import { disputesPage } from "../disputes/list.js";
import { proofPage } from "../disputes/proof.js";
import { documentPage } from "../documents/document.js";
import { documentsPage } from "../documents/list.js";
import { CUSTOMERS, EVERYONE, OPERATORS, STAFF } from "../ledger/session.js";
import { homePage } from "../month/home.js";
import { invoicingPage } from "../month/invoicing.js";
import { readingsPage } from "../month/readings.js";
import { uploadPage } from "../month/upload.js";
import { movePage } from "../moves/move.js";
import { networkFrame } from "../network/frame.js";
import { networksPage } from "../network/list.js";
import { newPointsPage } from "../network/new-points.js";
import { operatorPage } from "../network/operator.js";
import { networkPage } from "../network/overview.js";
import { pricesPage } from "../network/prices.js";
import { setupPage } from "../network/setup.js";
import { accountPage } from "../points/account.js";
import { pointFrame } from "../points/frame.js";
import { invoicesPage } from "../points/invoices.js";
import { pointsPage } from "../points/list.js";
import { meterPage } from "../points/meter.js";
import { overviewPage } from "../points/overview.js";
import { askingPage } from "../requests/asking.js";
import { requestsPage } from "../requests/inbox.js";
import { explorerPage } from "./explorer.js";

/**
 * @import { Page } from "../ui/page.js"
 *
 * @typedef {object} Route
 * @property {Record<string, string | true>} when What its address has. True stands for any value.
 * @property {string[]} roles
 * @property {string} title The id of its words, in the menu or on its tab.
 * @property {Page<any>} page
 * @property {Page<any>} [frame] The heading that it shares with its other tabs.
 * @property {string} [under] The title of the menu's entry that it belongs to. Left out: it is such an entry.
 * @property {boolean} [records] It is only for recording, so it has no view of the past.
 * @property {boolean} [isAlias] Another address of a page that the menu or the tabs have already.
 */

/** @type {(tab: string, roles: string[], title: string, page: Page<any>, more?: object) => Route} */
const pointTab = (tab, roles, title, page, more) => ({
  when: { point: true, tab },
  frame: pointFrame,
  under: "points",
  roles,
  title,
  page,
  ...more,
});

/** @type {(tab: string, roles: string[], title: string, page: Page<any>, more?: object) => Route} */
const networkTab = (tab, roles, title, page, more) => ({
  when: { network: true, tab },
  frame: networkFrame,
  under: "networks",
  roles,
  title,
  page,
  ...more,
});

const RECORDS = { records: true };

/**
 * Of the routes that fit an address, the one that names most of it wins, and among those the first.
 * @type {Route[]}
 */
export const ROUTES = [
  { when: { dispute: true }, roles: EVERYONE, title: "page:disputes", under: "page:disputes", page: disputePage },
  { when: { document: true }, roles: EVERYONE, title: "document", under: "documents", page: documentPage },
  { when: { customer: true }, roles: STAFF, title: "tenant", under: "tenants", page: customerPage },
  { when: { decision: true }, roles: EVERYONE, title: "decisions", under: "networks", page: decisionPage },

  { when: { point: true, move: true }, roles: OPERATORS, title: "points", under: "points", page: movePage, ...RECORDS },
  pointTab("changes", STAFF, "overview", overviewPage),
  pointTab("meter", EVERYONE, "meter", meterPage),
  pointTab("account", EVERYONE, "account", accountPage),
  pointTab("invoices", EVERYONE, "invoices", invoicesPage),
  pointTab("bill", EVERYONE, "bill", billPage),
  pointTab("timeline", EVERYONE, "timeline", timelinePage),
  pointTab("compare", EVERYONE, "compare", comparePage),
  pointTab("load", EVERYONE, "load", loadPage),
  pointTab("advice", EVERYONE, "advice", advicePage),
  pointTab("changes", CUSTOMERS, "askFor", askingPage, RECORDS),
  pointTab("", EVERYONE, "timeline", timelinePage, { when: { point: true }, isAlias: true }),

  {
    when: { network: true, move: true },
    roles: OPERATORS,
    title: "points",
    under: "points",
    page: movePage,
    ...RECORDS,
  },
  { when: { page: "setup" }, roles: OPERATORS, title: "setup", under: "networks", page: setupPage, ...RECORDS },

  { when: {}, roles: OPERATORS, title: "thisMonth", page: homePage, ...RECORDS },
  { when: { page: "customers" }, roles: STAFF, title: "tenants", page: customersPage },
  { when: { page: "points" }, roles: EVERYONE, title: "points", page: pointsPage },
  { when: { page: "documents" }, roles: EVERYONE, title: "documents", page: documentsPage },
  { when: { page: "requests" }, roles: EVERYONE, title: "page:requests", page: requestsPage },
  { when: { page: "disputes" }, roles: EVERYONE, title: "page:disputes", page: disputesPage },
  { when: { page: "upload" }, roles: OPERATORS, title: "upload", page: uploadPage, ...RECORDS },
  { when: { page: "networks" }, roles: EVERYONE, title: "networks", page: networksPage },
  { when: { page: "proof" }, roles: STAFF, title: "page:proof", page: proofPage },
  { when: { page: "explorer" }, roles: EVERYONE, title: "explorer", under: "explorer", page: explorerPage },

  networkTab("", EVERYONE, "overview", networkPage, { when: { network: true } }),
  networkTab("readings", STAFF, "readings", readingsPage),
  networkTab("invoicing", STAFF, "invoicing", invoicingPage),
  networkTab("tenants", OPERATORS, "newPoints", newPointsPage, RECORDS),
  networkTab("prices", EVERYONE, "prices", pricesPage),
  networkTab("newDecision", OPERATORS, "newDecision", newDecisionPage, RECORDS),
  networkTab("operator", EVERYONE, "operator", operatorPage),

  ...[{}, { q: true }, { after: true }].map(
    (when) =>
      /** @type {Route} */ ({
        ...{ when, roles: EVERYONE, title: "points", under: "points", page: pointsPage, isAlias: true },
      }),
  ),
];
