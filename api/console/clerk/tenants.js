// @ts-check
// Bringing a network's tenants in: from their spreadsheet, or one at a time.

import { upload } from "../api.js";
import { h } from "../dom.js";
import * as f from "../format.js";
import { acting, button, card, empty, field, hint } from "../parts.js";
import { elsewhere, go, link } from "../state.js";
import { t } from "../words.js";
import { POINT_COLUMNS, columnControls, withColumns } from "./columns.js";
import { connectionForm, priceListField } from "./connection.js";
import { monthStart, today } from "./days.js";
import { control, dayField, wordedOptions } from "./fields.js";
import { announce, buttons, downloadButton, firstRows, folded, mayRecord, remarks } from "./parts.js";
import { priceListCodes } from "./prices.js";

/**
 * @import { Field } from "./fields.js"
 * @import { Page } from "./parts.js"
 * @typedef {{ point: string, from: string, newEvents: number, summaries: string[] }} Row
 * @typedef {{ newEvents: number, understood: string[], doubts: string[], needsReason: boolean, points: Row[] }} Report
 */

/** @type {(report: Report, save: () => Promise<unknown>, outlet: HTMLElement) => unknown} */
function whatItWouldDo(report, save, outlet) {
  const rows = report.points.map((each) => [each.point, f.day(each.from), each.summaries.map(hint)]);
  const saving = button(t("saveTenants", rows.length), { class: "save", onclick: () => acting(outlet, outlet, save) });
  return h(
    "div.allowed",
    {},
    remarks(report.doubts),
    firstRows([t("point"), t("from"), ""], rows),
    folded("understood", remarks(report.understood, "quiet")),
    report.needsReason ? h("p.problem", {}, t("needsReason")) : report.newEvents ? buttons(saving) : hint(t("nothingNew")),
  );
}

/** @type {(network: string | undefined, lists: string[], then: () => void) => unknown} */
function fromSpreadsheet(network, lists, then) {
  const outlet = h("div", { "aria-live": "polite" });
  /** @type {Field[]} */
  const fields = [
    { name: "file", label: "tenantsFile", kind: "file", required: true },
    dayField("from", "billFrom", monthStart(today(), -1)),
    { name: "metering", label: "metering", options: wordedOptions(["C", "A", "B", "NONE"], "metering") },
    { name: "billing", label: "billing", options: wordedOptions(["MONTHLY", "QUARTERLY", "YEARLY"], "cycle") },
    ...(lists.length ? [priceListField(lists)] : []),
  ];
  /** @param {SubmitEvent} submitted */
  async function onsubmit(submitted) {
    submitted.preventDefault();
    const { file, ...chosen } = withColumns(Object.fromEntries(new FormData(asking)));
    const given = Object.fromEntries(Object.entries(chosen).filter(([, value]) => value));
    const options = { ...given, network, name: /** @type {File} */ (file).name, withDetails: true };
    async function save() {
      await upload(file, options, "import/points");
      announce(t("saved"));
      then();
    }
    const check = async () => whatItWouldDo(await upload(file, { ...options, dryRun: true }, "import/points"), save, outlet);
    await acting(asking, outlet, check);
    outlet.querySelector(".save")?.focus();
  }
  const more = [field(t("option:sheet"), "sheet"), columnControls(POINT_COLUMNS), field(t("reasonIfChanges"), "reason")];
  const asking = h(
    "form.record",
    // What was shown must never be recorded for other values.
    { onsubmit, oninput: () => outlet.querySelector(".allowed")?.remove() },
    fields.map(control),
    h("div.whole", {}, folded("moreOptions", h("div.record", {}, more))),
    buttons(button(t("check"))),
  );
  const template = downloadButton(t("downloadTemplate"), "export/tenants.xlsx", {}, outlet);
  return [hint(t("tenantsHelp")), buttons(template), asking, outlet];
}

/** @type {(network: string | undefined, then: () => void) => Promise<unknown>} */
export async function tenantForms(network, then) {
  const lists = await priceListCodes(network);
  return [fromSpreadsheet(network, lists, then), folded("addPoint", await connectionForm(network, null, then))];
}

/** @type {Page} */
export async function tenantsTab(given, { viewer }) {
  if (!mayRecord(given, viewer)) return empty(t("onlyNow"));
  const points = elsewhere({ page: "points" });
  return [
    h("p", {}, t("tenantsAreAtPoints"), " ", link(points, t("points"))),
    card(t("newPoints"), await tenantForms(given.network, () => go(points))),
  ];
}
