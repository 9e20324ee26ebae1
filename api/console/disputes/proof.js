// @ts-check
// Verifying the ledger and checking an evidence bundle, with what each proves.

import { h } from "../dom.js";
import * as f from "../format.js";
import { file, lines } from "../forms/fields.js";
import { sendingForm } from "../forms/form.js";
import { ask, upload } from "../ledger/api.js";
import { card, heading, hint, remarks } from "../ui/layout.js";
import { page } from "../ui/page.js";
import { t } from "../words.js";

/** @import { Input } from "../forms/fields.js" */

const CHECKPOINT = lines("checkpoint", { label: "heldCheckpoint", look: "whole" });

/** @type {(title: string, problems: string[]) => HTMLElement} */
const failed = (title, problems) =>
  h("div.problem.verdict", { role: "alert" }, h("strong", {}, t(title)), remarks(problems, "told"));

/** @param {Input} input */
async function verified({ checkpoint }) {
  const { verify } = await ask("Verify", { checkpoints: checkpoint && [checkpoint] });
  if (!verify.holds) return [failed("ledgerFails", verify.problems), hint(t("ledgerFailsHelp"))];
  return h(
    "div.allowed",
    {},
    h("strong", {}, t("ledgerHolds", verify.documents)),
    h("p", {}, checkpoint ? t("provesUpTo", checkpoint.split(":")[0]) : t("provesLittle")),
    remarks(verify.remarks),
    hint(t("keepCheckpoint")),
    h("pre", {}, verify.checkpoint),
  );
}

/** @param {Input} input */
async function bundleChecked({ file, checkpoint }) {
  const result = await upload("evidence/check", file, { checkpoint });
  if (!result.holds) return failed("bundleFails", result.problems);
  if (!result.isComplete) return failed("bundleIncomplete", result.remarks);
  return h(
    "div.allowed",
    {},
    h("strong", {}, t("bundleHolds", result.events)),
    h("p", {}, `${result.point}, ${f.days(result.from, result.to)}${result.net ? `: ${f.money(result.net)}` : ""}`),
    h("p", {}, t(result.isOfThisLedger ? "bundleIsOurs" : "bundleIsNotOurs")),
    checkpoint && h("p", {}, t("yoursProves", result.provedByYours, result.events)),
    remarks(result.remarks),
  );
}

export const proofPage = page(
  async () => null,
  () => [
    heading(t("page:proof")),
    card(t("verifyLedger"), hint(t("checkpointHelp")), sendingForm(null, [CHECKPOINT], t("verify"), verified)),
    card(
      t("checkBundle"),
      hint(t("bundleHelp")),
      sendingForm(
        null,
        [file("file", { label: "evidence", required: true, look: "whole" }), CHECKPOINT],
        t("checkBundle"),
        bundleChecked,
      ),
    ),
    card(
      t("whatItDoesNotProve"),
      remarks(
        ["notTrue", "notLater", "notComplete", "notTheRegulator"].map((words) => t(words)),
        "told",
      ),
    ),
  ],
);
