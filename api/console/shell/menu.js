// @ts-check
// The menu of the pages that the user may open.

import { h } from "../dom.js";
import { elsewhere } from "../state.js";
import { t } from "../words.js";
import { ROUTES } from "./routes.js";

/**
 * @import { Session } from "../ledger/session.js"
 * @import { Route } from "./routes.js"
 */

const menu = /** @type {HTMLElement} */ (document.getElementById("menu"));

/** @type {(session: Session | undefined, current: Route | undefined) => void} */
export function drawMenu(session, current) {
  const entries = ROUTES.filter((route) => !route.under && session && route.roles.includes(session.role));
  const chosen = current?.under ?? current?.title;
  menu.hidden = !session;
  menu.ariaLabel = t("menu");
  menu.replaceChildren(
    ...entries.map(({ when, title }) =>
      h("a", { href: elsewhere(when), "aria-current": title === chosen && "page" }, t(title)),
    ),
  );
}
