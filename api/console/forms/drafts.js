// @ts-check
// What was typed into a form and not saved. It lasts as long as the browser's tab.

/** @import { Control } from "./control.js" */

const PREFIX = "tariff-ledger-draft:";

/** @type {(id: string) => Map<string, string | boolean>} */
export const draftOf = (id) => new Map(JSON.parse(sessionStorage.getItem(PREFIX + id) ?? "[]"));

/** @param {string} id */
export const discard = (id) => sessionStorage.removeItem(PREFIX + id);

/**
 * Only what was edited is kept, so that the other fields go on showing what is on record.
 * @type {(id: string, edited: Control, controls: Control[]) => void}
 */
export function keep(id, edited, controls) {
  const draft = draftOf(id);
  if (edited.field.kind.control === "file" || (edited.field.isContext && !draft.size)) return;
  for (const { field, input } of [edited, ...controls.filter((each) => each.field.isContext)]) {
    draft.set(field.name, field.kind.control === "ticked" ? input.checked : input.value);
  }
  sessionStorage.setItem(PREFIX + id, JSON.stringify([...draft]));
}

/** @type {(id: string, controls: Control[]) => boolean} Whether there was a draft. */
export function restore(id, controls) {
  const draft = draftOf(id);
  for (const { field, input } of controls) {
    const kept = draft.get(field.name);
    if (typeof kept === "boolean") input.checked = kept;
    else if (kept !== undefined && (field.options?.some(([value]) => value === kept) ?? true)) {
      input.value = field.kind.control === "day" ? String(field.kind.write?.(kept)) : kept;
    }
  }
  return draft.size > 0;
}
