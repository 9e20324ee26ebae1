// @ts-check
// A form that uploads a table: first as a dry run that shows how it was understood, and then for good.

import { h } from "../dom.js";
import { Refusal, upload } from "../ledger/api.js";
import { announce } from "../ui/actions.js";
import { badge, folded, hint, remarks } from "../ui/layout.js";
import { problem } from "../ui/problem.js";
import { t } from "../words.js";
import { changedMeanwhile, passed } from "./checked.js";
import { text } from "./fields.js";
import { form } from "./form.js";
import { markAtFault, sheetOf } from "./sheet.js";
import { Choices, layoutEditor } from "./table-layout.js";

/**
 * @import { Input } from "./fields.js"
 * @import { Sending } from "./form.js"
 * @import { Item } from "./sheet.js"
 * @import { Understood } from "./table-layout.js"
 * @import { Subject } from "./table-settings.js"
 * @typedef {{ newEvents: number, files: unknown[], understood: string[], doubts: string[], needsReason: boolean }} Report
 * @typedef {{ layout: Understood | null, refusal?: { message: string, extensions: Record<string, any> } }} DryRun
 */

/**
 * The command line's advice on a column or a title is of no use beside the choices themselves.
 * @param {string} doubt
 */
const withoutAdvice = (doubt) => doubt.replace(/(?<=\.) (?:(?!\. )[^'])*--(column|titles)\b.*$/, "");

/** @param {NonNullable<DryRun["refusal"]>} refusal */
function settingAskedBy({ message, extensions }) {
  const option = message.match(/ --([a-z-]+)/)?.[1];
  return option?.replace(/-(.)/g, (_, letter) => letter.toUpperCase()) ?? extensions.field;
}

/**
 * @template {Report} R
 * @param {object} upload
 * @param {string} upload.path
 * @param {object} [upload.fixed] The options that the page already knows.
 * @param {Item[]} upload.items One of them is the field `file`. With no other, choosing a file checks it.
 * @param {Subject} upload.subject
 * @param {(report: R) => unknown} upload.show What the file holds.
 * @param {(report: R, input: Input) => [field: string, words: string] | false} [upload.lacks] What it must still ask.
 * @param {(report: R) => unknown} upload.then Gives the answer once it is recorded.
 */
export function uploadForm({ path, fixed, items, subject, show, lacks, then }) {
  const sheet = sheetOf([...items, text("reason", { askedAfter: "NEEDS_REASON", look: "whole" })]);
  let choices = new Choices();

  /** @param {string} name */
  function ask(name) {
    for (const { field, element } of sheet.controls()) if (field.name === name) element.hidden = false;
    markAtFault(sheet.controls(), [name]);
  }

  /** @type {(input: Input, sending: Sending) => Promise<unknown>} */
  async function check(input, sending) {
    const { file, ...chosen } = input;
    const options = { ...fixed, ...chosen, ...choices.query };
    /** @type {() => Promise<R & DryRun>} */
    const dryRun = () => upload(path, file, { ...options, dryRun: true, showLayout: true });

    /** @type {(report: R & DryRun) => unknown} */
    function answer(report) {
      const outcome = h("div", {}, verdict(report));
      return [report.layout && understood(report.layout, report, outcome), outcome];
    }

    /** @type {(shown: Understood, report: R & DryRun, outcome: HTMLElement) => HTMLElement} */
    function understood(shown, { refusal }, outcome) {
      // An answer never stays beside other choices than those that it is about.
      const onEdit = () => outcome.querySelector(".allowed")?.remove();
      const onChange = () => ((onEdit(), (box.inert = true)), sending.act(() => check(input, sending)));
      const editor = layoutEditor(shown, subject, choices, {
        open: refusal && settingAskedBy(refusal),
        onEdit,
        onChange,
      });
      const isSettled = shown.isRemembered && !(refusal || shown.doubts.length || choices.last);
      const box = h(
        "section.layout",
        {},
        isSettled
          ? folded(t("layoutRemembered"), editor)
          : [
              h(
                "h3",
                {},
                t("layoutTitle"),
                !refusal && (shown.doubts.length ? badge("late", t("layoutDoubted")) : badge("good", t("layoutSure"))),
              ),
              hint(t("layoutHelp")),
              editor,
            ],
      );
      return box;
    }

    /** @type {(report: R & DryRun) => unknown} */
    function verdict(report) {
      if (report.refusal) {
        const { field, needsReason } = report.refusal.extensions;
        if (needsReason || field) ask(needsReason ? "reason" : field);
        return problem(new Refusal(report.refusal));
      }
      const told = [
        remarks(report.doubts.filter((each) => !each.includes("--changes-from")).map(withoutAdvice)),
        show(report),
        folded(t("understood"), remarks(report.understood, "told")),
      ];
      const [name, words] = (report.needsReason && ["reason", "needsReason"]) || lacks?.(report, input) || [];
      if (name) return (ask(name), [h("p.problem", {}, t(words)), told]);
      if (!report.newEvents) return [hint(t("nothingNew")), told];
      // Of an archive, only the first file has been seen.
      const confirm = Boolean(report.layout) && report.files.length === 1;
      const isNew = confirm && !report.layout?.isRemembered;
      const saving = () => sending.act(() => save(report, confirm));
      return passed(
        report.doubts.length > 0,
        [told, isNew && hint(t("layoutWillBeKept"))],
        saving,
        isNew ? t("confirmAndSave") : undefined,
      );
    }

    /** @type {(shown: R & DryRun, confirm: boolean) => Promise<unknown>} */
    async function save(shown, confirm) {
      const now = await dryRun();
      if (JSON.stringify(now) !== JSON.stringify(shown)) return [changedMeanwhile(), answer(now)];
      const report = await upload(path, file, { ...options, confirm });
      sending.done();
      announce(t("saved"));
      return then(report);
    }

    return answer(await dryRun());
  }

  const whole = form(JSON.stringify([path, fixed]), sheet, t("check"), check);
  whole.querySelector("input[type=file]")?.addEventListener("change", () => {
    choices = new Choices();
    if (items.length === 1) whole.querySelector("form")?.requestSubmit();
  });
  return whole;
}
