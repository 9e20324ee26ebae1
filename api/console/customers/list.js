// @ts-check
// The tenants, by name.

import * as f from "../format.js";
import { text } from "../forms/fields.js";
import { addressForm } from "../forms/form.js";
import { ask } from "../ledger/api.js";
import { today } from "../ui/days.js";
import { badge, card, empty, heading, hint } from "../ui/layout.js";
import { linkButton, toCustomer, toPoint } from "../ui/links.js";
import { page } from "../ui/page.js";
import { dayColumn, paged, table, textColumn } from "../ui/table.js";
import { t } from "../words.js";

/**
 * @import { CustomerFields } from "../ledger/operations.js"
 * @import { Session } from "../ledger/session.js"
 */

const POINTS_NAMED = 4;

/** @param {{ to: string | null }} days */
export const hasNotEnded = ({ to }) => !to || to >= today();

/** @param {CustomerFields} customer */
export function standingOf({ tenancies }) {
  const last = tenancies
    .map((each) => each.to)
    .sort()
    .at(-1);
  if (!tenancies.length) return badge("plain", t("noPointYet"));
  return tenancies.some(hasNotEnded) ? badge("good", t("supplied")) : badge("plain", t("leftOn", f.day(last)));
}

/** @param {CustomerFields} customer */
function pointsOf({ tenancies }) {
  const points = [
    ...new Set((tenancies.some(hasNotEnded) ? tenancies.filter(hasNotEnded) : tenancies).map((each) => each.point)),
  ];
  const named = points.slice(0, POINTS_NAMED).map((point, at) => [at > 0 && ", ", toPoint(point)]);
  return [named, points.length > POINTS_NAMED && ` +${points.length - POINTS_NAMED}`];
}

/** @param {CustomerFields[]} customers */
const customerTable = (customers) =>
  table(customers, [
    textColumn(
      t("tenant"),
      (row) => row.party?.name ?? row.id,
      (row) => [toCustomer(row.id, row.party?.name), hint(row.party?.city ?? t("noDetails"))],
    ),
    textColumn(t("ico"), (row) => row.party?.ico),
    textColumn(t("points"), (row) => row.tenancies.at(-1)?.point, pointsOf),
    dayColumn(t("tenantSince"), (row) => row.tenancies[0]?.from ?? null),
    { label: t("state"), cell: standingOf, sort: (row) => Number(!row.tenancies.some(hasNotEnded)) },
  ]);

/**
 * With one network, its pages are a click away. With more, the clerk chooses one first.
 * @type {(networks: { id: string }[], session: Session, kind?: string) => unknown}
 */
export const addingTenants = ([only, another], session, kind = "primary") =>
  session.mayRecord &&
  linkButton(
    t("addTenants"),
    only && !another ? { network: only.id, tab: "tenants" } : { page: only ? "networks" : "setup" },
    kind,
  );

export const customersPage = page(
  async ({ q }) => {
    const pageAfter = async (/** @type {string | null} */ after) =>
      (await ask("Customers", { search: q, after })).customers;
    const [first, { networks }] = await Promise.all([pageAfter(null), ask("NetworkIds", {})]);
    return { first, pageAfter, networks };
  },
  ({ first, pageAfter, networks }, { q }, session) => [
    heading(t("tenants"), null, addingTenants(networks, session)),
    card(
      null,
      addressForm([text("q", { label: "nameOrIco", value: q, look: "wide" })], t("search")),
      first.edges.length ? paged(first, pageAfter, customerTable) : empty(t(q ? "noMatch" : "noTenants")),
    ),
  ],
);
