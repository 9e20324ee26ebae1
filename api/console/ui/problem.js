// @ts-check
// A refusal or a failure, in the reader's words.

import { h } from "../dom.js";
import { WORDS, t } from "../words.js";
import { plainly } from "./wording.js";

/**
 * The server's own message follows the title, since it names the days or the price.
 * @type {(refusal: any, ...more: unknown[]) => HTMLElement}
 */
export function problem(refusal, ...more) {
  if (!refusal.code) console.error(refusal);
  const known = refusal.code in WORDS ? refusal.code : "INTERNAL";
  const message = refusal.code && refusal.message ? h("p", {}, plainly(refusal.message)) : null;
  const help = `${known}_help` in WORDS && h("p", {}, t(`${known}_help`));
  return h("div.problem", { role: "alert" }, h("strong", {}, t(known)), message, help, more);
}
