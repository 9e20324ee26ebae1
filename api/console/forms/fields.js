// @ts-check
// What a form asks for, and how the typed text becomes a value of the API.

import * as f from "../format.js";
import { readDay, slovakMoment } from "../ui/days.js";
import { language, t } from "../words.js";

/**
 * @typedef {Record<string, any>} Input
 * @typedef {[value: string, text: string]} Option
 *
 * @typedef {object} Settings
 * @property {string} [label] The id of its words. Left out: its name.
 * @property {string} [text] Its words themselves, where they hold a user's text.
 * @property {string} [help] The id of a line below it.
 * @property {boolean | "withItsGroup"} [required] The latter: once another field of its group is filled in.
 * @property {string | number | boolean | null} [value]
 * @property {string} [example]
 * @property {Option[]} [options]
 * @property {(input: Input) => unknown} [when] It is asked only while this holds for what is typed.
 * @property {string} [askedAfter] It is hidden until a refusal has this code.
 * @property {"wide" | "whole" | "bare"} [look] A bare one stands in a table, and its label is only read aloud.
 * @property {boolean} [isContext] It is kept only along with what else was typed, which it gives its meaning.
 *
 * @typedef {object} Kind
 * @property {"text" | "day" | "lines" | "ticked" | "file" | "hidden"} control
 * @property {(text: string) => unknown} [read] Undefined for a text that it cannot be.
 * @property {(value: any) => string} [write]
 * @property {string} [fault] The id of what to say of such a text.
 * @property {string} [keys] The keyboard that a phone shows.
 */

/**
 * @template {string} [Name=string]
 * @typedef {Settings & { name: Name, kind: Kind }} Field Its name is its place in the input, such as `eurPerMwh.vt`.
 */

/** @type {(kind: Kind) => <Name extends string>(name: Name, settings?: Settings) => Field<Name>} */
export const fieldOf = (kind) => (name, settings) => ({ ...settings, name, kind });

/**
 * Amounts stay text, so no digit passes through a float. To a Slovak reader 1.200 is a thousand and two hundred, so
 * it is not taken for a fraction.
 * @param {string} typed
 */
export function readDecimal(typed) {
  const digits = typed.replace(/\s|[€%]\s*$/g, "");
  const isThousands = new RegExp(`^[1-9]\\d{0,2}[${language() === "sk" ? "." : ","}]\\d{3}$`).test(digits);
  return /^\d+([.,]\d+)?$/.test(digits) && !isThousands ? digits.replace(",", ".") : undefined;
}

/** @param {unknown} value */
const writeDecimal = (value) => String(value).replace(".", language() === "sk" ? "," : ".");

/** @param {string} typed */
const readWhole = (typed) =>
  /^\d{1,9}$/.test(typed.replace(/\s/g, "")) ? Number(typed.replace(/\s/g, "")) : undefined;

/** @param {string} typed */
function readMoment(typed) {
  const [, date = "", hour = "", minute] = typed.match(/^(.*?)[\s,T]+([01]?\d|2[0-3]):([0-5]\d)$/) ?? [];
  return readDay(date) && slovakMoment(`${readDay(date)}T${hour.padStart(2, "0")}:${minute}`);
}

/** @param {string} value */
const writeDay = (value) => (readDay(value) ? f.day(readDay(value)) : value);

export const text = fieldOf({ control: "text" });
export const lines = fieldOf({ control: "lines" });
export const ticked = fieldOf({ control: "ticked" });
export const file = fieldOf({ control: "file" });
export const hidden = fieldOf({ control: "hidden" });
export const day = fieldOf({ control: "day", read: readDay, write: writeDay, fault: "dayHelp" });
export const moment = fieldOf({ control: "text", read: readMoment, fault: "momentHelp" });
export const whole = fieldOf({ control: "text", read: readWhole, fault: "wholeHelp", keys: "numeric" });
export const decimal = fieldOf({
  control: "text",
  read: readDecimal,
  write: writeDecimal,
  fault: "numberHelp",
  keys: "decimal",
});

/** A choice whose values are JSON, such as `true` or `null`. */
export const literal = fieldOf({ control: "text", read: JSON.parse });

export const REQUIRED = { required: true };

/** @type {(codes: string[]) => Option[]} */
export const asOptions = (codes) => codes.map((code) => [code, code]);

/** @type {(codes: string[], prefix?: string) => Option[]} */
export const wordedOptions = (codes, prefix = "") => codes.map((code) => [code, t(prefix + code)]);

/** @type {(options: Option[], words?: string) => Option[]} */
export const orNone = (options, words) => [["", words ? t(words) : "–"], ...options];

/**
 * A field for each band. `words` begins the ids of their labels.
 * @template {string} Group
 * @param {Group} group
 * @param {string} words
 * @param {(input: Input) => boolean | undefined} hasTwo Whether there are two bands. Undefined asks for neither.
 * @param {Settings} [settings]
 */
export const bands = (group, words, hasTwo, settings = REQUIRED) =>
  /** @type {const} */ (["total", "vt", "nt"]).map((band) =>
    decimal(/** @type {`${Group}.${typeof band}`} */ (`${group}.${band}`), {
      ...settings,
      label: `${words}:${band}`,
      when: (input) => hasTwo(input) === (band !== "total"),
    }),
  );
