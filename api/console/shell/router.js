// @ts-check
// Which route an address names, and the tabs beside it.

import { h } from "../dom.js";
import { elsewhere } from "../state.js";
import { t } from "../words.js";
import { ROUTES } from "./routes.js";

/**
 * @import { Session } from "../ledger/session.js"
 * @import { Given } from "../ui/page.js"
 * @import { Route } from "./routes.js"
 */

const KEPT_BETWEEN_TABS = ["point", "network", "from", "to", "invoice"];

/** @type {(route: Route, given: Given) => boolean} */
const fits = ({ when }, given) =>
  Object.entries(when).every(([name, value]) => (value === true ? given[name] : given[name] === value));

/**
 * The most specific route that fits and is the user's own. Undefined if the page that is named is another role's.
 * @type {(given: Given, session: Session) => Route | undefined}
 */
export function routeOf(given, { role, isPresent }) {
  const fitting = ROUTES.filter((route) => fits(route, given));
  const size = (/** @type {Route} */ route) => Object.keys(route.when).length;
  const named = fitting.filter((route) => size(route) === Math.max(...fitting.map(size)) && route.roles.includes(role));
  return named.find((route) => isPresent || !route.records) ?? named[0];
}

/** @type {(current: Route, given: Given, session: Session) => HTMLElement} */
export function tabsOf(current, given, { role }) {
  const kept = Object.fromEntries(
    KEPT_BETWEEN_TABS.map((name) => [name, given.point || name === "network" ? given[name] : null]),
  );
  const tabs = ROUTES.filter((route) => route.frame === current.frame && route.roles.includes(role) && !route.isAlias);
  const links = tabs.map(({ title, when: { tab }, page }) =>
    h(
      "a",
      { id: `tab-${title}`, href: elsewhere({ ...kept, tab }), "aria-current": page === current.page && "page" },
      t(title),
    ),
  );
  return h("nav.tabs", { "aria-label": t("tabs") }, links);
}
