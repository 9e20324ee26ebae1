// @ts-check
// Which of the clerk's pages an address names.

import { homePage } from "../pages/home.js";
import { disputePage, disputesPage } from "./disputes.js";
import { documentsPage } from "./documents.js";
import { explorerPage } from "./explorer.js";
import { requestsPage } from "./inbox.js";
import { monthPage } from "./month.js";
import { networkTab } from "./network.js";
import { mayRecord } from "./parts.js";
import { proofPage } from "./proof.js";
import { setupPage } from "./setup.js";

/** @import { Given, Page } from "./parts.js" */

/** @type {Map<string | undefined, Page>} */
const PAGES = new Map([
  ["setup", setupPage],
  ["documents", documentsPage],
  ["requests", requestsPage],
  ["disputes", disputesPage],
  ["proof", proofPage],
  ["explorer", explorerPage],
]);

/** @type {Page} */
const home = (given, session) =>
  mayRecord(given, session.viewer) ? monthPage(given, session) : homePage(/** @type {any} */ (given), session);

/** @type {(given: Given) => Page | undefined} */
export function clerkPage(given) {
  if (given.dispute && !given.tab) return disputePage;
  if (given.point || given.decision) return undefined;
  if (PAGES.has(given.page)) return PAGES.get(given.page);
  if (given.network) return networkTab(given);
  return given.page || given.q || given.after ? undefined : home;
}
