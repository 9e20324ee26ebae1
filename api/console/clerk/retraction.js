// @ts-check
// Taking back an event that should never have been recorded.

import { isDocument } from "../events.js";
import { hint } from "../parts.js";
import { t } from "../words.js";
import { recordForm } from "./forms.js";
import { folded } from "./parts.js";
import { nodesOf } from "./requests.js";
import { plainly } from "./wording.js";

/**
 * A form that offers the events of a filter, the newest first.
 * @type {(filter: object) => Promise<unknown>}
 */
export async function retracting(filter) {
  const connection = "events(filter: $filter, first: 500, after: $after)";
  const fields = "position type retractedBy summary(language: $language)";
  /** @type {[string, string][]} */
  const options = [];
  for await (const event of nodesOf("$filter: EventFilter", connection, fields, { filter })) {
    if (!event.retractedBy && !isDocument(event)) {
      options.unshift([String(event.position), `${event.position}: ${plainly(event.summary)}`]);
    }
  }
  const form = recordForm("retract", {}, [
    { name: "position", label: "whichEvent", kind: "whole", options: [["", "–"], ...options], required: true },
    { name: "reason", label: "reason", required: true },
  ]);
  return folded("retract", [hint(t("retractHelp")), form]);
}
