// @ts-check
// Verifying the ledger and checking an evidence bundle, with what each proves.

import { upload } from "../api.js";
import { h } from "../dom.js";
import * as f from "../format.js";
import { card, hint } from "../parts.js";
import { t } from "../words.js";
import { inboxHeading } from "./correspondence.js";
import { sendingForm } from "./forms.js";
import { remarks } from "./parts.js";
import { askWhole } from "./requests.js";

/**
 * @import { Field, Input } from "./fields.js"
 * @import { Page } from "./parts.js"
 */

/** @type {Field} */
const CHECKPOINT = { name: "checkpoint", label: "heldCheckpoint", kind: "lines" };
const VERIFY = "verify(checkpoints: $checkpoints) { holds checkpoint documents problems remarks }";

/** @type {(title: string, problems: string[]) => HTMLElement} */
const failed = (title, problems) => h("div.problem", { role: "alert" }, h("strong", {}, t(title)), remarks(problems, "told"));

/** @param {Input} input */
async function verified({ checkpoint }) {
  const { verify } = await askWhole("$checkpoints: [String!]", VERIFY, { checkpoints: checkpoint && [checkpoint] });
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
async function checked({ file, checkpoint }) {
  const found = await upload(file, { name: file.name, checkpoint: checkpoint ? [checkpoint] : [] }, "evidence/check");
  if (!found.holds) return failed("bundleFails", found.problems);
  if (!found.isComplete) return failed("bundleIncomplete", found.remarks);
  return h(
    "div.allowed",
    {},
    h("strong", {}, t("bundleHolds", found.events)),
    h("p", {}, `${found.point}, ${f.days(found.from, found.to)}${found.net ? `: ${f.money(found.net)}` : ""}`),
    h("p", {}, t(found.isOfThisLedger ? "bundleIsOurs" : "bundleIsNotOurs")),
    checkpoint && h("p", {}, t("yoursProves", found.provedByYours, found.events)),
    remarks(found.remarks),
  );
}

/** @type {Page} */
export async function proofPage(_, { viewer }) {
  /** @type {Field} */
  const file = { name: "file", label: "evidence", kind: "file", required: true };
  const limits = ["notTrue", "notLater", "notComplete", "notTheRegulator"].map((words) => h("li", {}, t(words)));
  return [
    inboxHeading("proof", viewer),
    card(t("verifyLedger"), hint(t("checkpointHelp")), sendingForm([CHECKPOINT], "verify", verified)),
    card(t("checkBundle"), hint(t("bundleHelp")), sendingForm([file, CHECKPOINT], "checkBundle", checked)),
    card(t("whatItDoesNotProve"), h("ul", {}, limits)),
  ];
}
