// @ts-check
// A point's heading. For the tabs that are about a bill, it also settles and shows the bill's days.

import { hasNotEnded } from "../customers/list.js";
import * as f from "../format.js";
import { day } from "../forms/fields.js";
import { addressForm } from "../forms/form.js";
import { ask, found, nodesOf } from "../ledger/api.js";
import { moveButtons } from "../moves/buttons.js";
import { dayAfter } from "../ui/days.js";
import { heading } from "../ui/layout.js";
import { toCustomer, toNetwork } from "../ui/links.js";
import { page } from "../ui/page.js";
import { t } from "../words.js";
import { termsText } from "./terms.js";

/**
 * @import { Session } from "../ledger/session.js"
 * @typedef {NonNullable<import("../ledger/operations.js").PointFrame["supplyPoint"]>} Point
 * @typedef {{ from: string, to: string, invoice?: string }} Days
 */

const WITHOUT_DAYS = ["changes", "meter", "account", "invoices"];

/** @type {(one: string, other: string) => [string, string]} */
const inOrder = (one, other) => (one < other ? [one, other] : [other, one]);

/**
 * The last invoice's days; else the year's days that have meter data; else the year in which supply began.
 * @type {(point: Point, supply: Point["supplies"][number]) => Days}
 */
function likelyDays({ invoices, dataUntil }, supply) {
  const invoice = nodesOf(invoices).find((each) => each.kind !== "ADVANCE");
  if (invoice) return { from: invoice.from, to: invoice.to };
  const to = dataUntil ?? supply.to ?? `${supply.from.slice(0, 4)}-12-31`;
  const newYear = `${to.slice(0, 4)}-01-01`;
  return { from: supply.from > newYear && supply.from <= to ? supply.from : newYear, to };
}

/**
 * If a late handover or move has left only some of an invoice's days to its customer: those, with that invoice.
 * @type {(point: Point, days: Days, session: Session) => Days}
 */
function undivided({ supplies, invoices }, { from, to }, session) {
  const touching = supplies.filter((each) => each.from <= to && (each.to ?? to) >= from);
  const isWhole = touching.some((each) => each.from <= from && (each.to ?? to) >= to);
  const isDivided = !isWhole && (session.isCustomer || new Set(touching.map((each) => each.customer)).size > 1);
  const invoice =
    isDivided && nodesOf(invoices).find((each) => each.kind === "INVOICE" && each.from === from && each.to === to);
  if (!invoice) return { from, to };
  const own = touching.filter((each) => each.customer === invoice.customer);
  return {
    invoice: invoice.number,
    from: inOrder(from, own[0]?.from ?? from)[1],
    to: inOrder(to, own.at(-1)?.to ?? to)[0],
  };
}

export const pointFrame = page(
  async ({ point: id = "", tab = "", from, to }, session) => {
    const point = found((await ask("PointFrame", { id })).supplyPoint, t("noSuchPoint", id));
    const last = found(point.supplies.at(-1), t("noSuchPoint", id));
    if (WITHOUT_DAYS.includes(tab)) return { id, point, supply: last };
    const days = undivided(point, from && to ? { from, to } : likelyDays(point, last), session);
    const supply = point.supplies.findLast((each) => each.from <= days.from) ?? point.supplies[0] ?? last;
    // Days that cannot be read are refused by the tab, below the form that mends them.
    const answer = await ask("TermsOn", { id, on: inOrder(supply.to ?? days.to, days.to)[0] }).catch(() => null);
    return { id, point, supply, days, terms: answer?.supplyPoint?.terms };
  },
  ({ id, point, supply, days, terms }, _, session) => {
    const tenant =
      !days && !hasNotEnded(supply)
        ? t("vacantSince", f.day(dayAfter(String(supply.to))))
        : toCustomer(supply.customer, supply.party?.name, session);
    const fields = days && [
      day("from", { value: days.from, required: true }),
      day("to", { value: days.to, required: true }),
    ];
    return heading(
      id,
      [tenant, " · ", toNetwork(point.network), terms && ` · ${termsText(terms)}`],
      fields
        ? addressForm(fields, t("show"), { step: null, since: null, invoice: null })
        : session.mayRecord && moveButtons(id, !supply.to),
    );
  },
  ({ days }) => days ?? {},
);
