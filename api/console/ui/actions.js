// @ts-check
// Buttons that do something, and what tells the user how it goes.

import { h, nodes } from "../dom.js";
import { download } from "../ledger/api.js";
import { t } from "../words.js";
import { problem } from "./problem.js";

const NOTICE_STAYS = 6000;

/** @type {(text: unknown, onclick: (click: Event) => unknown, kind?: string) => HTMLButtonElement} */
export const button = (text, onclick, kind = "second") => h("button", { type: "button", class: kind, onclick }, text);

/** @param {string} text */
export function announce(text) {
  const notice = h("p.notice", {}, text);
  document.getElementById("notices")?.replaceChildren(notice);
  setTimeout(() => notice.remove(), NOTICE_STAYS);
}

/**
 * Runs an action once at a time, and shows its answer or its refusal in `outlet`.
 * @type {(within: HTMLElement, outlet: HTMLElement, action: () => Promise<unknown>) => Promise<void>}
 */
export async function acting(within, outlet, action) {
  if (within.hasAttribute("aria-busy")) return;
  within.setAttribute("aria-busy", "true");
  outlet.replaceChildren(...nodes(await action().catch(problem)));
  within.removeAttribute("aria-busy");
}

/** @type {(text: string, outlet: HTMLElement, action: () => Promise<unknown>, kind?: string) => HTMLElement} */
export function actionButton(text, outlet, action, kind) {
  const pressed = button(text, () => acting(pressed, outlet, action), kind);
  return pressed;
}

/** @type {(text: string, path: string, query: Record<string, unknown>, outlet: HTMLElement, kind?: string) => HTMLElement} */
export const downloadButton = (text, path, query, outlet, kind) =>
  actionButton(text, outlet, () => (outlet.replaceChildren(working(t("preparing"))), download(path, query)), kind);

/**
 * For work whose length is not known.
 * @param {string} text
 */
export const working = (text) => h("label.working", {}, text, h("progress"));

/**
 * Takes the steps one after another, and shows how far it is. A step that is done leaves the list, so another press
 * after a refusal goes on from there.
 * @type {(outlet: HTMLElement, steps: (() => Promise<unknown>)[]) => Promise<void>}
 */
export async function inTurn(outlet, steps) {
  const [bar, text] = [h("progress", { max: steps.length, value: 0 }), h("span")];
  outlet.replaceChildren(h("label.working", {}, text, bar));
  for (; steps[0]; steps.shift(), bar.value++) {
    text.textContent = `${t("issuing")}: ${Math.floor((100 * bar.value) / bar.max)} %`;
    await steps[0]();
  }
}

/**
 * A button that opens a dialog. Its content is built only then.
 * @type {(title: string, content: () => unknown, kind?: string, text?: string) => HTMLElement}
 */
export function dialogButton(title, content, kind = "second", text = title) {
  function open() {
    const close = h("button.close", { type: "button", "aria-label": t("close"), onclick: () => dialog.close() }, "×");
    const dialog = h(
      "dialog",
      { "aria-label": title, onclose: () => dialog.remove() },
      h("h2", {}, title),
      content(),
      close,
    );
    document.body.append(dialog);
    dialog.showModal();
  }
  return Object.assign(button(text, open, kind), { ariaHasPopup: "dialog" });
}
