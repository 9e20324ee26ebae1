// A bill whose lines open to their grounds, and the same bill under other terms.

import { askPoint } from "../api.js";
import { priceListCodes } from "../clerk/prices.js";
import { plainly } from "../clerk/wording.js";
import { h } from "../dom.js";
import { EVENT, badge, eventLine } from "../events.js";
import * as f from "../format.js";
import { button, card, choice, empty, field, hint, lineName, problem, settings } from "../parts.js";
import { elsewhere, here, link, remember } from "../state.js";
import { t } from "../words.js";

const BILL = `bill(from: $from, to: $to, assume: $assume) { net notes(language: $language) lines {
  label(language: $language) from to quantity unit unitPrice amount estimated decision { number } clause
  working(language: $language) readings(language: $language) sources { ${EVENT} } } }`;
const NO_ASSUMPTION = { rate: null, phases: null, amps: null, rkType: null, rk: null, rkUnit: null, priceList: null };

function assumption({ rate, phases, amps, rkType, rk, rkUnit, priceList }) {
  if (!rate && !amps && !rk && !priceList) return null;
  return {
    priceList: priceList || null,
    rate: rate || null,
    breaker: amps ? { phases: Number(phases ?? 3), amps: Number(amps) } : null,
    rk: rk ? { type: rkType || null, [rkUnit === "A" ? "amps" : "kw"]: Number(rk) } : null,
  };
}

function line(each, index, given, ontoggle) {
  const part = (word, ...content) => [h("dt", {}, t(word)), h("dd", {}, content)];
  const decision = each.decision && link(elsewhere({ decision: each.decision.number }), each.decision.number);
  return h(
    "details.line",
    { open: given.open?.split(".").includes(String(index + 1)), ontoggle },
    h(
      "summary",
      {},
      h("span", {}, lineName(each, given), each.estimated && badge("late", t("estimated"))),
      h(
        "span.quiet.number",
        {},
        `${f.number(each.quantity, 3)} ${f.unit(each.unit)} × ${f.number(each.unitPrice, 7)} €`,
      ),
      h("span.number", {}, f.money(each.amount)),
    ),
    h(
      "dl",
      {},
      part("working", each.working),
      decision && part("clause", decision, `, ${plainly(each.clause)}`),
      each.readings.map((reading) => part("reading", reading)),
      part("sources", each.sources.map(eventLine)),
    ),
  );
}

function billed(bill, given) {
  const ontoggle = () => remember({ open: lines.flatMap((each, index) => (each.open ? [index + 1] : [])).join(".") });
  const lines = bill.lines.map((each, index) => line(each, index, given, ontoggle));
  return [
    lines.length ? [hint(t("lineHelp")), lines] : empty(t("noLines")),
    h("p.total", {}, h("span", {}, t("net")), h("span", {}, f.money(bill.net))),
    bill.notes.map(hint),
  ];
}

function whatIf(given, terms, lists) {
  const ownKind = terms.decision?.rates.find((rate) => rate.code === terms.rate)?.kind;
  const rates = (terms.decision?.rates ?? []).filter((rate) => rate.voltage === terms.voltage && rate.kind === ownKind);
  const count = (label, name) =>
    field(label, name, { type: "number", min: 1, value: given[name], placeholder: t("unchanged") });
  const same = (values) => values.map((value) => [value, value]);
  const types = ["TWELVE_MONTH", "THREE_MONTH", "MONTHLY"].map((type) => [type, t(type)]);
  return settings(
    { open: null },
    choice(t("rate"), "rate", [["", t("unchanged")], ...same(rates.map((rate) => rate.code))], given.rate),
    terms.voltage === "VN"
      ? [count("RK, kW", "rk"), choice(t("rkType"), "rkType", types, given.rkType ?? terms.rk?.type)]
      : [
          choice(
            t("breaker"),
            "phases",
            [
              ["3", "3×"],
              ["1", "1×"],
            ],
            given.phases,
          ),
          count("A", "amps"),
          terms.metering !== "C" && [count("RK", "rk"), choice(t("unit"), "rkUnit", same(["kW", "A"]), given.rkUnit)],
        ],
    lists.length > 0 && choice(t("priceList"), "priceList", [["", t("unchanged")], ...same(lists)], given.priceList),
    button(t("show"), { id: "assume" }),
    assumption(given) && link(here(NO_ASSUMPTION), t("clear")),
  );
}

export async function billTab(given, { network }) {
  const assume = assumption(given);
  const [shown, real, { termsBetween }, lists] = await Promise.all([
    askPoint(given, BILL, "$assume: Assumption", { assume }).then(({ bill }) => billed(bill, given), problem),
    assume && askPoint(given, "bill(from: $from, to: $to) { net }").catch(() => null),
    askPoint(
      given,
      "termsBetween(from: $from, to: $to) { terms { rate voltage metering rk { type } decision { rates { code voltage kind } } } }",
    ),
    priceListCodes(network),
  ]);
  return [
    card(assume && t("whatIf"), shown, real && h("p", {}, t("reallyWas", f.money(real.bill.net)))),
    termsBetween.length > 0 && card(t("whatIf"), whatIf(given, termsBetween.at(-1).terms, lists)),
  ];
}
