// @ts-check
// Bringing a network's tenants in: from their spreadsheet, or one at a time.

import { h } from "../dom.js";
import { day, file, text } from "../forms/fields.js";
import { columnFields, uploadForm } from "../forms/upload.js";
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

/** @typedef {import("../forms/upload.js").Report & { points: { point: string, from: string, summaries: string[] }[] }} Report */

const COLUMNS = [
  ...[
    "ignore",
    "id",
    "customer",
    "name",
    "address",
    "street",
    "postcode",
    "city",
    "ico",
    "dic",
    "ic-dph",
    "email",
    "from",
    "rate",
  ],
  ...["breaker", "metering", "meter", "multiplier", "dial", "dial-vt", "dial-nt", "supplier", "price-list"],
];

/** @param {Report} report */
const listed = ({ points }) =>
  table(points, [
    textColumn(t("point"), (row) => row.point),
    dayColumn(t("from"), (row) => row.from),
    {
      label: t("tenant"),
      cell: ({ summaries: [first, ...others] }) => [first, others.map((each) => hint(withDays(each)))],
    },
  ]);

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
    ],
    rare: [text("sheet", { label: "option:sheet" }), ...columnFields(COLUMNS)],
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
