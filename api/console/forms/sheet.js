// @ts-check
// The controls of one form: which are asked, what they hold, and which are at fault.

import { h, nodes } from "../dom.js";
import { t } from "../words.js";
import { control } from "./control.js";

/**
 * @import { Control } from "./control.js"
 * @import { Field, Input } from "./fields.js"
 *
 * @typedef {object} Sheet
 * @property {unknown} content
 * @property {() => Control[]} controls
 * @property {() => void} [update] Called after each edit.
 *
 * @typedef {object} Note Something between the fields that follows what is typed.
 * @property {(input: Input, named: (name: string) => Control | undefined) => unknown} draw
 * @property {(input: Input) => unknown} [about] It is drawn again only when this changes.
 */

/**
 * @template {string} [Name=string]
 * @typedef {Field<Name> | Note | false | null | undefined} Item
 */

/** @type {(words: string, when?: (input: Input) => unknown) => Note} */
export const section = (words, when = () => true) => ({
  draw: (input) => Boolean(when(input)) && h("h3", {}, t(words)),
  about: when,
});

/** @type {(content: unknown) => Note} */
export const note = (content) => ({ draw: () => content, about: () => null });

/** @param {Control} each */
const isAsked = (each) => !each.element.hidden;

/**
 * An empty field is left out, and so is a group whose fields are all empty or unticked.
 * @type {(controls: Control[]) => Input}
 */
export function valuesOf(controls) {
  /** @type {Input} */
  const found = {};
  for (const each of controls.filter(isAsked)) {
    const [path, value] = [each.field.name.split("."), each.value()];
    if (value === undefined || (value === false && each.field.kind.control === "ticked")) continue;
    path.slice(0, -1).reduce((group, name) => (group[name] ??= {}), found)[String(path.at(-1))] = value;
  }
  return found;
}

/** @type {(items: Item[]) => Sheet} */
export function sheetOf(items) {
  const made = items.flatMap((item) =>
    !item ? [] : "name" in item ? control(item) : { note: item, element: h("div.whole"), shown: "" },
  );
  const controls = made.filter((each) => "field" in each);
  /** @param {string} name */
  const named = (name) => controls.find((each) => each.field.name === name);
  function update() {
    controls.forEach(({ field, element }) => field.when && (element.hidden = !field.when(valuesOf(controls))));
    const input = valuesOf(controls);
    for (const each of made.filter((item) => "note" in item)) {
      const about = JSON.stringify([each.note.about ? each.note.about(input) : input]);
      if (about !== each.shown) each.element.replaceChildren(...nodes(each.note.draw(input, named)));
      each.shown = about;
    }
  }
  return { content: made.map((each) => each.element), controls: () => controls, update };
}

/** @type {(each: Control, all: Control[]) => string | null} */
function faultOf(each, all) {
  const { name, required, kind } = each.field;
  if (!each.isEmpty()) return each.value() === undefined ? t(kind.fault) : null;
  const group = name.slice(0, name.lastIndexOf(".") + 1);
  const isBegun = () => all.some(({ field, value }) => field.name.startsWith(group) && !field.options && value());
  return required === true || (required && isBegun()) ? t(kind.control === "file" ? "fileNeeded" : "needed") : null;
}

/**
 * Marks each control that is empty though required, or cannot be read, and goes to the first.
 * @type {(controls: Control[]) => boolean} Whether there is none.
 */
export function isFilledIn(controls) {
  const asked = controls.filter(isAsked);
  const faults = asked.map((each) => faultOf(each, asked));
  asked.forEach((each, at) => each.mark(faults[at] ?? null));
  return !goTo(asked[faults.findIndex(Boolean)]);
}

/**
 * Marks the controls of these names, or of these groups, and goes to the first.
 * @type {(controls: Control[], names: (string | null | undefined)[]) => Control | undefined}
 */
export function markAtFault(controls, names) {
  const atFault = controls.filter(
    (each) => isAsked(each) && names.some((name) => `${each.field.name}.`.startsWith(`${name}.`)),
  );
  for (const each of atFault) each.mark("");
  return goTo(atFault[0]);
}

/** @param {Control | undefined} each */
function goTo(each) {
  each?.element.closest("details")?.setAttribute("open", "");
  each?.input.focus();
  return each;
}
