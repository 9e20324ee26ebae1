// @ts-check
// Many documents at once: for the accountant, or to be sent.

import { h } from "../dom.js";
import { asOptions, day, orNone, text, wordedOptions } from "../forms/fields.js";
import { sheetOf, valuesOf } from "../forms/sheet.js";
import { ask, download } from "../ledger/api.js";
import { actionButton, downloadButton, working } from "../ui/actions.js";
import { monthEnd, monthStart, today } from "../ui/days.js";
import { buttons, card, hint } from "../ui/layout.js";
import { place } from "../ui/page.js";
import { language, t } from "../words.js";
import { notingExport } from "./downloads.js";

/**
 * @import { Input } from "../forms/fields.js"
 * @import { Given } from "../ui/page.js"
 */

// The server's limit for one zip.
const MOST_IN_A_ZIP = 2000;

/** @type {(query: object, count: number, outlet: HTMLElement, kind?: string) => HTMLElement[]} */
export function zipButtons(query, count, outlet, kind) {
  const parts = Math.ceil(count / MOST_IN_A_ZIP);
  return Array.from({ length: parts }, (_, at) => {
    const [words, part] = parts > 1 ? [t("zipPart", at + 1, parts), at + 1] : [t("asZip"), null];
    return downloadButton(words, "export/documents.zip", { ...query, part, language: language() }, outlet, kind);
  });
}

/** @type {(chosen: Input, networks: string[]) => Promise<unknown>} */
async function offered(chosen, networks) {
  const { by, from, to, network } = chosen;
  if (!from || !to) return hint(t("chooseDays"));
  const days = by === "issue" ? { issuedFrom: from, issuedTo: to } : { endedFrom: from, endedTo: to };
  const count = (await ask("DocumentCount", { network, ...days })).invoices.totalCount;
  if (!count) return h("p.problem", {}, t(by === "issue" ? "noneIssuedThen" : "noneForThoseDays"));
  const outlet = h("div");
  /** @type {(words: string, ending: string, kind?: string) => HTMLElement} */
  function sheet(words, ending, kind) {
    async function save() {
      outlet.replaceChildren(working(t("preparing")));
      const notes = await Promise.all((network ? [network] : networks).map((each) => notingExport(each, chosen)));
      await download(`export/accounting.${ending}`, { ...chosen, language: language() });
      for (const note of notes) note();
    }
    return actionButton(t(words), outlet, save, kind);
  }
  return [
    h("p", {}, h("strong", {}, t("documentCount", count))),
    buttons(sheet("asWorkbook", "xlsx", "primary"), sheet("asCsv", "csv"), zipButtons(chosen, count, outlet)),
    outlet,
  ];
}

/**
 * An address with days and no `by` is of a release that knew only the day of issue.
 * @type {(given: Given, networks: string[]) => HTMLElement}
 */
export function exportCard({ network, from, to, by = from ? "issue" : "supply" }, networks) {
  const files = place();
  const sheet = sheetOf([
    text("by", {
      label: "whichDocuments",
      options: wordedOptions(["supply", "issue"], "by:"),
      value: by,
      look: "wide",
    }),
    day("from", { value: from ?? monthStart(today(), -1) }),
    day("to", { value: to ?? monthEnd(today(), -1) }),
    networks.length > 1 && text("network", { options: orNone(asOptions(networks), "allNetworks"), value: network }),
  ]);
  function oninput() {
    // The buttons must never be those of other days than the ones on screen.
    files.element.replaceChildren();
    files.show(offered(valuesOf(sheet.controls()), networks));
  }
  oninput();
  return card(
    t("forAccountant"),
    hint(t("forAccountantHelp")),
    h("div.fields", { oninput }, sheet.content),
    files.element,
  );
}
