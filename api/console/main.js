// The bar that is always in view, and the page that the URL names.

import { ask, signIn, signOut, token } from "./api.js";
import { clerkPage } from "./clerk/pages.js";
import { h, nodes } from "./dom.js";
import { decisionPage } from "./pages/decision.js";
import { homePage } from "./pages/home.js";
import { networkPage, networksPage } from "./pages/network.js";
import { pointPage } from "./pages/point.js";
import { uploadPage } from "./pages/upload.js";
import { button, card, field, form, hint, problem } from "./parts.js";
import { elsewhere, go, here, link, state } from "./state.js";
import { language, t } from "./words.js";

const [bar, page] = ["bar", "page"].map((id) => document.getElementById(id));
const TYPING_PAUSE = 700;
let latest = 0;
let typing = null;

function pageOf(given) {
  const forClerk = clerkPage(given);
  if (forClerk) return forClerk;
  if (given.point) return pointPage;
  if (given.decision) return decisionPage;
  if (given.network) return networkPage;
  return { networks: networksPage, upload: uploadPage }[given.page] ?? homePage;
}

function knownOn(given, head) {
  const isPosition = /^\d+$/.test(given.asOf ?? "");
  const value = isPosition ? head?.recordedAt?.slice(0, 10) : given.asOf;
  // A date is typed digit by digit, and only the one that the typing ends on is meant.
  function onchange({ target }) {
    clearTimeout(typing);
    typing = setTimeout(() => {
      typing = null;
      if (target.validity.valid) go(here({ asOf: target.value }));
    }, TYPING_PAUSE);
  }
  return h(
    "div.known",
    {},
    field(t("knownOn"), "asOf", { type: "date", value, min: "1900-01-01", max: "2199-12-31", onchange }),
    given.asOf ? link(here({ asOf: null }), t("backToNow")) : h("span.now", {}, t("now")),
  );
}

function drawBar(given, viewer, head) {
  const other = language() === "sk" ? ["en", "English"] : ["sk", "Slovensky"];
  const leave = () => (signOut(), go(elsewhere({})));
  const pages = [
    viewer?.role === "operator" && ["thisMonth", null],
    ["points", "points"],
    viewer?.role !== "customer" && ["documents", "documents"],
    ["inbox", "requests"],
    ["networks", "networks"],
    viewer?.role === "operator" && ["upload", "upload"],
  ];
  const isTyping = document.activeElement?.id === "asOf";
  const control = viewer && knownOn(given, head);
  // The date that is being typed into must stay the same element.
  if (isTyping && control) {
    const [shown, { value }] = [document.activeElement, control.querySelector("input")];
    if (!typing && shown.value !== value) shown.value = value;
    bar.querySelector(".known").lastChild.replaceWith(control.lastChild);
  } else {
    const skip = button(t("skip"), { class: "skip", onclick: () => page.focus() });
    bar.replaceChildren(
      h(
        "div.row",
        {},
        skip,
        h("a.brand", { href: elsewhere({}) }, "Tariff Ledger"),
        viewer &&
          h(
            "nav",
            {},
            pages.filter(Boolean).map(([word, name]) => link(elsewhere({ page: name }), t(word))),
          ),
        control,
        h(
          "div.who",
          {},
          h("a", { href: here({ lang: other[0] }), lang: other[0] }, other[1]),
          viewer && button(t("signOut"), { class: "plain", title: viewer.actor, onclick: leave }),
        ),
      ),
    );
  }
  bar.querySelector(".past")?.remove();
  if (given.asOf && head) bar.append(h("p.past", { role: "status" }, t("inThePast", head.position)));
}

const signInPage = (refusal) =>
  h(
    "div.narrow",
    {},
    card(
      null,
      h("h1", {}, t("signIn")),
      refusal && problem(refusal),
      hint(t("tokenHelp")),
      h("pre", {}, "tariff-ledger token --role investigator"),
      form(
        (values) => (signIn(values.token), draw()),
        field(t("token"), "token", { type: "password", required: true, autocomplete: "off" }),
        button(t("signIn")),
      ),
    ),
  );

async function content(given) {
  if (!token()) return { body: signInPage() };
  let viewer = null,
    head = null;
  try {
    ({ viewer } = await ask("", "viewer { actor role }"));
    ({ head } = await ask("", "head(asOf: $asOf) { position recordedAt }"));
    return { viewer, head, body: await pageOf(given)(given, { viewer, head }) };
  } catch (refusal) {
    if (!refusal.code) console.error(refusal);
    if (refusal.code !== "UNAUTHENTICATED" && (viewer || refusal.code !== "FORBIDDEN"))
      return { viewer, head, body: problem(refusal) };
    signOut();
    return { body: signInPage(refusal) };
  }
}

async function draw() {
  const [given, turn] = [state(), ++latest];
  page.setAttribute("aria-busy", "true");
  const { viewer, head, body } = await content(given);
  if (turn !== latest) return;
  const focused = document.activeElement?.id;
  document.documentElement.lang = language();
  drawBar(given, viewer, head);
  page.replaceChildren(...nodes(body));
  page.removeAttribute("aria-busy");
  document.title = [page.querySelector("h1")?.textContent, "Tariff Ledger"].filter(Boolean).join(" · ");
  if (turn > 1) ((focused && document.getElementById(focused)) || page).focus({ preventScroll: true });
}

addEventListener("click", (click) => {
  const anchor = click.target.closest("a[href]:not([download])");
  if (!anchor || click.ctrlKey || click.metaKey || click.shiftKey) return;
  click.preventDefault();
  scrollTo(0, 0);
  go(anchor.href);
});

// A link may bring a token behind #, which is never sent to a server. It must not stay in the address.
addEventListener("popstate", start);
function start() {
  const brought = new URLSearchParams(location.hash.slice(1)).get("token");
  if (brought) signIn(brought);
  if (location.hash) history.replaceState(null, "", here({}));
  draw();
}
start();
