// @ts-check
// The server's messages name options and inputs as the command line and the API do. Here they get the forms' labels.

import * as f from "../format.js";
import { WORDS, language, t } from "../words.js";
import { readDay } from "./days.js";

// Text in quotes is a user's own, and is matched only so as to be left alone.
const NAMES =
  /'[^']*'|„[^“]*“|--([a-z-]+)(?: (\p{L}[\p{L}-]*)(=\p{Lu}+)?)?|`?(?<![\p{L}\d/-])([a-z][a-zA-Z.-]*[a-zA-Z])(: true)?(?![\p{L}\d/])`?/gu;

// A refused form marks the control instead.
const INPUT_PATH = /^input(\.\w+|\[\d+\])*: /;

const ISO_DAY = /(?<![\w/-])\d{4}-\d\d-\d\d(?![\w/-])/g;

const SLOVAK_TOO = ["export", "status"];

/** @param {string} id */
const label = (id) => (Object.hasOwn(WORDS, id) ? t(id) : null);

/** @param {string} text */
const quoted = (text) => (language() === "sk" ? `„${text}“` : `“${text}”`);

/** @type {(whole: string, option?: string, value?: string, heading?: string, name?: string) => string} */
function reworded(whole, option, value, heading, name) {
  if (option) {
    const [own, chosen] = [label(`option:${option}`), label(`${option}:${value}`) ?? label(`name:${value}`)];
    if (!own) return whole;
    return chosen ? quoted(`${own}: ${chosen}`) : quoted(own) + (value && !heading ? ` ${value}` : "");
  }
  if (name === "cf") return label("name:cf") ?? whole;
  // In English, a name in plain lower case may as well be an ordinary word.
  const isName = name && !SLOVAK_TOO.includes(name) && (language() === "sk" || /[A-Z`:]/.test(whole));
  const own = isName && label(`name:${name}`);
  return own ? quoted(own) : whole;
}

/**
 * The server's English writes a day as 2027-01-31. One inside an id stays.
 * @param {string} text
 */
export const withDays = (text) => text.replace(ISO_DAY, (whole) => (readDay(whole) ? f.day(whole) : whole));

/** @param {string} message */
export const plainly = (message) => withDays(message.replace(INPUT_PATH, "").replace(NAMES, reworded));
