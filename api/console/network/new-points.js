// @ts-check
// Bringing a network's tenants in: from their spreadsheet, or one at a time.

import { h } from "../dom.js";
import { day, file, text } from "../forms/fields.js";
import { listOfPoints } from "../forms/table-settings.js";
import { uploadForm } from "../forms/upload.js";
import { cycles, meterings, priceListField } from "../points/fields.js";
import { elsewhere, go } from "../state.js";
import { downloadButton } from "../ui/actions.js";
import { monthStart, today } from "../ui/days.js";
import { buttons, card, hint, remarks } from "../ui/layout.js";
import { linkButton } from "../ui/links.js";
import { page } from "../ui/page.js";
import { dayColumn, table, textColumn } from "../ui/table.js";
import { withDays } from "../ui/wording.js";
import { t } from "../words.js";
import { loadOffer } from "./offer.js";

/**
 * @typedef {{ point: string, label: string, before: string | null, after: string | null, isOffered: boolean }} Difference
 * @typedef {import("../forms/upload.js").Report & { differences: Difference[],
 *   points: { point: string, from: string, newEvents: number, summaries: string[] }[] }} Report
 */

/** @param {Report} report */
function listed({ points, differences }) {
  const changed = new Set(differences.map((each) => each.point));
  const added = points.filter((each) => each.newEvents && !changed.has(each.point));
  const changes = table(differences, [
    textColumn(t("point"), (row) => row.point),
    textColumn(
      t("whatDiffers"),
      (row) => row.label,
      (row) => [row.label, !row.isOffered && hint(t("notByAList"))],
    ),
    { label: t("onRecord"), cell: (row) => h("span.old", {}, row.before ?? "–") },
    { label: t("inTheList"), cell: (row) => h("strong", {}, row.after ?? "–") },
  ]);
  const news = table(added, [
    textColumn(t("point"), (row) => row.point),
    dayColumn(t("from"), (row) => row.from),
    {
      label: t("tenant"),
      cell: ({ summaries: [first, ...others] }) => [first, others.map((each) => hint(withDays(each)))],
    },
  ]);
  const same = points.length - added.length - changed.size;
  return [
    differences.length > 0 && [h("h4", {}, t("listDiffers")), h("div.changes", {}, changes)],
    added.length > 0 && [added.length < points.length && h("h4", {}, t("listAdds")), news],
    same > 0 && hint(t("listUnchanged", same)),
  ];
}

/** @type {(network: string, offer: import("./offer.js").Offer, then: () => void) => unknown} */
export function tenantForms(network, offer, then) {
  const outlet = h("div");
  const form = uploadForm({
    path: "import/points",
    fixed: { network, withDetails: true },
    items: [
      file("file", { label: "tenantsFile", required: true, look: "whole" }),
      day("from", { label: "billFrom", required: true, value: monthStart(today(), -1) }),
      text("metering", { options: meterings() }),
      text("billing", { options: cycles() }),
      priceListField(offer, offer.priceLists[0]?.code),
      day("changesFrom", { label: "option:changes-from", askedAfter: "CONFLICT" }),
    ],
    subject: listOfPoints(),
    lacks: (/** @type {Report} */ { differences }, { changesFrom }) =>
      !changesFrom && differences.some((each) => each.isOffered) && ["changesFrom", "needsChangesDay"],
    show: listed,
    then,
  });
  return [
    hint(t("tenantsHelp")),
    buttons(
      downloadButton(t("downloadTemplate"), "export/tenants.xlsx", {}, outlet),
      linkButton(t("addPoint"), { network, move: "in" }),
    ),
    outlet,
    !offer.priceLists.length && remarks([t("noListToAssign")]),
    form,
  ];
}

export const newPointsPage = page(
  ({ network = "" }) => loadOffer(network),
  (offer, { network = "" }) =>
    card(
      null,
      tenantForms(network, offer, () => go(elsewhere({ page: "customers" }))),
    ),
);
