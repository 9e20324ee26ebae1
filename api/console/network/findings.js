// @ts-check
// What a clerk should look at, with what can be recorded to settle it.

import { refunding } from "../customers/advances.js";
import { h } from "../dom.js";
import { recordForm } from "../forms/checked.js";
import { text, ticked } from "../forms/fields.js";
import { dialogButton } from "../ui/actions.js";
import { hint } from "../ui/layout.js";
import { toPoint } from "../ui/links.js";
import { actionsColumn, periodColumn, table, textColumn } from "../ui/table.js";
import { plainly } from "../ui/wording.js";
import { t } from "../words.js";

/**
 * @import { FindingFields } from "../ledger/operations.js"
 * @import { Session } from "../ledger/session.js"
 */

const SHOWN_AT_FIRST = 20;

/** @param {FindingFields} finding */
function remedy({ kind, point, from, to, sources: [source] }) {
  const confirming = () =>
    recordForm("confirmUsage", { point, from, to }, [
      text("reason", { label: "whyRight", required: true, look: "whole" }),
    ]);
  if (kind === "IMPLAUSIBLE_USE") return dialogButton(t("isRight"), confirming, "small");
  if (kind === "IMPORT_DOUBTED" && source) {
    const items = () => [ticked("remember", { label: "rememberLayout", look: "whole" })];
    return dialogButton(
      t("importChecked"),
      () => recordForm("confirmImport", { position: source.position }, items()),
      "small",
    );
  }
  return kind === "ADVANCE_LEFT_OVER" && source && refunding(source.position);
}

/** @param {FindingFields} finding */
const told = ({ kind, message, decision, clause }) => [
  h("strong", {}, t(kind)),
  hint(plainly(clause ? `${message} (${decision}, ${clause})` : message)),
];

/** @type {(findings: FindingFields[], session: Session) => HTMLElement} */
export const findingTable = (findings, { mayRecord }) =>
  table(
    findings,
    [
      textColumn(
        t("point"),
        (row) => row.point,
        (row) => [toPoint(row.point), hint(row.customerName)],
      ),
      textColumn(t("finding"), (row) => t(row.kind), told),
      periodColumn(),
      mayRecord && actionsColumn(remedy),
    ],
    { shown: SHOWN_AT_FIRST },
  );
