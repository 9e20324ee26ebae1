// @ts-check
// The console knows only what the public API tells the user's own token.

import { h } from "../dom.js";
import { moment, state } from "../state.js";
import { language } from "../words.js";
import { OPERATIONS } from "./operations.js";
import { token } from "./token.js";

/**
 * @import { Operations } from "./operations.js"
 * @import { Answer, Connection, Variables } from "./types.js"
 * @typedef {{ message: string, extensions?: { code?: string, field?: string } }} ApiError
 * @typedef {Record<string, unknown>} Query
 */

const OBJECT_URL_STAYS = 60_000;

export class Refusal extends Error {
  /** @param {ApiError} error */
  constructor({ message, extensions }) {
    super(message);
    this.code = extensions?.code ?? "INTERNAL";
    this.field = extensions?.field ?? null;
  }
}

/** @type {(path: string, body?: BodyInit, type?: string) => Promise<Response>} */
export async function send(path, body, type) {
  const headers = {
    Authorization: `Bearer ${token()}`,
    "Accept-Language": language(),
    ...(type && { "Content-Type": type }),
  };
  try {
    return await fetch(path, { method: body ? "POST" : "GET", headers, body });
  } catch {
    throw new Refusal({ message: "", extensions: { code: "UNAVAILABLE" } });
  }
}

/** @param {Response} answer */
async function accepted(answer) {
  if (answer.ok) return answer;
  const body = await answer.json().catch(() => null);
  throw new Refusal(body?.errors?.[0] ?? { message: "", extensions: { code: "UNAVAILABLE" } });
}

/**
 * An operation's answer, and the errors of the fields that are null in it.
 * @template {keyof Operations} N
 * @param {N} name
 * @param {Variables<N>} variables
 * @returns {Promise<{ data: Answer<N>, refusals: Refusal[] }>}
 */
export async function askInPart(name, variables) {
  const shared = { asOf: moment(state().asOf), language: language().toUpperCase() };
  const body = JSON.stringify({ query: OPERATIONS[name], variables: { ...shared, ...variables } });
  const { data, errors = [] } = await (await accepted(await send("graphql", body, "application/json"))).json();
  const refusals = errors.map((/** @type {ApiError} */ error) => new Refusal(error));
  if (!data) throw refusals[0];
  return { data, refusals };
}

/**
 * The answer to an operation of a .graphql file. Its first error is thrown.
 * @template {keyof Operations} N
 * @param {N} name
 * @param {Variables<N>} variables
 * @returns {Promise<Answer<N>>}
 */
export async function ask(name, variables) {
  const { data, refusals } = await askInPart(name, variables);
  if (refusals[0]) throw refusals[0];
  return data;
}

/** @type {<T>(connection: { edges: { node: T }[] }) => T[]} */
export const nodesOf = (connection) => connection.edges.map((edge) => edge.node);

/**
 * The nodes of every page.
 * @template T
 * @param {(after: string | null) => Promise<Connection<T>>} pageAfter
 */
export async function allOf(pageAfter) {
  let page = await pageAfter(null);
  const found = nodesOf(page);
  while (page.pageInfo.hasNextPage) found.push(...nodesOf((page = await pageAfter(page.pageInfo.endCursor))));
  return found;
}

/**
 * For what the page's address names, which may not be on record at the time that is read.
 * @type {<T>(value: T, message?: string) => NonNullable<T>}
 */
export function found(value, message = "") {
  if (value == null) throw new Refusal({ message, extensions: { code: "NOT_FOUND" } });
  return value;
}

/** @type {(path: string, query: Query) => string} */
function withQuery(path, query) {
  const pairs = Object.entries(query).flatMap(([name, values]) =>
    [values ?? []].flat().map((value) => [name, String(value)]),
  );
  return `${path}?${new URLSearchParams(pairs)}`;
}

/** @type {(path: string, file: File, query?: Query) => Promise<any>} */
export const upload = async (path, file, query = {}) =>
  (await accepted(await send(withQuery(path, { name: file.name, ...query }), file))).json();

/** @type {(path: string, query: Query) => Promise<void>} */
export async function download(path, query) {
  const answer = await accepted(await send(withQuery(path, query)));
  const href = URL.createObjectURL(await answer.blob());
  h("a", { href, download: answer.headers.get("Content-Disposition")?.split('"')[1] }).click();
  setTimeout(() => URL.revokeObjectURL(href), OBJECT_URL_STAYS);
}
