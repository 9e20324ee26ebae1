// @ts-check
// What a point pays beside distribution, how often it is invoiced, and its advances.

import { advancesCard } from "../customers/advances.js";
import { recordForm } from "../forms/checked.js";
import { text, ticked } from "../forms/fields.js";
import { dialogButton } from "../ui/actions.js";
import { dayBefore } from "../ui/days.js";
import { cardWith } from "../ui/layout.js";
import { page } from "../ui/page.js";
import { periodColumn, table } from "../ui/table.js";
import { t } from "../words.js";
import { FROM } from "./changes.js";
import { cycles, priceListField } from "./fields.js";
import { loadPoint } from "./overview.js";
import { leviesText } from "./terms.js";

/**
 * @import { TermsFields } from "../ledger/operations.js"
 * @import { Offer } from "../network/offer.js"
 */

const LAST_DAY = "2199-12-31";

/** @param {{ from: string, to: string, terms: TermsFields }[]} spells */
function termsTable(spells) {
  /** @type {{ from: string, to: string | null, cells: string[] }[]} */
  const rows = [];
  for (const { from, to, terms } of spells) {
    const cells = [terms.priceList ?? t("elsewhere"), leviesText(terms) || t("ordinary"), t(`cycle${terms.billing}`)];
    const [last, end] = [rows.at(-1), to === LAST_DAY ? null : to];
    if (last && String(last.cells) === String(cells) && last.to === dayBefore(from)) last.to = end;
    else rows.push({ from, to: end, cells });
  }
  const own = ["priceList", "levies", "billing"].map((words, at) => ({
    label: t(words),
    cell: (/** @type {{ cells: string[] }} */ row) => row.cells[at],
  }));
  return table(rows.reverse(), [periodColumn(), ...own]);
}

/** @type {(point: string, terms: TermsFields, offer: Offer) => unknown} */
function changes(point, terms, offer) {
  const list = priceListField(offer, terms.priceList);
  const levy = [
    text("code", { label: "levy", options: offer.levies.map(({ code, name }) => [code, name]) }),
    text("group", { label: "groupIfAny" }),
    ticked("exempt", { label: "isExempt" }),
  ];
  return [
    list &&
      dialogButton(
        t("changePriceList"),
        () => recordForm("assignPriceList", { point }, [FROM, { ...list, name: "code", label: "priceList" }]),
        "small",
      ),
    offer.levies.length > 0 &&
      dialogButton(t("changeLevy"), () => recordForm("assignLevy", { point }, [FROM, ...levy]), "small"),
    dialogButton(
      t("changeBilling"),
      () =>
        recordForm("changeConnection", { point }, [FROM, text("billing", { options: cycles(), value: terms.billing })]),
      "small",
    ),
  ];
}

export const accountPage = page(loadPoint, ({ id, terms, termsBetween, supplies, advances, offer }, _, session) => [
  cardWith(t("supplyTerms"), session.mayRecord && changes(id, terms, offer), termsTable(termsBetween)),
  advancesCard(
    advances,
    supplies.map((each) => ({ ...each, point: id, name: each.party?.name ?? each.customer })),
    session,
  ),
]);
