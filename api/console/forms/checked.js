// @ts-check
// Forms that record something. Each first shows what it would do, and then records exactly that.

import { h } from "../dom.js";
import * as f from "../format.js";
import { Refusal, ask } from "../ledger/api.js";
import { announce, button } from "../ui/actions.js";
import { buttons, hint } from "../ui/layout.js";
import { refresh } from "../ui/page.js";
import { problem } from "../ui/problem.js";
import { t } from "../words.js";
import { control } from "./control.js";
import { text } from "./fields.js";
import { form, newKey } from "./form.js";
import { previewed } from "./preview.js";
import { markAtFault, sheetOf } from "./sheet.js";

/**
 * @import { Entry, Preview } from "../ledger/operations.js"
 * @import { InputOf, Mutation, Path } from "../ledger/types.js"
 * @import { Input } from "./fields.js"
 * @import { Sending } from "./form.js"
 * @import { Item, Sheet } from "./sheet.js"
 * @typedef {NonNullable<Preview["preview"]["refusal"]>} Refused
 *
 * @typedef {object} Plan What a form would record.
 * @property {(Entry | false | null | undefined | "")[]} entries With none, only `told` is shown.
 * @property {unknown} [told] What the form has found by itself.
 * @property {boolean} [isDoubtful] What it has found speaks against recording it.
 * @property {(refusal: Refused) => string | null | undefined} [atFault] The control that a refusal is about.
 */

const NEEDS_REASON = "NEEDS_REASON";

/**
 * The answer of a check that has passed. The keyboard goes straight to its button only if there is no doubt to read.
 * @type {(isDoubtful: boolean, content: unknown, save: () => unknown, words?: string) => HTMLElement}
 */
export function passed(isDoubtful, content, save, words = t(isDoubtful ? "saveAnyway" : "save")) {
  const [title, saving] = [
    h("h3", { tabindex: -1 }, t(isDoubtful ? "allowedWithDoubts" : "allowed")),
    button(words, save, "primary save"),
  ];
  (isDoubtful ? title : saving).dataset.next = "";
  return h(`div.allowed.${isDoubtful ? "doubtful" : ""}`, {}, title, content, buttons(saving));
}

/** @type {(entry: Entry, reason: string | undefined) => any} */
const withReason = (entry, reason) =>
  Object.fromEntries(Object.entries(entry).map(([name, input]) => [name, reason ? { reason, ...input } : input]));

/** @type {(sheet: Sheet, refusal: Refused, plan: Plan) => HTMLElement} */
function refused(sheet, refusal, plan) {
  const code = refusal.needsReason ? NEEDS_REASON : refusal.code;
  for (const { field, element } of sheet.controls()) if (field.askedAfter === code) element.hidden = false;
  markAtFault(sheet.controls(), [refusal.needsReason ? "reason" : (plan.atFault?.(refusal) ?? refusal.field)]);
  return problem(refusal, refusal.earliest && h("p", {}, h("strong", {}, t("allowedFrom", f.day(refusal.earliest)))));
}

/**
 * A sheet with a field for a reason, which shows once a refusal asks for one.
 * @type {(sheet: Sheet) => Sheet}
 */
function askingWhy(sheet) {
  if (sheet.controls().some(({ field }) => field.name === "reason")) return sheet;
  const reason = control(text("reason", { askedAfter: NEEDS_REASON, look: "whole" }));
  return { ...sheet, content: [sheet.content, reason.element], controls: () => [...sheet.controls(), reason] };
}

/** @type {(id: string, own: Sheet, planOf: (input: Input) => Plan | Promise<Plan>, then?: () => void) => HTMLElement} */
export function checkedForm(id, own, planOf, then = refresh) {
  const sheet = askingWhy(own);

  /** @type {(input: Input, sending: Sending) => Promise<unknown>} */
  async function check(input, sending) {
    const plan = await planOf(input);
    const entries = plan.entries.flatMap((entry) => (entry ? [withReason(entry, input.reason)] : []));
    if (!entries.length) return plan.told ?? hint(t("nothingTyped"));
    const { preview } = await ask("Preview", { input: { entries } }).catch((refusal) => {
      if (!(refusal instanceof Refusal && refusal.field?.startsWith("entries["))) throw refusal;
      // The API's own check of the input names types and paths, which mean nothing to a clerk.
      const field = refusal.field.split(".").slice(2).join(".");
      throw new Refusal({ message: t("cannotBeUsed"), extensions: { code: refusal.code, field } });
    });
    if (preview.refusal) return [plan.told, refused(sheet, preview.refusal, plan)];
    if (!preview.eventCount) return [plan.told, hint(t("nothingNew"))];
    const key = newKey();
    async function save() {
      try {
        await ask("RecordAll", { input: { entries, checked: preview.fingerprint }, key });
      } catch (refusal) {
        if (refusal instanceof Refusal && refusal.field === "checked")
          return [changedMeanwhile(), await check(input, sending)];
        throw refusal;
      }
      sending.done();
      announce(t("saved"));
      return then();
    }
    return passed(Boolean(plan.isDoubtful) || preview.warnings.length > 0, [plan.told, previewed(preview)], () =>
      sending.act(save),
    );
  }

  return form(id, sheet, t("checkFirst"), check);
}

/** It takes the keyboard before the new check's button can, so that a second Enter saves nothing unseen. */
export const changedMeanwhile = () =>
  h("div.problem", { role: "alert", tabindex: -1, "data-next": true }, t("changedMeanwhile"));

/** @type {(id: string, items: Item[], entriesOf: (input: Input) => Plan["entries"], then?: () => void) => HTMLElement} */
export const entriesForm = (id, items, entriesOf, then) =>
  checkedForm(id, sheetOf(items), (input) => ({ entries: entriesOf(input) }), then);

/**
 * A form for one mutation, whose fields are named as its input's.
 * @template {Mutation} M
 * @param {M} mutation
 * @param {Partial<InputOf<M>>} fixed The part of the input that the page already knows.
 * @param {Item<NoInfer<Path<InputOf<M>>>>[]} items
 * @param {() => void} [then]
 */
export function recordForm(mutation, fixed, items, then) {
  const entriesOf = (/** @type {Input} */ input) => [/** @type {any} */ ({ [mutation]: { ...fixed, ...input } })];
  const names = items.map((item) => item && "name" in item && item.name);
  return entriesForm(JSON.stringify([mutation, fixed, names]), items, entriesOf, then);
}
