// @ts-check
// The bar that is always in view: the search, the day that the ledger is read as of, the language and signing out.

import { h, nodes } from "../dom.js";
import { control } from "../forms/control.js";
import { day } from "../forms/fields.js";
import { signOut } from "../ledger/token.js";
import { elsewhere, go, here, link, state } from "../state.js";
import { button } from "../ui/actions.js";
import { language, t } from "../words.js";
import { searchBox } from "./search.js";

/** @import { Session } from "../ledger/session.js" */

const bar = /** @type {HTMLElement} */ (document.getElementById("bar"));
const [who, past] = [h("div.who"), h("div")];
let drawnFor = "";

/** @param {Session} session */
function knownOn({ head }) {
  const { asOf } = state();
  const value = /^\d+$/.test(asOf ?? "") ? head.recordedAt?.slice(0, 10) : asOf;
  const { element, input, isEmpty, value: typed, mark } = control(day("asOf", { label: "knownOn", value }));
  input.placeholder = t("now");
  input.addEventListener("change", () => (isEmpty() || typed() ? go(here({ asOf: typed() })) : mark(t("dayHelp"))));
  return h("div.known", {}, element);
}

/**
 * Its fields are made anew only when the language, the user or the day changes, so that typing in them goes on.
 * @param {Session | undefined} session
 */
export function drawBar(session) {
  const key = JSON.stringify([language(), session?.actor, session?.role, state().asOf]);
  if (key !== drawnFor) {
    const skip = button(t("skip"), () => document.getElementById("page")?.focus(), "skip");
    const tools = session && [!session.isCustomer && searchBox(), knownOn(session)];
    bar.replaceChildren(h("div.row", {}, skip, h("a.brand", { href: elsewhere({}) }, t("appName")), tools, who), past);
    drawnFor = key;
  }
  const [code, name] = language() === "sk" ? ["en", "English"] : ["sk", "Slovensky"];
  const other = button(name, () => go(here({ lang: code })), "link");
  other.lang = code;
  who.replaceChildren(...nodes([other, session && button(t("signOut"), () => (signOut(), go(elsewhere({}))), "link")]));
  const isPast = session && !session.isPresent;
  past.replaceChildren(
    ...nodes(
      isPast && h("p.past", {}, t("inThePast", session.head.position), " ", link(here({ asOf: null }), t("backToNow"))),
    ),
  );
}
