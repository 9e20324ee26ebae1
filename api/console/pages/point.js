// A point's heading, its period and its tabs.

import { allOfPoint, ask } from "../api.js";
import { accountTab } from "../clerk/account.js";
import { changesTab } from "../clerk/changes.js";
import { today } from "../clerk/days.js";
import { h } from "../dom.js";
import { TERMS, button, empty, field, problem, settings, termsText } from "../parts.js";
import { elsewhere, link, remember } from "../state.js";
import { t } from "../words.js";
import { adviceTab } from "./advice.js";
import { billTab } from "./bill.js";
import { compareTab } from "./compare.js";
import { customerName } from "./home.js";
import { invoicesTab } from "./invoices.js";
import { loadTab } from "./load.js";
import { timelineTab } from "./timeline.js";

const TABS = {
  timeline: timelineTab,
  bill: billTab,
  compare: compareTab,
  load: loadTab,
  invoices: invoicesTab,
  account: accountTab,
  changes: changesTab,
  advice: adviceTab,
};

/** The last invoice's days, else the last twelve months or less that have meter data, else the year of connection. */
async function likelyPeriod(point, supply) {
  const events = (await allOfPoint(point, "history", "type aboutFrom aboutTo retractedBy")).filter(
    (e) => !e.retractedBy,
  );
  const invoice = events.findLast((event) => ["InvoiceIssued", "NoteIssued"].includes(event.type));
  if (invoice) return { from: invoice.aboutFrom, to: invoice.aboutTo };
  const metered = events.filter((event) => /^(Usage|Reading|Profile)Recorded$/.test(event.type));
  const to =
    metered
      .map((event) => event.aboutTo)
      .sort()
      .at(-1) ??
    supply.to ??
    `${supply.from.slice(0, 4)}-12-31`;
  const newYear = `${to.slice(0, 4)}-01-01`;
  return { from: supply.from > newYear && supply.from <= to ? supply.from : newYear, to };
}

/** The invoice for these very days, if a late handover or move has left only some of them to its customer. */
async function dividedInvoice({ point, from, to }, supplies, viewer) {
  const touching = supplies.filter((each) => each.from <= to && (each.to ?? to) >= from);
  const isWhole = touching.some((each) => each.from <= from && (each.to ?? to) >= to);
  if (isWhole || (viewer.role !== "customer" && new Set(touching.map((each) => each.customer)).size < 2)) return null;
  const invoices = await allOfPoint(point, "invoices", "number kind customer from to");
  const invoice = invoices.findLast((each) => each.kind === "INVOICE" && each.from === from && each.to === to);
  const own = touching.filter((each) => each.customer === invoice?.customer);
  const days = own.length > 0 && { from: [from, own[0].from].sort()[1], to: [to, own.at(-1).to ?? to].sort()[0] };
  return invoice && { invoice: invoice.number, ...days };
}

export async function pointPage(given, session) {
  const { supplyPoint: point } = await ask(
    "$id: ID!",
    "supplyPoint(id: $id, asOf: $asOf) { network supplies { customer from to party { name } } }",
    { id: given.point },
  );
  if (!point?.supplies.length) return [h("h1", {}, given.point), empty(t("noSuchPoint", given.point))];
  if (!given.from || !given.to) {
    const period = await likelyPeriod(given.point, point.supplies.at(-1));
    remember(period);
    given = { ...given, ...period };
  }
  const divided = await dividedInvoice(given, point.supplies, session.viewer);
  if (divided) {
    remember(divided);
    given = { ...given, ...divided };
  }
  const { from, to } = given,
    name = Object.hasOwn(TABS, given.tab) ? given.tab : "timeline";
  const supply = point.supplies.findLast((each) => name === "changes" || each.from <= from) ?? point.supplies[0];
  const lastDay = name === "changes" ? (supply.to ?? [supply.from, today()].sort()[1]) : supply.to && supply.to < to ? supply.to : to;
  const [body, heading] = await Promise.all([
    TABS[name](given, { ...session, network: point.network }).catch((refusal) =>
      refusal.code ? problem(refusal) : Promise.reject(refusal),
    ),
    ask("$id: ID!, $on: Date!", `supplyPoint(id: $id, asOf: $asOf) { terms(on: $on) { ${TERMS} } }`, {
      id: given.point,
      on: lastDay,
    }).catch(() => null),
  ]);
  const terms = heading?.supplyPoint.terms;
  const tab = (key) =>
    h(
      "a",
      {
        id: `tab-${key}`,
        href: elsewhere({ point: given.point, tab: key, from, to, invoice: given.invoice }),
        "aria-current": key === name && "page",
      },
      t(key === "changes" && session.viewer.role === "customer" ? "askFor" : key),
    );
  return [
    h(
      "div.heading",
      {},
      h(
        "div",
        {},
        h("h1", {}, given.point, " ", h("span.subject", {}, customerName(supply))),
        h("p.quiet", {}, link(elsewhere({ network: point.network }), point.network), terms && ` · ${termsText(terms)}`),
      ),
      name !== "changes" && settings(
        { step: null, since: null, invoice: null },
        field(t("from"), "from", { type: "date", value: from, required: true }),
        field(t("to"), "to", { type: "date", value: to, required: true }),
        button(t("show"), { id: "show", class: "second" }),
      ),
    ),
    h("nav.tabs", {}, Object.keys(TABS).filter((key) => key !== "changes" || session.viewer.role !== "investigator").map(tab)),
    body,
  ];
}
