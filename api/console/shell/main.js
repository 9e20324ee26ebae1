// @ts-check
// Follows links and the address, and draws what it names.

import { nodes } from "../dom.js";
import { Refusal } from "../ledger/api.js";
import { loadSession } from "../ledger/session.js";
import { borrowToken, forgetToken, signIn, token } from "../ledger/token.js";
import { go, here, remember, state } from "../state.js";
import { empty, heading } from "../ui/layout.js";
import { problem } from "../ui/problem.js";
import { language, t } from "../words.js";
import { drawBar } from "./bar.js";
import { drawMenu } from "./menu.js";
import { routeOf, tabsOf } from "./router.js";
import { signInPage } from "./sign-in.js";

/**
 * @import { Session } from "../ledger/session.js"
 * @import { Given, Page } from "../ui/page.js"
 * @import { Route } from "./routes.js"
 * @typedef {{ session?: Session, route?: Route, given?: Given, draw: () => unknown }} Loaded
 */

const main = /** @type {HTMLElement} */ (document.getElementById("page"));
let latest = 0;

/** @type {(page: Page<unknown>, given: Given, session: Session) => Promise<{ given: Given, draw: () => unknown }>} */
async function loadPage(page, given, session) {
  const data = await page.load(given, session);
  const settled = { ...given, ...page.address?.(data) };
  return { given: settled, draw: () => page.draw(data, settled, session) };
}

/** @type {(route: Route, given: Given, session: Session) => Promise<{ given: Given, draw: () => unknown }>} */
async function loadRoute(route, given, session) {
  const frame = route.frame && (await loadPage(route.frame, given, session));
  const known = frame?.given ?? given;
  if (route.records && !session.isPresent)
    return { given, draw: () => [frame?.draw() ?? heading(t(route.title)), empty(t("onlyNow"))] };
  if (!frame) return loadPage(route.page, given, session);
  const body = await loadPage(route.page, known, session).catch((refusal) => ({
    given: known,
    draw: () => problem(refusal),
  }));
  return { given: body.given, draw: () => [frame.draw(), tabsOf(route, body.given, session), body.draw()] };
}

/** @type {(given: Given) => Promise<Loaded>} */
async function load(given) {
  if (!token()) return { draw: () => signInPage(null) };
  /** @type {Omit<Loaded, "draw">} */
  const found = {};
  try {
    const { session, refusal } = await loadSession(!given.asOf);
    [found.session, found.route] = [session, routeOf(given, session)];
    if (refusal) throw refusal;
    if (!found.route) throw new Refusal({ message: "", extensions: { code: "FORBIDDEN" } });
    return { ...found, ...(await loadRoute(found.route, given, session)) };
  } catch (refusal) {
    const code = refusal instanceof Refusal && refusal.code;
    if (code !== "UNAUTHENTICATED" && (found.session || code !== "FORBIDDEN")) {
      return { ...found, draw: () => [heading(t(found.route?.title ?? "appName")), problem(refusal)] };
    }
    forgetToken();
    return { draw: () => signInPage(refusal) };
  }
}

async function show() {
  const turn = ++latest;
  main.setAttribute("aria-busy", "true");
  const { session, route, given, draw } = await load(state());
  if (turn !== latest) return;
  if (given) remember(given);
  const focused = document.activeElement;
  for (const dialog of document.querySelectorAll("dialog")) dialog.remove();
  document.documentElement.lang = language();
  drawBar(session);
  drawMenu(session, route);
  main.replaceChildren(...nodes(draw()));
  main.removeAttribute("aria-busy");
  // On a phone the menu and the tabs are rows that scroll.
  for (const row of document.querySelectorAll("nav")) {
    const current = row.querySelector("[aria-current]");
    if (current instanceof HTMLElement)
      row.scrollLeft = current.offsetLeft - (row.clientWidth - current.offsetWidth) / 2;
  }
  document.title = [main.querySelector("h1")?.textContent, t("appName")].filter(Boolean).join(" · ");
  const next = document.getElementById(focused?.id ?? "") ?? main.querySelector("[data-first]") ?? (turn > 1 && main);
  if (next instanceof HTMLElement) next.focus({ preventScroll: true });
}

/** A link may bring a token behind #, which is never sent to a server. It must not stay in the address. */
function start() {
  const brought = new URLSearchParams(location.hash.slice(1)).get("token");
  if (brought) signIn(brought);
  if (location.hash) history.replaceState(null, "", here({}));
  show();
}

addEventListener("click", (click) => {
  const anchor = click.target instanceof Element && click.target.closest("a[href]:not([download])");
  if (!(anchor instanceof HTMLAnchorElement) || click.ctrlKey || click.metaKey || click.shiftKey) return;
  click.preventDefault();
  scrollTo(0, 0);
  go(anchor.href);
});
addEventListener("popstate", start);
if (!token() && !location.hash) await borrowToken();
start();
