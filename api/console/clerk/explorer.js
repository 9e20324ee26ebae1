// @ts-check
// Trying the API: an editor for a request, its answer, and the schema to look things up in.

import { token } from "../api.js";
import { h } from "../dom.js";
import { button, card, field, hint } from "../parts.js";
import { remember } from "../state.js";
import { language, t } from "../words.js";
import { buttons, later } from "./parts.js";
import { askWhole } from "./requests.js";

/**
 * @import { Page } from "./parts.js"
 * @typedef {{ kind: string, name: string | null, ofType?: Reference }} Reference
 * @typedef {{ name: string, description: string | null, type?: Reference, args?: Member[] }} Member
 * @typedef {{ name: string, description: string | null, fields: Member[] | null, inputFields: Member[] | null,
 *   enumValues: Member[] | null }} Type
 */

const REFERENCE = "type { kind name ofType { kind name ofType { kind name ofType { kind name } } } }";
const SCHEMA = `__schema { types { name description enumValues { name } inputFields { name description ${REFERENCE} }
  fields { name description ${REFERENCE} args { name ${REFERENCE} } } } }`;
const FIRST_QUERY = "{\n  supplyPoints(first: 5) {\n    totalCount\n    edges { node { id dataUntil } }\n  }\n}\n";
const MOST_FOUND = 30;

/** @type {(type: Type) => Member[]} */
const membersOf = (type) => type.fields ?? type.inputFields ?? type.enumValues ?? [];

async function schemaBrowser() {
  /** @type {Type[]} */
  const types = (await askWhole("", SCHEMA)).__schema.types.filter((/** @type {Type} */ each) => !each.name.startsWith("__"));
  const shown = h("div", { lang: "en", tabindex: -1 });
  /** @type {(name: string) => HTMLElement} */
  const named = (name) => button(name, { class: "reference", onclick: () => (open(name), shown.focus()) });
  /** @type {(type: Reference | undefined) => unknown} */
  const written = (type) =>
    type && (type.name ? named(type.name) : type.kind === "LIST" ? ["[", written(type.ofType), "]"] : [written(type.ofType), "!"]);
  /** @type {(member: Member, owner?: string) => HTMLElement} */
  function described({ name, description, type, args = [] }, owner = undefined) {
    const taken = args.map((each, index) => [index ? ", " : "(", each.name, ": ", written(each.type)]);
    const signature = [owner && [named(owner), "."], h("strong", {}, name), taken, args.length > 0 && ")", type && ": "];
    return h("div.member", {}, h("code", {}, signature, written(type)), description && hint(description));
  }
  /** @param {string} name */
  function open(name) {
    const type = /** @type {Type} */ (types.find((each) => each.name === name));
    shown.replaceChildren(h("h2", {}, name), hint(type.description), ...membersOf(type).map((each) => described(each)));
  }
  /** @param {{ target: HTMLInputElement }} typing */
  function oninput({ target }) {
    const wanted = target.value.trim().toLowerCase();
    if (!wanted) return open("Query");
    const all = types.flatMap((type) => membersOf(type).map((member) => ({ member, owner: type.name })));
    const found = all.filter(({ member, owner }) => `${owner}.${member.name}`.toLowerCase().includes(wanted));
    shown.replaceChildren(...found.slice(0, MOST_FOUND).map(({ member, owner }) => described(member, owner)));
  }
  open("Query");
  return [field(t("searchSchema"), "lookUp", { type: "search", oninput }), buttons(["Query", "Mutation", "Subscription"].map(named)), shown];
}

/** @type {(query: string, variables: string) => Promise<string>} */
async function answerTo(query, variables) {
  const headers = { Authorization: `Bearer ${token()}`, "Accept-Language": language(), "Content-Type": "application/json" };
  // The variables go as they were typed, so no number passes through a float.
  const body = `{"query": ${JSON.stringify(query)}, "variables": ${variables.trim() || "null"}}`;
  const answer = await fetch("graphql", { method: "POST", headers, body }).catch(() => null);
  return answer ? JSON.stringify(await answer.json(), null, 2) : t("UNAVAILABLE");
}

/** @type {Page} */
export async function explorerPage(given) {
  /** @type {(label: string, rows: number, text: string) => [HTMLElement, HTMLTextAreaElement]} */
  function editor(label, rows, text) {
    const area = h("textarea.code", { rows, spellcheck: "false" }, text);
    return [h("label.whole", {}, h("span", {}, t(label)), area), area];
  }
  const [[queryLabel, query], [variablesLabel, variables]] = [editor("query", 14, given.query ?? FIRST_QUERY), editor("variables", 3, "")];
  const answer = h("pre.answer", { tabindex: 0, "aria-live": "polite" });
  /** @param {Event} submitted */
  async function onsubmit(submitted) {
    submitted.preventDefault();
    remember({ query: query.value });
    answer.textContent = await answerTo(query.value, variables.value);
  }
  /** @param {KeyboardEvent} press */
  const onkeydown = (press) => press.key === "Enter" && (press.ctrlKey || press.metaKey) && onsubmit(press);
  const form = h("form.record", { onsubmit, onkeydown }, queryLabel, variablesLabel, buttons(button(t("run")), hint(t("runHelp"))));
  return [h("h1", {}, t("explorer")), h("div.beside", {}, card(null, form, answer), h("aside.card.follows", {}, later(schemaBrowser())))];
}
