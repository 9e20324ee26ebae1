// @ts-check
// A page loads its data, and then draws it. A part does the same within a page.

import { h, nodes } from "../dom.js";
import { t } from "../words.js";
import { problem } from "./problem.js";

/**
 * @import { Session } from "../ledger/session.js"
 * @typedef {Record<string, string | undefined>} Given The page's address.
 */

/**
 * @template Data
 * @typedef {object} Page
 * @property {(given: Given, session: Session) => Promise<Data>} load
 * @property {(data: Data, given: Given, session: Session) => unknown} draw
 * @property {(data: Data) => Given} [address] What the address left open, as it was settled.
 */

/** @type {<Data>(load: Page<Data>["load"], draw: Page<Data>["draw"], address?: Page<Data>["address"]) => Page<Data>} */
export const page = (load, draw, address) => ({ load, draw, address });

/** Loads and draws the page again, as after a save. */
export const refresh = () => void dispatchEvent(new PopStateEvent("popstate"));

/**
 * A place that shows the latest of the contents that it is given, or why that failed.
 * @returns {{ element: HTMLElement, show: (content: Promise<unknown>) => Promise<void> }}
 */
export function place() {
  const element = h("div.part");
  let latest = 0;
  /** @param {Promise<unknown>} content */
  async function show(content) {
    const turn = ++latest;
    element.setAttribute("aria-busy", "true");
    if (!element.hasChildNodes()) element.append(h("label.loading", {}, t("loading"), h("progress")));
    const found = await content.catch(problem);
    if (turn !== latest) return;
    element.replaceChildren(...nodes(found));
    element.removeAttribute("aria-busy");
  }
  return { element, show };
}

/**
 * What is real work to find, so the page does not wait for it.
 * @type {<Data>(loading: Promise<Data>, draw: (data: Data) => unknown) => HTMLElement}
 */
export function part(loading, draw) {
  const { element, show } = place();
  show(loading.then(draw));
  return element;
}
