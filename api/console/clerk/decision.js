// @ts-check
// Recording a decision: from its paper, from a file, or one that ships with the product.

import { upload } from "../api.js";
import { h } from "../dom.js";
import { button, card, choice, empty, hint, settings } from "../parts.js";
import { elsewhere, go } from "../state.js";
import { t } from "../words.js";
import { DECREE, RATE_TYPES, asToml } from "./decision-file.js";
import { decreeGroup, groupsLike, newRate } from "./decision-prices.js";
import { asOptions, control, dayField, markAtFault, typed, wordedOptions } from "./fields.js";
import { draftForm } from "./forms.js";
import { folded, mayRecord, remarks } from "./parts.js";
import { askNetwork, askWhole } from "./requests.js";

/**
 * @import { Setting } from "./decision-file.js"
 * @import { Earlier, Group, Typed } from "./decision-prices.js"
 * @import { Field } from "./fields.js"
 * @import { Draft } from "./forms.js"
 * @import { Given, Page } from "./parts.js"
 * @typedef {{ key: string, text: string }} Remark
 */

const CHECK = `checkDecision(toml: $toml, paper: $paper) {
  mistakes { key text } unprinted { key text } warnings { key text } borrowed { text } }`;
const EARLIER = `decision(number: $number) {
  number parts rates { code part } prices { key label(language: $language) value unit } }`;

/** @type {Field} */
const PAPER = { name: "paper", label: "paper", kind: "file" };

/** @type {(isNew: boolean, numbers: string[], isLikeEarlier: boolean) => Field[]} */
const headFields = (isNew, numbers, isLikeEarlier) =>
  /** @type {Field[]} */ (
    [
      { name: "number", label: "decisionNumber", required: true, example: "0123/2027/E" },
      isNew && { name: "network", label: "networkId", required: true, example: "oc-lipa" },
      dayField("issued_on", "decisionIssued"),
      dayField("valid_from", "validFrom"),
      dayField("valid_to", "validTo"),
      !isNew && { name: "amends", label: "amendsWhich", options: [["", t("amendsNone")], ...asOptions(numbers)] },
      isLikeEarlier && { name: "keep_other_prices", label: "keepOtherPrices", kind: "ticked" },
      PAPER,
    ].filter(Boolean)
  );

/**
 * Checks a decision's file, and its prices against the paper if there is one.
 * @type {(toml: string, paperFile: File | undefined, form: HTMLFormElement, prices?: Typed[], fields?: Field[]) => Promise<Draft>}
 */
async function checked(toml, paperFile, form, prices = [], fields = []) {
  const paper = paperFile && (await upload(paperFile, { name: paperFile.name }, "import/paper")).text;
  /** @type {{ checkDecision: Record<"mistakes" | "unprinted" | "warnings" | "borrowed", Remark[]> }} */
  const { checkDecision: found } = await askWhole("$toml: String!, $paper: String", CHECK, { toml, paper });
  const byKey = new Map(prices.map((each) => [each.key.join("."), each]));
  /** @param {Remark} remark */
  function said({ key, text }) {
    const [price, field] = [byKey.get(key), fields.find((each) => each.name === key)];
    const rate = key.split(".rates.")[1]?.split(".")[0] ?? "";
    const label = price && (price.label.includes(rate) ? price.label : `${rate}, ${price.label}`);
    const place = label ?? (field ? t(field.label) : prices.length ? rate : key);
    return `${place}${place && ": "}${price && !price.text ? t("fillIn") : text}`;
  }
  const faults = [...found.mistakes, ...found.unprinted].map((each) => each.key);
  for (const [key, { input }] of byKey) input.name = key;
  markAtFault(form, faults);
  if (found.mistakes.length) return { entries: [], told: remarks(found.mistakes.map(said)) };
  // A first decision is meant to start a network.
  const warnings = found.warnings.filter(({ key }) => key !== "network" || !fields.length);
  return {
    entries: [{ recordDecision: { toml } }],
    isDoubtful: found.unprinted.length + warnings.length > 0,
    told: [
      remarks([...found.unprinted, ...warnings].map(said)),
      !found.unprinted.length && h("p", {}, t(paper ? "paperAgrees" : "noPaper")),
      found.borrowed[0] && hint(t("borrowedRules", found.borrowed[0].text.split(" ")[1])),
    ],
  };
}

/** @type {(network: string | undefined, numbers: string[], base: string, earlier: Earlier | null, then: (network: string) => void) => HTMLElement} */
function fromPaper(network, numbers, base, earlier, then) {
  const like = base === DECREE ? null : earlier;
  const [fields, part] = [headFields(!network, numbers, Boolean(like)), like?.parts[0] ?? "A"];
  /** @type {Group[]} */
  const groups = like ? groupsLike(like) : [decreeGroup(earlier), newRate("oneBand", part)];
  const type = choice(t("anotherRate"), "rateType", wordedOptions(Object.keys(RATE_TYPES), "rate:"));
  function onclick() {
    const added = newRate(type.control.value, part);
    groups.push(added);
    adding.before(added.element);
    added.element.querySelector("input")?.focus();
    adding.dispatchEvent(new Event("input", { bubbles: true }));
  }
  const adding = h("div.whole.beginning", {}, type, button(t("addRate"), { type: "button", class: "second", onclick }));
  let id = network ?? "";
  return draftForm(
    [fields.map(control), h("p.quiet.whole", {}, t("pricesHelp")), groups.map((group) => group.element), adding],
    (form) => {
      const { paper, ...head } = typed(fields, form);
      const prices = groups.flatMap((group) => group.typed());
      id = network ?? head.network;
      const all = [
        ...Object.entries({ ...head, network: id, based_on: base }).map(([name, value]) => [[name], value]),
        ...groups.flatMap((group) => group.settings?.() ?? []),
        ...prices.filter((each) => each.text).map((each) => [each.key, each.text]),
      ];
      return checked(asToml(/** @type {Setting[]} */ (all)), paper, form, prices, fields);
    },
    () => then(id),
  );
}

/** @param {() => void} then */
function fromFile(then) {
  /** @type {Field[]} */
  const fields = [
    { name: "file", label: "decisionFile", kind: "file" },
    PAPER,
    { name: "bundled", label: "shippedDecision", example: "0237/2021/E" },
  ];
  /** @type {(form: HTMLFormElement) => Promise<Draft>} */
  async function draftOf(form) {
    const { file, paper, bundled } = typed(fields, form);
    if (file) return checked(await file.text(), paper, form);
    return bundled ? { entries: [{ recordDecision: { bundled } }] } : { entries: [], told: hint(t("nothingTyped")) };
  }
  return folded("haveDecisionFile", draftForm(fields.map(control), draftOf, then));
}

/**
 * For the network that the address names, or else for a new one.
 * @type {(given: Given, then: (network: string) => void) => Promise<unknown>}
 */
export async function decisionForms(given, then) {
  const network = given.network && (await askNetwork(given.network, "id decisions { number }"));
  /** @type {string[]} */
  const numbers = network ? network.decisions.map((/** @type {Earlier} */ each) => each.number).reverse() : [];
  const base = [...numbers, DECREE].find((each) => each === given.like) ?? numbers[0] ?? DECREE;
  const number = base === DECREE ? numbers[0] : base;
  const earlier = number ? (await askWhole("$number: String!", EARLIER, { number })).decision : null;
  const bases = [...numbers.map((each) => [each, t("decision", each)]), [DECREE, t("decree")]];
  return [
    hint(t("decisionHelp")),
    network && settings({}, choice(t("rulesOf"), "like", bases, base), button(t("show"), { class: "second" })),
    fromPaper(network?.id, numbers, base, earlier, then),
    fromFile(() => go(elsewhere({ network: network?.id }))),
  ];
}

/** @type {Page} */
export async function decisionTab(given, { viewer }) {
  if (!mayRecord(given, viewer)) return empty(t("onlyNow"));
  return card(null, await decisionForms(given, (network) => go(elsewhere({ network }))));
}
