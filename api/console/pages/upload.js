// A meter file: first what it would do, then the real thing.

import { upload } from "../api.js";
import { METER_COLUMNS, columnControls, withColumns } from "../clerk/columns.js";
import { wordedOptions } from "../clerk/fields.js";
import { folded } from "../clerk/parts.js";
import { plainly } from "../clerk/wording.js";
import { h } from "../dom.js";
import * as f from "../format.js";
import { acting, button, card, choice, empty, field, form, hint, problem, table } from "../parts.js";
import { elsewhere, link, pointLink } from "../state.js";
import { t } from "../words.js";

const remarks = (kind, texts) =>
  texts.length > 0 &&
  h(
    `ul.${kind}`,
    {},
    texts.map((text) => h("li", {}, plainly(text))),
  );
const outcome = ({ net, error }) => (net == null ? h("span.quiet", {}, t(error)) : f.money(net));

const points = (report) =>
  table(
    [t("point"), t("period"), ">kWh", ...(report.points.some((each) => each.channels.length) ? [">max. kW", `>${t("gap")}`] : [">", ">"])],
    report.points.map((each) => [
      pointLink(each.point, each, "load"),
      f.days(each.from, each.to),
      ...[each.kwh, each.peakKw, each.channels.length ? Math.max(each.missing, ...Object.values(each.gaps)) : null].map(
        (value) => value != null && f.number(value, 3),
      ),
    ]),
  );

function preview(report, confirm) {
  const bills = report.movedBills.map((each) => [
    pointLink(each.point, each),
    [f.days(each.from, each.to), each.invoice && hint(each.invoice)],
    outcome(each.before),
    outcome(each.after),
  ]);
  return [
    card(
      t("understood"),
      remarks("quiet", report.understood),
      remarks("problem", report.doubts),
      points(report),
    ),
    card(
      t("wouldMove"),
      bills.length
        ? table([t("point"), t("period"), `>${t("before")}`, `>${t("after")}`], bills)
        : empty(t("noneMove")),
      report.needsReason
        ? h("p.problem", {}, t("needsReason"))
        : report.newEvents
          ? button(t("confirm"), { onclick: confirm })
          : hint(t("nothingNew")),
    ),
  ];
}

export function uploadPage(given, { viewer }) {
  if (viewer.role !== "operator") return problem({ code: "FORBIDDEN" });
  if (given.asOf) return [h("h1", {}, t("uploadTitle")), empty(t("uploadNow"))];
  const outlet = h("div", { "aria-live": "polite" });

  function check({ file, measured, ...chosen }, sent) {
    const values = { ...withColumns(chosen), status: measured && `measured=${measured}` };
    const options = { name: file.name, ...Object.fromEntries(Object.entries(values).filter(([, value]) => value)) };
    const confirm = () =>
      acting(outlet, outlet, async () => {
        const report = await upload(file, options);
        return card(t("done", report.newEvents), h("p", {}, link(elsewhere({}), t("leftToDo"))), points(report));
      });
    return acting(sent, outlet, async () => preview(await upload(file, { ...options, dryRun: true }), confirm));
  }

  const unless = ["", t("asInFile")];
  const asking = form(
    check,
    field(t("file"), "file", { type: "file", required: true }),
    choice(t("option:values"), "values", [unless, ...wordedOptions(["dials", "use"], "name:")]),
    field(t("reasonIfChanges"), "reason", { class: "wide" }),
    button(t("check")),
    folded(
      "moreOptions",
      h(
        "div.record",
        {},
        field(t("pointIfNone"), "point"),
        choice(t("unit"), "unit", [unless, ["kW", "kW"], ["kWh", "kWh"], ["MW", "MW"], ["MWh", "MWh"]]),
        choice(t("stamp"), "stamp", [unless, ["start", t("start")], ["end", t("end")]]),
        field(t("multiplier"), "multiplier", { inputmode: "decimal" }),
        choice(t("negative"), "negative", [unless, ...wordedOptions(["offtake", "export", "capacitive"], "name:")]),
        choice(t("titles"), "titles", [unless, ["ignore", t("ignoreTitles")]]),
        field(t("measuredStatus"), "measured"),
        choice(t("option:channel"), "channel", [unless, ...wordedOptions(["active", "export", "inductive", "capacitive"], "name:")]),
        choice(t("option:decimal"), "decimal", [unless, ["comma", "1,5"], ["point", "1.5"]]),
        choice(t("option:dates"), "dates", [unless, ...wordedOptions(["day-first", "month-first"], "name:")]),
        field(t("option:time-zone"), "timeZone"),
        field(t("option:sheet"), "sheet"),
        columnControls(METER_COLUMNS),
      ),
    ),
  );
  // What was shown must never be confirmed for other values.
  asking.addEventListener("input", () => outlet.replaceChildren());
  return [h("h1", {}, t("uploadTitle")), card(null, hint(t("uploadHelp")), asking), outlet];
}
