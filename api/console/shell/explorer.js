// @ts-check
// Trying the API: an editor for a request, its answer, and the schema to look things up in.

import { h } from "../dom.js";
import { control } from "../forms/control.js";
import { text } from "../forms/fields.js";
import { ask, send } from "../ledger/api.js";
import { remember } from "../state.js";
import { button } from "../ui/actions.js";
import { buttons, card, heading, hint } from "../ui/layout.js";
import { page, part } from "../ui/page.js";
import { t } from "../words.js";

/**
 * @typedef {{ kind: string, name: string | null, ofType?: Reference }} Reference
 * @typedef {{ name: string, description: string | null, type?: Reference, args?: Member[] }} Member
 * @typedef {{ name: string, description: string | null, fields: Member[] | null, inputFields: Member[] | null,
 *   enumValues: Member[] | null }} Type
 */

const FIRST_QUERY = "{\n  supplyPoints(first: 5) {\n    totalCount\n    edges { node { id dataUntil } }\n  }\n}\n";
const MOST_FOUND = 30;

/** @type {(type: Type) => Member[]} */
const membersOf = (type) => type.fields ?? type.inputFields ?? type.enumValues ?? [];

/** @param {unknown[]} every */
function schemaBrowser(every) {
  const types = /** @type {Type[]} */ (every).filter((each) => !each.name.startsWith("__"));
  const shown = h("div", { lang: "en", tabindex: -1 });
  /** @type {(name: string) => HTMLElement} */
  const named = (name) => button(name, () => (open(name), shown.focus()), "link");
  /** @type {(type: Reference | undefined) => unknown} */
  const written = (type) =>
    type &&
    (type.name
      ? named(type.name)
      : type.kind === "LIST"
        ? ["[", written(type.ofType), "]"]
        : [written(type.ofType), "!"]);
  /** @type {(member: Member, owner?: string) => HTMLElement} */
  function described({ name, description, type, args = [] }, owner = undefined) {
    const taken = args.map((each, index) => [index ? ", " : "(", each.name, ": ", written(each.type)]);
    const signature = [
      owner && [named(owner), "."],
      h("strong", {}, name),
      taken,
      args.length > 0 && ")",
      type && ": ",
    ];
    return h("div.member", {}, h("code", {}, signature, written(type)), description && hint(description));
  }
  /** @param {string} name */
  function open(name) {
    const type = /** @type {Type} */ (types.find((each) => each.name === name));
    shown.replaceChildren(h("h2", {}, name), hint(type.description), ...membersOf(type).map((each) => described(each)));
  }
  const { element: lookUp, input } = control(text("lookUp", { label: "searchSchema" }));
  function oninput() {
    const wanted = input.value.trim().toLowerCase();
    if (!wanted) return open("Query");
    const all = types.flatMap((type) => membersOf(type).map((member) => ({ member, owner: type.name })));
    const found = all.filter(({ member, owner }) => `${owner}.${member.name}`.toLowerCase().includes(wanted));
    shown.replaceChildren(...found.slice(0, MOST_FOUND).map(({ member, owner }) => described(member, owner)));
  }
  open("Query");
  input.addEventListener("input", oninput);
  return [lookUp, buttons(["Query", "Mutation", "Subscription"].map(named)), shown];
}

/** @type {(query: string, variables: string) => Promise<string>} */
async function answerTo(query, variables) {
  // The variables go as they were typed, so no number passes through a float.
  const body = `{"query": ${JSON.stringify(query)}, "variables": ${variables.trim() || "null"}}`;
  const answer = await send("graphql", body, "application/json").catch(() => null);
  return answer ? JSON.stringify(await answer.json(), null, 2) : t("UNAVAILABLE");
}

/** @type {(data: null, given: import("../ui/page.js").Given) => unknown} */
function draw(_, given) {
  /** @type {(label: string, rows: number, text: string) => [HTMLElement, HTMLTextAreaElement]} */
  function editor(label, rows, text) {
    const area = h("textarea.code", { rows, spellcheck: "false" }, text);
    return [h("label.field.whole", {}, h("span", {}, t(label)), area), area];
  }
  const [[queryLabel, query], [variablesLabel, variables]] = [
    editor("query", 14, given.query ?? FIRST_QUERY),
    editor("variables", 3, ""),
  ];
  const answer = h("pre.response", { tabindex: 0, "aria-live": "polite" });
  /** @param {Event} submitted */
  async function onsubmit(submitted) {
    submitted.preventDefault();
    remember({ query: query.value });
    answer.textContent = await answerTo(query.value, variables.value);
  }
  /** @param {KeyboardEvent} press */
  const onkeydown = (press) => press.key === "Enter" && (press.ctrlKey || press.metaKey) && onsubmit(press);
  const form = h(
    "form.fields",
    { onsubmit, onkeydown },
    queryLabel,
    variablesLabel,
    buttons(h("button.primary", {}, t("run")), hint(t("runHelp"))),
  );
  const schema = part(ask("Schema", {}), ({ __schema }) => schemaBrowser(__schema.types));
  return [heading(t("explorer")), h("div.beside", {}, card(null, form, answer), h("div.card.follows", {}, schema))];
}

export const explorerPage = page(async () => null, draw);
