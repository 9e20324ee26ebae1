// @ts-check
// Forms that record something. Each first shows what it would do, and a refused one keeps what was typed.

import { h, nodes } from "../dom.js";
import * as f from "../format.js";
import { acting, button, hint, problem } from "../parts.js";
import { pointLink } from "../state.js";
import { t } from "../words.js";
import { control, markAtFault, typed } from "./fields.js";
import { announce, buttons, firstRows, redraw, remarks } from "./parts.js";
import { askWhole, mutate } from "./requests.js";
import { plainly } from "./wording.js";

/**
 * @import { Field, Input } from "./fields.js"
 * @typedef {Record<string, Input>} Entry One mutation's input, under its name.
 * @typedef {{ code: string, message: string, entry: number | null, field: string | null, earliest: string | null,
 *   needsReason: boolean }} Refused
 * @typedef {{ number: string, point: string, from: string, to: string, before: string | null, after: string | null,
 *   problem: string | null }} Moved
 * @typedef {{ refusal: Refused | null, eventCount: number, summaries: string[], movedCount: number, moved: Moved[],
 *   warnings: string[] }} Preview
 *
 * @typedef {object} Draft What a form would record.
 * @property {Entry[]} entries With none, only `told` is shown.
 * @property {unknown} [told] What the form has found by itself.
 * @property {boolean} [isDoubtful] What it has found speaks against recording it.
 * @property {(refusal: Refused) => unknown} [atFault] The name of the control that a refusal is about.
 */

const PREVIEW = `preview(input: $input) { refusal { code message entry field earliest needsReason } eventCount summaries
  movedCount moved { number point from to before after problem } warnings }`;
const NEEDS_REASON = "NEEDS_REASON";
const SUMMARIES_SHOWN = 8;

/** @type {Field} */
const REASON = { name: "reason", label: "reason", askedAfter: NEEDS_REASON };

/** One key for what was shown, so that sending it twice records it once. */
const newKey = () => crypto.getRandomValues(new Uint32Array(4)).join("-");

/** @param {Preview} preview */
function movedInvoices({ moved, movedCount }) {
  if (!movedCount) return hint(t("noInvoiceMoves"));
  const rows = moved.map((each) => [
    [each.number, each.problem && hint(plainly(each.problem))],
    pointLink(each.point, each),
    f.days(each.from, each.to),
    ...[each.before, each.after].map((net) => (net === null ? "–" : f.money(net))),
  ]);
  return [
    h("p", {}, t("invoicesMove", movedCount)),
    firstRows([t("INVOICE"), t("point"), t("period"), `>${t("before")}`, `>${t("after")}`], rows),
  ];
}

/** @param {Preview} preview */
function allowed(preview) {
  const told = remarks(preview.summaries, "told");
  const isLong = preview.eventCount > SUMMARIES_SHOWN;
  return [
    h("strong", {}, t("allowed")),
    isLong ? h("details", {}, h("summary", {}, t("eventCount", preview.eventCount)), told) : told,
    remarks(preview.warnings),
    movedInvoices(preview),
  ];
}

/** @type {(form: HTMLFormElement, refusal: Refused, draft: Draft) => unknown} */
function refused(form, refusal, draft) {
  const asked = form.querySelector(`[data-after="${refusal.needsReason ? NEEDS_REASON : refusal.code}"]`);
  asked?.removeAttribute("hidden");
  markAtFault(form, [refusal.needsReason ? "reason" : (draft.atFault?.(refusal) ?? refusal.field)]);
  const shown = problem(refusal);
  if (refusal.earliest) shown.append(h("p", {}, h("strong", {}, t("allowedFrom", f.day(refusal.earliest)))));
  return shown;
}

/** @type {(entries: Entry[], reason: unknown) => Entry[]} */
const withReason = (entries, reason) =>
  entries.map((entry) =>
    Object.fromEntries(Object.entries(entry).map(([name, input]) => [name, reason ? { reason, ...input } : input])),
  );

/**
 * A form with controls of its own, which `draftOf` reads.
 * @type {(controls: unknown, draftOf: (form: HTMLFormElement) => Promise<Draft>, then?: () => void) => HTMLElement}
 */
export function draftForm(controls, draftOf, then = redraw) {
  const outlet = h("div", { "aria-live": "polite" });
  let edits = 0;

  /** @type {(input: object, action: string) => HTMLElement} */
  function saving(input, action) {
    const key = newKey();
    async function save() {
      await mutate("recordAll", input, undefined, key);
      announce(t("saved"));
      then();
    }
    return button(t(action), { type: "button", class: "save", onclick: () => acting(whole, outlet, save) });
  }

  async function check() {
    markAtFault(form, []);
    const [draft, editsThen] = [await draftOf(form), edits];
    if (!draft.entries.length) return draft.told;
    const input = { entries: withReason(draft.entries, new FormData(form).get("reason")) };
    /** @type {{ preview: Preview }} */
    const { preview } = await askWhole("$input: RecordAllInput!", PREVIEW, { input });
    if (edits !== editsThen) return null;
    if (preview.refusal) return [draft.told, refused(form, preview.refusal, draft)];
    if (!preview.eventCount) return [draft.told, hint(t("nothingNew"))];
    const isDoubtful = draft.isDoubtful || preview.warnings.length > 0;
    const save = saving(input, isDoubtful ? "saveAnyway" : "save");
    return h(`div.allowed.${isDoubtful ? "doubtful" : ""}`, {}, draft.told, allowed(preview), buttons(save));
  }

  /** @param {SubmitEvent} submitted */
  async function onsubmit(submitted) {
    submitted.preventDefault();
    await acting(form, outlet, check);
    outlet.querySelector(".save")?.focus();
    if (!form.contains(document.activeElement)) outlet.scrollIntoView({ block: "nearest" });
  }

  // What was shown must never be recorded for other values.
  function oninput() {
    edits++;
    if (outlet.querySelector(".allowed")) outlet.replaceChildren();
  }

  const form = h("form.record", { onsubmit, oninput }, controls);
  form.append(...nodes([!form.elements.namedItem("reason") && control(REASON), buttons(button(t("checkFirst")))]));
  const whole = h("div", {}, form, outlet);
  return whole;
}

/** @type {(fields: Field[], entriesOf: (input: Input) => unknown[], then?: () => void) => HTMLElement} */
export const fieldsForm = (fields, entriesOf, then = undefined) =>
  draftForm(
    fields.map(control),
    async (form) => {
      const entries = /** @type {Entry[]} */ (entriesOf(typed(fields, form)).filter(Boolean));
      return { entries, told: !entries.length && hint(t("nothingTyped")) };
    },
    then,
  );

/**
 * A form that is sent at once, for what moves no bill.
 * @type {(fields: Field[], action: string, send: (input: Input, key: string) => Promise<unknown>) => HTMLElement}
 */
export function sendingForm(fields, action, send) {
  const outlet = h("div", { "aria-live": "polite" });
  let key = newKey();
  /** @param {SubmitEvent} submitted */
  function onsubmit(submitted) {
    submitted.preventDefault();
    acting(form, outlet, () => send(typed(fields, form), key));
  }
  const form = h("form.record", { onsubmit, oninput: () => (key = newKey()) }, fields.map(control), buttons(button(t(action))));
  return h("div", {}, form, outlet);
}

/**
 * A form for one mutation. `fixed` is the part of its input that the page already knows.
 * @type {(mutation: string, fixed: object, fields: Field[], then?: () => void) => HTMLElement}
 */
export const recordForm = (mutation, fixed, fields, then = undefined) =>
  fieldsForm(fields, (input) => [{ [mutation]: { ...fixed, ...input } }], then);
