// @ts-check
// A form keeps what is typed, and an answer never stays beside other values than those that it is about.

import { h } from "../dom.js";
import { go, here } from "../state.js";
import { acting, button, working } from "../ui/actions.js";
import { buttons } from "../ui/layout.js";
import { refresh } from "../ui/page.js";
import { problem } from "../ui/problem.js";
import { t } from "../words.js";
import { discard, keep, restore } from "./drafts.js";
import { isFilledIn, markAtFault, sheetOf, valuesOf } from "./sheet.js";

/**
 * @import { Input } from "./fields.js"
 * @import { Item, Sheet } from "./sheet.js"
 *
 * @typedef {object} Sending What an answer's buttons need of their form.
 * @property {(action: () => Promise<unknown>) => Promise<void>} act Shows that action's answer in place of this one.
 * @property {() => void} done Forgets what was typed.
 * @property {string} key One for each state of the form, so that sending it twice records it once.
 */

export const newKey = () => crypto.getRandomValues(new Uint32Array(4)).join("-");

/**
 * @param {string | null} id Names its draft. Null keeps none.
 * @param {Sheet} sheet
 * @param {string} action The words on its button.
 * @param {(input: Input, sending: Sending) => Promise<unknown>} submit Gives the answer to show.
 * @returns {HTMLElement}
 */
export function form(id, sheet, action, submit) {
  const outlet = h("div.answer", { "aria-live": "polite" });
  let key = newKey();

  /** @param {any} refusal */
  function refused(refusal) {
    markAtFault(sheet.controls(), [refusal.field]);
    return problem(refusal);
  }

  /** @type {Sending["act"]} */
  async function act(work) {
    const keyThen = key;
    await acting(whole, outlet, () =>
      work()
        .catch(refused)
        .then((answer) => (key === keyThen ? answer : null)),
    );
    whole.classList.toggle("answered", Boolean(outlet.querySelector(".save")));
    outlet.querySelector("[data-next]")?.focus({ preventScroll: true });
    if (!element.querySelector("[aria-invalid]:focus")) outlet.scrollIntoView({ block: "nearest" });
  }

  /** @param {Event} submitted */
  function onsubmit(submitted) {
    submitted.preventDefault();
    const done = () => void (id && discard(id), kept?.remove());
    if (isFilledIn(sheet.controls())) act(() => submit(valuesOf(sheet.controls()), { act, done, key }));
  }

  /** @param {Event} edit */
  function oninput({ target }) {
    key = newKey();
    const edited = sheet.controls().find((each) => each.input === target);
    if (id && edited) keep(id, edited, sheet.controls());
    sheet.update?.();
    // A refusal stays, to be read while its cause is mended.
    if (!outlet.querySelector(".problem") || outlet.querySelector(".verdict, .allowed")) outlet.replaceChildren();
    whole.classList.remove("answered");
  }

  const startOver = () => void (id && discard(id), refresh());
  const kept =
    id && restore(id, sheet.controls())
      ? h("p.kept", {}, t("draftKept"), " ", button(t("discard"), startOver, "link"))
      : null;
  sheet.update?.();
  const element = h(
    "form.fields",
    { novalidate: true, onsubmit, oninput },
    sheet.content,
    buttons(h("button.primary", {}, action)),
  );
  const whole = h("div.form", {}, kept, element, outlet, working(t("pleaseWait")));
  return whole;
}

/**
 * A form that is sent at once, for what moves no bill.
 * @type {(id: string | null, items: Item[], action: string, send: (input: Input, key: string) => Promise<unknown>) => HTMLElement}
 */
export const sendingForm = (id, items, action, send) =>
  form(id, sheetOf(items), action, async (input, { key, done }) => {
    const answer = await send(input, key);
    done();
    return answer;
  });

/**
 * A row of fields whose values go into the page's address. `reset` is what else changes there.
 * @type {(items: Item[], action: string, reset?: object) => HTMLElement}
 */
export function addressForm(items, action, reset = {}) {
  const sheet = sheetOf(items);
  const cleared = Object.fromEntries(sheet.controls().map(({ field }) => [field.name, null]));
  const made = form(null, sheet, action, async (input) => go(here({ ...cleared, ...reset, ...input })));
  made.classList.add("inline");
  return made;
}
