// @ts-check
// Which of the clerk's pages an address names.

import { homePage } from "../pages/home.js";
import { documentsPage } from "./documents.js";
import { monthPage } from "./month.js";
import { networkTab } from "./network.js";
import { mayRecord } from "./parts.js";
import { setupPage } from "./setup.js";

/** @import { Given, Page } from "./parts.js" */

/** @type {Page} */
const home = (given, session) =>
  mayRecord(given, session.viewer) ? monthPage(given, session) : homePage(/** @type {any} */ (given), session);

/** @type {(given: Given) => Page | undefined} */
export function clerkPage(given) {
  if (given.page === "setup") return setupPage;
  if (given.page === "documents") return documentsPage;
  if (given.network) return networkTab(given);
  return given.page || given.q || given.after ? undefined : home;
}
