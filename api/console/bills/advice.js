// @ts-check
// What other terms would have cost.

import { h } from "../dom.js";
import * as f from "../format.js";
import { ask, found } from "../ledger/api.js";
import { here, link } from "../state.js";
import { card, empty, figures, hint, remarks } from "../ui/layout.js";
import { page } from "../ui/page.js";
import { dayColumn, numberColumn, table } from "../ui/table.js";
import { t } from "../words.js";
import { billOf } from "./lines.js";

/** @typedef {NonNullable<NonNullable<import("../ledger/operations.js").Advice["supplyPoint"]>["review"]>} Review */

const COSTS = /** @type {const} */ (["net", "exceedanceCost", "powerFactorCost", "reactiveSupplyCost"]);

/**
 * One that the bill can assume links to that bill.
 * @param {Review["options"][number]} option
 */
function named({ kind, rate, schedule }) {
  const rk = schedule[0]?.rk;
  if (kind === "RATE") return link(here({ tab: "bill", rate }), `${t("rate")} ${rate}`);
  if (kind === "CONSTANT_RK" && rk)
    return link(
      here({ tab: "bill", rk: rk.kw ?? rk.amps, rkType: rk.type, rkUnit: rk.amps && "A" }),
      t(kind, f.rk(rk)),
    );
  return [
    t(kind),
    remarks(
      schedule.map((step) => `${step.rk ? f.rk(step.rk) : "MRK"} ${t("since", f.day(step.from))}`),
      "quiet",
    ),
  ];
}

export const advicePage = page(
  async (given) => found((await ask("Advice", billOf(given))).supplyPoint?.review),
  (review) => {
    const options = table(review.options, [
      { label: t("terms"), cell: named },
      numberColumn(t("net"), (row) => row.net, f.money),
      numberColumn(
        t("saving"),
        (row) => row.saving,
        (saving) => h(Number(saving) > 0 ? "span.moved.down" : "span.quiet", {}, f.money(saving)),
      ),
      dayColumn(t("earliest"), (row) => row.earliest),
    ]);
    return [
      figures(
        ...COSTS.filter((name) => Number(review[name])).map(
          (name) => /** @type {[string, string]} */ ([t(name), f.money(review[name])]),
        ),
      ),
      card(null, hint(t("hindsight")), review.options.length ? options : empty(t("noOptions"))),
    ];
  },
);
