// The console knows only what the API tells the user's own token.

import { h } from "./dom.js";
import { language } from "./words.js";
import { moment, state } from "./state.js";

const KEY = "tariff-ledger-token";

export const token = () => sessionStorage.getItem(KEY);
export const signIn = (text) => sessionStorage.setItem(KEY, text.replace(/^Bearer\s+|[^\x21-\x7e]/g, ""));
export const signOut = () => sessionStorage.removeItem(KEY);

export class Refusal extends Error {
  constructor(error) {
    super(error.message);
    this.code = error.extensions?.code;
    this.field = error.extensions?.field;
  }
}

async function request(path, options = {}) {
  const headers = { Authorization: `Bearer ${token()}`, "Accept-Language": language(), ...options.headers };
  const answer = await fetch(path, { ...options, headers }).catch(() => null);
  if (answer?.ok) return answer;
  const body = await answer?.json().catch(() => null);
  throw new Refusal(body?.errors?.[0] ?? { message: "", extensions: { code: "UNAVAILABLE" } });
}

/** `$asOf` and `$language` follow the page, wherever a query uses them. */
export async function ask(declared, selection, variables = {}, operation = "query") {
  const shared = [
    ["$asOf", "AsOf"],
    ["$language", "Language!"],
  ].filter(([name]) => selection.includes(name));
  const all = [declared, ...shared.map((pair) => pair.join(": "))].filter(Boolean).join(", ");
  const body = JSON.stringify({
    query: `${operation}${all && `(${all})`} { ${selection} }`,
    variables: { asOf: moment(state().asOf), language: language().toUpperCase(), ...variables },
  });
  const answer = await request("graphql", { method: "POST", headers: { "Content-Type": "application/json" }, body });
  const { data, errors } = await answer.json();
  if (!data) throw new Refusal(errors[0]);
  return { ...data, errors: errors ?? [] };
}

/** Fields of a point for a period. The first error is thrown. */
export async function askPoint({ point, from, to }, selection, declared = "", variables = {}) {
  const { supplyPoint, errors } = await ask(
    `$point: ID!, $from: Date!, $to: Date! ${declared}`,
    `supplyPoint(id: $point, asOf: $asOf) { ${selection} }`,
    { point, from, to, ...variables },
  );
  if (errors.length) throw new Refusal(errors[0]);
  return supplyPoint;
}

/** Fields of the invoice that the address names. The first error is thrown. */
export async function askInvoice({ invoice: number }, selection) {
  const { invoice, errors } = await ask("$number: ID!", `invoice(number: $number, asOf: $asOf) { ${selection} }`, { number });
  if (errors.length) throw new Refusal(errors[0]);
  return invoice;
}

/** Every node of a point's connection. */
export async function allOfPoint(point, field, fields) {
  const found = [];
  for (let after = null, more = true; more;) {
    const answer = await ask(
      "$point: ID!, $after: String",
      `supplyPoint(id: $point, asOf: $asOf) { page: ${field}(first: 500, after: $after) {
        pageInfo { hasNextPage endCursor } edges { node { ${fields} } } } }`,
      { point, after },
    );
    if (!answer.supplyPoint) throw new Refusal(answer.errors[0]);
    const { edges, pageInfo } = answer.supplyPoint.page;
    found.push(...edges.map((edge) => edge.node));
    [more, after] = [pageInfo.hasNextPage, pageInfo.endCursor];
  }
  return found;
}

export async function upload(file, options, path = "import/meter") {
  const pairs = Object.entries(options).flatMap(([name, values]) => [values].flat().map((value) => [name, value]));
  return (await request(`${path}?${new URLSearchParams(pairs)}`, { method: "POST", body: file })).json();
}

export async function download(path) {
  const answer = await request(path);
  const href = URL.createObjectURL(await answer.blob());
  h("a", { href, download: answer.headers.get("Content-Disposition").split('"')[1] }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}
