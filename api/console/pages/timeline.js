// The events that bear on a bill, with both their times, and the bill after each.

import { allOfPoint, askInvoice, askPoint } from "../api.js";
import { h, nodes } from "../dom.js";
import { EVENT, aboutDays, badges, isDocument, isVoid, provenance, reason, title } from "../events.js";
import * as f from "../format.js";
import { TERMS, button, card, empty, hint, lineName, moved, problem, table, termsText } from "../parts.js";
import { here, link, remember } from "../state.js";
import { t } from "../words.js";

const STEPS = `{ event { ${EVENT} } terms { ${TERMS} } problem { code message } net moved
  bill { net lines { kind label(language: $language) from to amount } } lines { net after { kind from amount } } }`;

/** One scale for every row: the period and each time of recording, with a margin. */
function scaleFor(events, period) {
  const moments = [period.from, period.to, ...events.map((event) => event.recordedAt)].map((each) => +new Date(each));
  const [least, most] = [Math.min(...moments), Math.max(...moments) + f.DAY];
  const [first, last] = [least - (most - least) / 25, most + (most - least) / 25];
  return {
    first: least,
    last: most - f.DAY,
    at: (moment) => Math.min(Math.max((100 * (moment - first)) / (last - first), 0), 100),
  };
}

function bothTimes(event, scale) {
  const [from, to, recorded] = [
    +new Date(event.aboutFrom),
    +new Date(event.aboutTo) + f.DAY,
    +new Date(event.recordedAt),
  ].map(scale.at);
  const track = h(
    "span.track",
    { "aria-hidden": "true" },
    event.aboutFrom && h("span.about", { style: { left: `${from}%`, width: `${to - from}%` } }),
    h("span.recorded", { style: { left: `${recorded}%` } }),
  );
  return h("span.times", {}, track, h("span.quiet", {}, aboutDays(event)));
}

const described = (event, all, scale) => [
  h("span.told", {}, h("span", {}, title(event), badges(event, all)), reason(event), provenance(event)),
  bothTimes(event, scale),
];

const looks = (event) => (isVoid(event) ? ".void" : isDocument(event) ? ".document" : "");

function billAfter(step, period) {
  const change = (line) =>
    step.lines.find(
      ({ after }) => after?.kind === line.kind && after.from === line.from && after.amount === line.amount,
    );
  const rows = step.bill?.lines.map((line) => [
    lineName(line, period),
    change(line) && moved(change(line).net),
    f.money(line.amount),
  ]);
  const total = step.bill && [t("net"), Number(step.moved) ? moved(step.moved) : null, f.money(step.bill.net)];
  return [
    h("h2", {}, t("afterEvent", step.event.position)),
    step.terms && hint(termsText(step.terms)),
    step.problem && step.net !== null ? hint(step.problem.message) : step.problem ? problem(step.problem) : table([t("charge"), ">", ">€"], rows, total),
    h("p", {}, link(here({ asOf: step.event.position, tab: "bill", step: null }), t("openThen"))),
  ];
}

export async function timelineTab(given) {
  const ofInvoice = given.invoice && (await askInvoice(given, `point { id } replay ${STEPS}`));
  const { replay: steps } = ofInvoice || (await askPoint(given, `replay(from: $from, to: $to) ${STEPS}`));
  const history = ofInvoice && !ofInvoice.point ? [] : await allOfPoint(given.point, "history", EVENT);
  if (!steps.length) return empty(t("noSteps"));
  const events = steps.map((step) => step.event),
    scale = scaleFor(events, given);
  const others = history.filter((event) => !events.some((own) => own.position === event.position));
  const panel = h("div", { "aria-live": "polite" });
  let chosen;

  function choose(index, takeFocus = false) {
    chosen = Math.min(Math.max(index, 0), steps.length - 1);
    rows.forEach((row, at) => {
      row.setAttribute("aria-pressed", at === chosen);
      row.tabIndex = at === chosen ? 0 : -1;
    });
    panel.replaceChildren(...nodes(billAfter(steps[chosen], given)));
    if (takeFocus) rows[chosen].focus();
  }
  function step(index, takeFocus) {
    choose(index, takeFocus);
    remember({ step: steps[chosen].event.position });
  }
  function onkeydown(press) {
    const target = {
      ArrowDown: chosen + 1,
      ArrowRight: chosen + 1,
      ArrowUp: chosen - 1,
      ArrowLeft: chosen - 1,
      Home: 0,
      End: Infinity,
    }[press.key];
    if (target === undefined || press.altKey) return;
    press.preventDefault();
    step(target, true);
  }

  const rows = steps.map((each, index) =>
    h(
      `button.step${looks(each.event)}`,
      { type: "button", onclick: () => step(index) },
      described(each.event, events, scale),
      h(
        "span.result",
        {},
        each.net !== null ? f.money(each.net) : h("span.quiet", {}, t("noBill")),
        Number(each.moved) ? moved(each.moved) : null,
      ),
    ),
  );
  const named = steps.findIndex((each) => String(each.event.position) === given.step);
  const lastMove = steps.findLastIndex((each) => Number(each.moved));
  choose([named, lastMove, steps.length - 1].find((index) => index >= 0));

  const legend = h(
    "div.step.legend",
    {},
    h("span.quiet", {}, h("span.key.about"), t("about"), h("span.key.recorded"), t("recorded")),
    h("span.axis.quiet", {}, h("span", {}, f.month(scale.first)), h("span", {}, f.month(scale.last))),
    h("span.result.quiet", {}, t("bill")),
  );
  const rest = others.map((event) => h(`div.step${looks(event)}`, {}, described(event, history, scale)));
  const turn = (word, by) => button(t(word), { class: "second", onclick: () => step(chosen + by) });
  return h(
    "div.beside",
    {},
    card(
      null,
      hint(t("stepHelp")),
      legend,
      h("div", { onkeydown }, rows),
      rest.length > 0 && h("details", {}, h("summary", {}, t("otherEvents", rest.length)), rest),
    ),
    h("aside.card.follows", {}, h("div.buttons", {}, turn("earlier", -1), turn("later", 1)), panel),
  );
}
