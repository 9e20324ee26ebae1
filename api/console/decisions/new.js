// @ts-check
// Recording a decision: from its paper, from a file, or one that ships with the product.

import { h } from "../dom.js";
import { checkedForm } from "../forms/checked.js";
import { control } from "../forms/control.js";
import { restore } from "../forms/drafts.js";
import { asOptions, day, file, hidden, orNone, text, ticked, wordedOptions } from "../forms/fields.js";
import { markAtFault, note, sheetOf, valuesOf } from "../forms/sheet.js";
import { ask, found, upload } from "../ledger/api.js";
import { elsewhere, go, here, link } from "../state.js";
import { button, dialogButton } from "../ui/actions.js";
import { buttons, card, hint, remarks } from "../ui/layout.js";
import { page } from "../ui/page.js";
import { t } from "../words.js";
import { DECREE, RATE_TYPES, asToml } from "./file.js";
import { decreeGroup, newRate, rateLike, sharedLike } from "./prices.js";

/**
 * @import { Plan } from "../forms/checked.js"
 * @import { Control } from "../forms/control.js"
 * @import { Given } from "../ui/page.js"
 * @import { Setting } from "./file.js"
 * @import { Earlier, Group, Typed } from "./prices.js"
 * @typedef {Awaited<ReturnType<typeof loadDecisionBase>>} Base
 */

const PAPER = file("paper", { look: "wide" });

/**
 * What a new decision starts from: the decree, or one of its network's decisions, which it may correct.
 * @param {Given} given
 */
export async function loadDecisionBase({ network, corrects, like = corrects }) {
  const known = network ? (await ask("Network", { id: network })).network : null;
  const numbers = known?.decisions.map((each) => each.number).reverse() ?? [];
  const base = [...numbers, DECREE].find((each) => each === like) ?? numbers[0] ?? DECREE;
  const number = base === DECREE ? numbers[0] : base;
  const earlier = number ? (await ask("Decision", { number })).decision : null;
  return { network: known?.id, numbers, base, earlier, corrected: corrects && corrects === base ? earlier : null };
}

/**
 * Checks a decision's file, and its prices against the paper if there is one.
 * @type {(toml: string, paperFile: File | undefined, controls?: Control[], prices?: Typed[]) => Promise<Plan>}
 */
async function checkedFile(toml, paperFile, controls = [], prices = []) {
  const paper = paperFile && (await upload("import/paper", paperFile)).text;
  const { mistakes, unprinted, warnings, borrowed } = (await ask("CheckDecision", { toml, paper })).checkDecision;
  const byKey = new Map(prices.map((each) => [each.key.join("."), each]));
  /** @param {{ key: string, text: string }} remark */
  function said({ key, text }) {
    const [price, field] = [byKey.get(key), controls.find((each) => each.field.name === key)?.field];
    const rate = key.split(".rates.")[1]?.split(".")[0] ?? "";
    const label = price && (price.label.includes(rate) ? price.label : `${rate}, ${price.label}`);
    const place = label ?? (field ? t(field.label ?? field.name) : prices.length ? rate : key);
    return `${place}${place && ": "}${price && !price.text ? t("fillIn") : text}`;
  }
  // A first decision is meant to start a network.
  const doubts = [...unprinted, ...warnings.filter(({ key }) => key !== "network" || !controls.length)];
  markAtFault(
    controls,
    [...mistakes, ...doubts].map(({ key }) => byKey.get(key)?.name ?? key),
  );
  if (mistakes.length)
    return { entries: [], told: h("div.problem", { role: "alert" }, remarks(mistakes.map(said), "told")) };
  const told = [
    remarks(doubts.map(said)),
    !unprinted.length && h("p", {}, t(paper ? "paperAgrees" : "noPaper")),
    borrowed[0] && hint(t("borrowedRules", borrowed[0].text.split(" ")[1])),
  ];
  return { entries: [{ recordDecision: { toml } }], isDoubtful: doubts.length > 0, told };
}

/**
 * The rates on the form. Their list is a hidden field, so that it is kept with what is typed into them.
 * @param {Earlier | null} like
 */
function rateGroups(like) {
  const list = control(hidden("rates", { value: like?.rates.map((_, at) => `like-${at}`).join(" ") ?? "oneBand-0" }));
  const ids = () => list.input.value.split(" ").filter(Boolean);
  const [element, made] = [h("div.whole"), /** @type {Map<string, Group>} */ (new Map())];
  /** @param {string} id */
  function make(id) {
    const [type = "", at] = id.split("-");
    const [earlier, remove] = [
      type === "like" && like?.rates[Number(at)],
      () =>
        list.set(
          ids()
            .filter((each) => each !== id)
            .join(" "),
        ),
    ];
    return like && earlier ? rateLike(like, earlier, remove) : newRate(id, type, like?.parts[0] ?? "A", remove);
  }
  const groups = () => ids().map((id) => made.get(id) ?? found(made.set(id, make(id)).get(id)));
  function update() {
    const wanted = groups().map((group) => group.element);
    if (wanted.length !== element.children.length || wanted.some((each) => each.parentNode !== element))
      element.replaceChildren(...wanted);
  }
  const type = control(
    text("rateType", { label: "anotherRate", options: wordedOptions(Object.keys(RATE_TYPES), "rate:") }),
  );
  function add() {
    list.set([...ids(), `${type.value()}-${Date.now()}`].join(" "));
    groups().at(-1)?.controls[0]?.input.focus();
  }
  return {
    list,
    groups,
    update,
    content: [list.element, element, h("div.whole.beginning", {}, type.element, button(t("addRate"), add))],
  };
}

/**
 * A file that keeps the other prices still drops each part that it does not name, and keeps each rate that it does not remove.
 * @type {(like: Earlier, ids: string, stated: Setting[]) => Setting[]}
 */
function keepingOthers(like, ids, stated) {
  /** @type {(...key: string[]) => boolean} */
  const isStated = (...key) => stated.some(([own]) => key.every((each, at) => own[at] === each));
  const removed = like.rates.filter(
    ({ part, code }, at) => !ids.split(" ").includes(`like-${at}`) && !isStated("parts", part, "rates", code),
  );
  const unnamed = like.parts.filter((part) => !isStated("parts", part) && !removed.some((each) => each.part === part));
  return /** @type {Setting[]} */ ([
    ...stated,
    ...removed.map(({ part, code }) => [["parts", part, "rates", code], "none"]),
    ...unnamed.map((part) => [["parts", part], {}]),
  ]);
}

/** @type {(base: Base, then: (network: string) => void) => HTMLElement} */
function fromPaper({ network, numbers, base, earlier, corrected }, then) {
  const [id, like] = [JSON.stringify(["decision", network, base, corrected?.number]), base === DECREE ? null : earlier];
  const amendable = orNone(asOptions(numbers.filter((each) => each !== corrected?.number)), "amendsNone");
  const head = sheetOf([
    corrected
      ? hidden("number", { value: corrected.number })
      : text("number", { label: "decisionNumber", required: true, example: "0123/2027/E" }),
    !network && text("network", { label: "networkId", required: true, example: "oc-lipa" }),
    day("issued_on", { label: "decisionIssued", required: true, value: corrected?.issuedOn }),
    day("valid_from", { label: "validFrom", required: true, value: corrected?.validFrom }),
    day("valid_to", { label: "validTo", required: true, value: corrected?.validTo }),
    network ? text("amends", { label: "amendsWhich", options: amendable, value: corrected?.amends[0] }) : null,
    PAPER,
    corrected && text("reason", { required: true, look: "wide" }),
    like && ticked("keep_other_prices", { label: "keepOtherPrices", value: Boolean(corrected), look: "whole" }),
    note(hint(t("pricesHelp"))),
  ]);
  const [shared, rates] = [like ? sharedLike(like) : decreeGroup(earlier), rateGroups(like)];
  restore(id, [rates.list]);
  const groups = () => [shared, ...rates.groups()];
  const controls = () => [...head.controls(), rates.list, ...groups().flatMap((group) => group.controls)];
  let recorded = network ?? "";
  function plan() {
    const { paper, ...named } = valuesOf(head.controls());
    const prices = groups().flatMap((group) => group.typed());
    recorded = network ?? named.network;
    const stated = /** @type {Setting[]} */ ([
      ...Object.entries({ ...named, network: recorded, based_on: base }).flatMap(([name, value]) =>
        name === "reason" ? [] : [[[name], value]],
      ),
      ...groups().flatMap((group) => group.settings?.() ?? []),
      ...prices.filter((each) => each.text).map((each) => [each.key, each.text]),
    ]);
    const settings = like && named.keep_other_prices ? keepingOthers(like, rates.list.input.value, stated) : stated;
    return checkedFile(asToml(settings), paper, controls(), prices);
  }
  const update = () => (head.update?.(), rates.update());
  return checkedForm(id, { content: [head.content, shared.element, rates.content], controls, update }, plan, () =>
    then(recorded),
  );
}

/** @param {string | undefined} network */
const fromFile = (network) =>
  checkedForm(
    "decision file",
    sheetOf([
      file("toml", { label: "decisionFile", look: "wide" }),
      PAPER,
      text("bundled", { label: "shippedDecision", example: "0237/2021/E", look: "wide" }),
    ]),
    async ({ toml, paper, bundled }) =>
      toml ? checkedFile(await toml.text(), paper) : { entries: [bundled && { recordDecision: { bundled } }] },
    () => go(elsewhere({ network })),
  );

/** @type {(base: Base, then: (network: string) => void) => unknown} */
export function decisionForms(base, then) {
  if (base.corrected) return [h("h2", {}, t("correctingDecision", base.corrected.number)), fromPaper(base, then)];
  const starts = [...base.numbers, DECREE].map((like) =>
    like === base.base ? h("strong", {}, nameOfBase(like)) : link(here({ like }), nameOfBase(like)),
  );
  return [
    hint(t("decisionHelp")),
    buttons(
      base.network && [`${t("rulesOf")}:`, starts],
      dialogButton(t("haveDecisionFile"), () => fromFile(base.network), "small"),
    ),
    fromPaper(base, then),
  ];
}

/** @param {string} base */
const nameOfBase = (base) => (base === DECREE ? t("decree") : base);

export const newDecisionPage = page(loadDecisionBase, (base) =>
  card(
    null,
    decisionForms(base, (network) => go(elsewhere({ network }))),
  ),
);
