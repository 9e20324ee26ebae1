// @ts-check
// One box that finds a tenant, a point, a meter or a document. The key / goes to it.

import { h } from "../dom.js";
import { ask } from "../ledger/api.js";
import { elsewhere } from "../state.js";
import { hint } from "../ui/layout.js";
import { place } from "../ui/page.js";
import { t } from "../words.js";

/** @typedef {import("../ledger/operations.js").Search["search"][number]} Match */

const TYPING_PAUSE = 200;

/** @param {Match} match */
function matchLink({ kind, id, point, customerName }) {
  const address = {
    CUSTOMER: { customer: id },
    POINT: { point, tab: "changes" },
    METER: { point, tab: "meter" },
    DOCUMENT: { document: id },
  };
  const [name, more] =
    kind === "CUSTOMER" ? [customerName, null] : [id, [kind !== "POINT" && `${point} · `, customerName]];
  return h(
    "a",
    { href: elsewhere(address[kind]) },
    h("span.kind", {}, t(`match${kind}`)),
    h("strong", {}, name),
    h("span.quiet", {}, more),
  );
}

export function searchBox() {
  const { element: results, show } = place();
  let pause = 0;

  async function search() {
    clearTimeout(pause);
    const text = input.value.trim();
    results.hidden = !text;
    if (text)
      await show(
        ask("Search", { text }).then(({ search }) => (search.length ? search.map(matchLink) : hint(t("noMatch")))),
      );
  }

  /** @param {KeyboardEvent} press */
  async function onkeydown(press) {
    const stops = [input, ...results.querySelectorAll("a")];
    const step = { ArrowDown: 1, ArrowUp: -1 }[press.key];
    if (step) {
      press.preventDefault();
      stops[stops.indexOf(press.target) + step]?.focus();
    } else if (press.key === "Escape") close();
    else if (press.key === "Enter" && press.target === input) {
      await search();
      results.querySelector("a")?.click();
    }
  }

  function close() {
    clearTimeout(pause);
    [input.value, results.hidden] = ["", true];
  }

  const oninput = () => (clearTimeout(pause), (pause = setTimeout(search, TYPING_PAUSE)));
  const input = h("input", {
    type: "search",
    "aria-label": t("searchAll"),
    placeholder: t("searchAll"),
    autocomplete: "off",
    oninput,
  });
  /** @param {FocusEvent} left */
  const onfocusout = ({ relatedTarget }) => (results.hidden = !(box.contains(relatedTarget) && input.value));
  const box = h("div.search", { role: "search", onkeydown, onfocusout }, input, results);
  results.addEventListener("click", () => setTimeout(close));
  // A click must not take the focus away before it lands.
  results.addEventListener("mousedown", (press) => press.preventDefault());
  results.ariaLive = "polite";
  close();
  return box;
}

addEventListener("keydown", (press) => {
  const box = document.querySelector(".search input");
  const isTyping = press.target instanceof Element && press.target.closest("input, textarea, select, dialog");
  if (press.key !== "/" || isTyping || !(box instanceof HTMLElement)) return;
  press.preventDefault();
  box.focus();
});
