// @ts-check
// The latest things that were recorded, each of which can be taken back as one.

import { h } from "../dom.js";
import { isDocument } from "../events.js";
import * as f from "../format.js";
import { ask } from "../ledger/api.js";
import { dialogButton } from "../ui/actions.js";
import { badge, card, empty, hint, remarks } from "../ui/layout.js";
import { part } from "../ui/page.js";
import { actionsColumn, paged, table } from "../ui/table.js";
import { plainly } from "../ui/wording.js";
import { t } from "../words.js";
import { recordForm } from "./checked.js";
import { text, ticked, whole } from "./fields.js";
import { note } from "./sheet.js";

/**
 * @import { EventFilter, RecordFields } from "../ledger/operations.js"
 * @import { Session } from "../ledger/session.js"
 */

const NEVER_TAKEN_BACK = /^(Request|Dispute|CustomerErased)/;

/** @param {RecordFields[]} events Those of one command that the page is about. */
function takingBack(events) {
  const standing = events.filter((each) => !each.retractedBy && !isDocument(each) && !NEVER_TAKEN_BACK.test(each.type));
  const [first] = standing;
  if (!first) return null;
  const count = Number(first.togetherTo) - Number(first.togetherFrom) + 1;
  const options = standing.map(
    (each) => /** @type {[string, string]} */ ([String(each.position), plainly(each.summary)]),
  );
  // A move also records its newcomer, who is at no point. More than that is a form or a file of several points.
  const isOwn = count <= events.length + 1;
  const form = () =>
    recordForm("retract", { position: first.position }, [
      note(
        remarks(
          standing.map((each) => each.summary),
          "told",
        ),
      ),
      note(hint(t("retractHelp"))),
      count > 1 && ticked("together", { text: t("allTogether", count), value: isOwn, look: "whole" }),
      standing.length > 1 &&
        whole("position", { label: "whichEvent", options, when: (input) => !input.together, look: "whole" }),
      text("reason", { required: true, look: "whole" }),
    ]);
  return dialogButton(t("retract"), form, "small");
}

/** @type {(events: RecordFields[], session: Session) => HTMLElement} */
function commandsTable(events, session) {
  /** @type {Map<unknown, RecordFields[]>} */
  const commands = new Map();
  for (const each of events) commands.set(each.togetherFrom, [each, ...(commands.get(each.togetherFrom) ?? [])]);
  /** @param {RecordFields} each */
  const line = (each) =>
    h(
      "p",
      {},
      h(`span.${each.retractedBy ? "struck" : ""}`, {}, plainly(each.summary)),
      each.retractedBy && badge("gone", t("takenBack")),
    );
  return table(
    [...commands.values()],
    [
      {
        label: t("recordedAt"),
        cell: ([first]) => first && [h("span.days", {}, f.time(first.recordedAt)), hint(first.actor)],
      },
      { label: t("what"), cell: (own) => [own.map(line), own[0]?.reason && h("q", {}, own[0].reason)] },
      session.mayRecord && actionsColumn(takingBack),
    ],
  );
}

/** @type {(filter: EventFilter, session: Session) => HTMLElement} */
export function latestRecords(filter, session) {
  const pageAfter = async (/** @type {string | null} */ after) =>
    (await ask("LatestRecords", { filter, after })).events;
  const list = part(pageAfter(null), (first) =>
    first.edges.length ? paged(first, pageAfter, (events) => commandsTable(events, session)) : empty(t("noneYet")),
  );
  return card(t("latestRecords"), list);
}
