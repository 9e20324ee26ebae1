// What other terms would have cost.

import { askPoint } from "../api.js";
import { h } from "../dom.js";
import * as f from "../format.js";
import { card, empty, hint, table } from "../parts.js";
import { here, link } from "../state.js";
import { t } from "../words.js";

const REVIEW = `review(from: $from, to: $to) { net exceedanceCost powerFactorCost reactiveSupplyCost
  options { kind rate net saving earliest schedule { from to rk { type kw amps } } } }`;

function terms({ kind, rate, schedule }) {
  if (kind === "RATE") return link(here({ tab: "bill", rate }), `${t("rate")} ${rate}`);
  const [{ rk }] = schedule;
  if (kind === "CONSTANT_RK") {
    return link(
      here({ tab: "bill", rk: rk.kw ?? rk.amps, rkType: rk.type, rkUnit: rk.amps && "A" }),
      t(kind, f.rk(rk)),
    );
  }
  const steps = schedule.map((step) =>
    h("li", {}, `${step.rk ? f.rk(step.rk) : "MRK"} ${t("since", f.day(step.from))}`),
  );
  return [t(kind), h("ul.quiet", {}, steps)];
}

export async function adviceTab(given) {
  const { review } = await askPoint(given, REVIEW);
  const figures = ["net", "exceedanceCost", "powerFactorCost", "reactiveSupplyCost"].filter((name) =>
    Number(review[name]),
  );
  const rows = review.options.map((option) => [
    terms(option),
    f.money(option.net),
    h(`span${option.saving > 0 ? ".moved.down" : ".quiet"}`, {}, f.money(option.saving)),
    option.earliest ? f.day(option.earliest) : "–",
  ]);
  return [
    h(
      "div.figures-row",
      {},
      figures.map((name) => h("div.card", {}, hint(t(name)), h("p.large", {}, f.money(review[name])))),
    ),
    card(
      null,
      hint(t("hindsight")),
      rows.length
        ? table([t("terms"), ...["net", "saving", "earliest"].map((word) => `>${t(word)}`)], rows)
        : empty(t("noOptions")),
    ),
  ];
}
