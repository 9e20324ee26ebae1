// @ts-check
// The events that bear on a bill, each with the days it is about and the time it became known, and the bill after it.

import { h, nodes } from "../dom.js";
import { aboutDays, badges, isDocument, isVoid, provenance, reason, title } from "../events.js";
import * as f from "../format.js";
import { allOf, ask, found } from "../ledger/api.js";
import { termsText } from "../points/terms.js";
import { elsewhere, link, remember } from "../state.js";
import { button } from "../ui/actions.js";
import { buttons, card, empty, folded, hint, moved } from "../ui/layout.js";
import { page } from "../ui/page.js";
import { problem } from "../ui/problem.js";
import { table } from "../ui/table.js";
import { t } from "../words.js";
import { billOf, lineName } from "./lines.js";

/**
 * @import { EventFields, StepFields } from "../ledger/operations.js"
 * @import { Given } from "../ui/page.js"
 * @typedef {{ first: number, last: number, percent: (moment: number) => number }} Scale
 */

const MARGIN = 1 / 25;

/**
 * One scale for every row. It holds the period and each time of recording.
 * @type {(events: EventFields[], given: Given) => Scale}
 */
function scaleFor(events, given) {
  const moments = [billOf(given).from, billOf(given).to, ...events.map((event) => event.recordedAt)].map(Date.parse);
  const [first, last] = [Math.min(...moments), Math.max(...moments)];
  const share = (/** @type {number} */ moment) =>
    ((moment - first) / (last + f.DAY - first) + MARGIN) / (1 + 2 * MARGIN);
  return { first, last, percent: (moment) => 100 * Math.min(Math.max(share(moment), 0), 1) };
}

/** @type {(event: EventFields, others: EventFields[], scale: Scale) => unknown} */
function described(event, others, { percent }) {
  const [from, to] = [percent(Date.parse(event.aboutFrom ?? "")), percent(Date.parse(event.aboutTo ?? "") + f.DAY)];
  const track = h(
    "span.track",
    { "aria-hidden": "true" },
    event.aboutFrom && h("span.about", { style: { left: `${from}%`, width: `${to - from}%` } }),
    h("span.recorded", { style: { left: `${percent(Date.parse(event.recordedAt))}%` } }),
  );
  return [
    h(
      "span.stacked",
      {},
      h("span", {}, title(event), badges(event, /** @type {any} */ (others))),
      reason(event),
      provenance(event),
    ),
    h("span.stacked", {}, track, h("span.quiet", {}, aboutDays(event))),
  ];
}

/** @param {EventFields} event */
const lookOf = (event) => (isVoid(event) ? "void" : isDocument(event) ? "document" : "");

/** @type {(step: StepFields, given: Given) => unknown} */
function billAfter({ event, terms, problem: refusal, net, bill, lines, moved: by }, given) {
  /** @param {{ kind: string, from: string, amount: string }} line */
  const changeOf = (line) =>
    lines.find(({ after }) => after?.kind === line.kind && after.from === line.from && after.amount === line.amount);
  /** @type {(net: string | null | undefined) => unknown} */
  const change = (net) => (net && Number(net) ? moved(net) : null);
  const shown =
    bill &&
    table(
      bill.lines,
      [
        { label: t("charge"), cell: (line) => lineName(line, given) },
        { label: t("difference"), kind: "number", cell: (line) => change(changeOf(line)?.net) },
        { label: "€", kind: "number", cell: (line) => f.money(line.amount) },
      ],
      { last: [t("net"), change(by), f.money(bill.net)] },
    );
  return [
    h("h2", {}, t("afterEvent", event.position)),
    terms && hint(termsText(terms)),
    shown ?? (net === null ? problem(refusal) : hint(refusal?.message)),
    h(
      "p",
      {},
      link(
        elsewhere({ ...billOf(given), id: null, point: given.point, tab: "bill", asOf: event.position }),
        t("openThen"),
      ),
    ),
  ];
}

/**
 * The steps as buttons, of which the arrow keys choose one, beside the bill after it.
 * @type {(steps: StepFields[], scale: Scale, given: Given) => [HTMLElement, HTMLElement]}
 */
function stepper(steps, scale, given) {
  const [panel, events] = [h("div", { "aria-live": "polite" }), steps.map((step) => step.event)];
  const preferred = [
    steps.findIndex(({ event }) => String(event.position) === given.step),
    steps.findLastIndex((step) => Number(step.moved)),
  ];
  let chosen = preferred.find((index) => index >= 0) ?? steps.length - 1;

  function show() {
    rows.forEach((row, at) => ([row.ariaPressed, row.tabIndex] = [String(at === chosen), at === chosen ? 0 : -1]));
    panel.replaceChildren(...nodes(billAfter(found(steps[chosen]), given)));
  }

  /** @param {number} index */
  function choose(index) {
    chosen = Math.min(Math.max(index, 0), steps.length - 1);
    show();
    remember({ step: events[chosen]?.position });
  }

  /** @param {KeyboardEvent} press */
  function onkeydown(press) {
    const by = { ArrowDown: 1, ArrowRight: 1, ArrowUp: -1, ArrowLeft: -1, Home: -Infinity, End: Infinity }[press.key];
    if (!by || press.altKey) return;
    press.preventDefault();
    choose(chosen + by);
    rows[chosen]?.focus();
  }

  const rows = steps.map(({ event, net, moved: by }, index) => {
    const result = h(
      "span.result",
      {},
      net === null ? h("span.quiet", {}, t("noBill")) : f.money(net),
      by && Number(by) ? moved(by) : null,
    );
    return button([described(event, events, scale), result], () => choose(index), `step ${lookOf(event)}`);
  });
  show();
  const turning = buttons(
    button(t("earlier"), () => choose(chosen - 1)),
    button(t("later"), () => choose(chosen + 1)),
  );
  return [h("div", { onkeydown }, rows), h("div.card.follows", {}, turning, panel)];
}

export const timelinePage = page(
  async (given) => {
    const { id } = billOf(given);
    const ofInvoice = given.invoice ? (await ask("InvoiceReplay", { number: given.invoice })).invoice : null;
    const steps = (ofInvoice ?? (await ask("PointReplay", billOf(given))).supplyPoint)?.replay ?? [];
    // A tenant who has lost all their days at the point still sees their invoice's steps.
    const none = { edges: [], pageInfo: { hasNextPage: false, endCursor: null } };
    return {
      steps,
      history: await allOf(async (after) => (await ask("History", { id, after })).supplyPoint?.history ?? none),
    };
  },
  ({ steps, history }, given) => {
    if (!steps.length) return empty(t("noSteps"));
    const scale = scaleFor(
      steps.map((step) => step.event),
      given,
    );
    const [list, panel] = stepper(steps, scale, given);
    const others = history.filter(({ position }) => !steps.some(({ event }) => event.position === position));
    const legend = h(
      "div.step.legend.quiet",
      {},
      h("span", {}, h("span.key.about"), t("about"), h("span.key.recorded"), t("recorded")),
      h("span.axis", {}, h("span", {}, f.month(scale.first)), h("span", {}, f.month(scale.last))),
      h("span.result", {}, t("bill")),
    );
    const rest = others.map((event) => h(`div.step.${lookOf(event)}`, {}, described(event, history, scale)));
    return h(
      "div.beside",
      {},
      card(null, hint(t("stepHelp")), legend, list, rest.length > 0 && folded(t("otherEvents", rest.length), rest)),
      panel,
    );
  },
);
