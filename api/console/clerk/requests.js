// @ts-check
// Asking the API, for pages that cannot do with half an answer.

import { Refusal, ask } from "../api.js";

/**
 * The answer to a query. Its first error is thrown.
 * @type {(declared: string, selection: string, variables?: object) => Promise<any>}
 */
export async function askWhole(declared, selection, variables = {}) {
  const answer = await ask(declared, selection, variables);
  if (answer.errors.length) throw new Refusal(answer.errors[0]);
  return answer;
}

/**
 * Fields of one network. Null if it is not on record.
 * @type {(id: string | undefined, fields: string) => Promise<any>}
 */
export const askNetwork = async (id, fields) =>
  (await askWhole("$id: ID!", `network(id: $id, asOf: $asOf) { ${fields} }`, { id })).network;

/**
 * The nodes of a connection, page by page. `connection` takes `$after`.
 * @param {string} declared
 * @param {string} connection
 * @param {string} fields
 * @param {object} variables
 * @returns {AsyncGenerator<any>}
 */
export async function* nodesOf(declared, connection, fields, variables) {
  const selection = `page: ${connection} { pageInfo { hasNextPage endCursor } edges { node { ${fields} } } }`;
  for (let after = null, more = true; more; ) {
    const { page } = await askWhole(`${declared}, $after: String`, selection, { ...variables, after });
    for (const edge of page.edges) yield edge.node;
    [more, after] = [page.pageInfo.hasNextPage, page.pageInfo.endCursor];
  }
}

/** @type {(mutation: string, input: object, selection?: string, key?: string) => Promise<any>} */
export async function mutate(mutation, input, selection = "__typename", key = undefined) {
  const type = `${mutation.charAt(0).toUpperCase()}${mutation.slice(1)}Input!`;
  const [declared, passed] = key ? [", $key: String", ", idempotencyKey: $key"] : ["", ""];
  const asked = `answer: ${mutation}(input: $input${passed}) { ${selection} }`;
  return (await ask(`$input: ${type}${declared}`, asked, { input, key }, "mutation")).answer;
}
