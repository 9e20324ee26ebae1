// @ts-check
// A form that uploads a table: first as a dry run, and then for good.

import { h } from "../dom.js";
import { upload } from "../ledger/api.js";
import { announce } from "../ui/actions.js";
import { folded, hint, remarks } from "../ui/layout.js";
import { t } from "../words.js";
import { changedMeanwhile, passed } from "./checked.js";
import { text, wordedOptions } from "./fields.js";
import { form } from "./form.js";
import { markAtFault, sheetOf } from "./sheet.js";

/**
 * @import { Field, Input } from "./fields.js"
 * @import { Sending } from "./form.js"
 * @import { Item } from "./sheet.js"
 * @typedef {{ newEvents: number, understood: string[], doubts: string[], needsReason: boolean }} Report
 */

const COLUMNS_NAMED = [1, 2];

/**
 * For telling the reader what a column holds, when its heading is not understood.
 * @type {(roles: string[]) => Field[]}
 */
export const columnFields = (roles) =>
  COLUMNS_NAMED.flatMap((at) => [
    text(`columns.${at}.role`, { label: "option:column", options: wordedOptions(roles, "name:") }),
    text(`columns.${at}.heading`, { label: "itsHeading" }),
  ]);

/** @param {Input} input */
function optionsOf({ columns = {}, measured, ...others }) {
  const column = Object.values(columns).flatMap(({ role, heading }) => (heading ? `${role}=${heading}` : []));
  return { ...others, column, status: measured && `measured=${measured}` };
}

/**
 * @template {Report} R
 * @param {object} upload
 * @param {string} upload.path
 * @param {object} [upload.fixed] The options that the page already knows.
 * @param {Item[]} upload.items One of them is the field `file`.
 * @param {Item[]} upload.rare The options that only a file needs which is not understood.
 * @param {(report: R) => unknown} upload.show What the file holds.
 * @param {(report: R) => unknown} upload.then Gives the answer once it is recorded.
 */
export function uploadForm({ path, fixed, items, rare, show, then }) {
  const [usual, more] = [
    sheetOf([...items, text("reason", { askedAfter: "NEEDS_REASON", look: "whole" })]),
    sheetOf(rare),
  ];
  const controls = () => [...usual.controls(), ...more.controls()];
  const content = [usual.content, h("div.whole", {}, folded(t("moreOptions"), h("div.fields", {}, more.content)))];

  /** @type {(input: Input, sending: Sending) => Promise<unknown>} */
  async function check({ file, ...chosen }, sending) {
    const options = { ...fixed, ...optionsOf(chosen) };
    /** @type {() => Promise<R>} */
    const dryRun = () => upload(path, file, { ...options, dryRun: true });

    /** @type {(report: R) => unknown} */
    function answer(report) {
      const told = [remarks(report.doubts), show(report), folded(t("understood"), remarks(report.understood, "told"))];
      if (report.needsReason) {
        for (const { field, element } of controls()) if (field.askedAfter) element.hidden = false;
        markAtFault(controls(), ["reason"]);
        return [h("p.problem", {}, t("needsReason")), told];
      }
      return report.newEvents
        ? passed(report.doubts.length > 0, told, () => sending.act(() => save(report)))
        : [hint(t("nothingNew")), told];
    }

    /** @type {(shown: R) => Promise<unknown>} */
    async function save(shown) {
      const now = await dryRun();
      if (JSON.stringify(now) !== JSON.stringify(shown)) return [changedMeanwhile(), answer(now)];
      const report = await upload(path, file, options);
      sending.done();
      announce(t("saved"));
      return then(report);
    }

    return answer(await dryRun());
  }

  return form(JSON.stringify([path, fixed]), { content, controls, update: usual.update }, t("check"), check);
}
