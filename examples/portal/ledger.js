// @ts-check
// All that the portal asks of the ledger, with a stock urql client.

import { Client, fetchExchange, subscriptionExchange } from "@urql/core";
import { createClient } from "graphql-ws";

const HOME = `query($from: Date!, $to: Date!) {
  supplyPoints(first: 20) { totalCount edges { node {
    id dataUntil
    consumption(from: $from, to: $to, by: MONTH) { from kwh estimated }
    meters { serial readings { on total } }
    invoices(first: 6, newestFirst: true) { totalCount edges { node { number payable pdfUrl correctionDue { net } } } }
  } } }
  requests(first: 10, newestFirst: true) { edges { node { id state summary reason } } }
  disputes(first: 10, newestFirst: true) { edges { node { id state dueOn text answer receiptUrl reportUrl } } }
}`;

/** @type {(server: string, token: string) => Client} */
function connect(server, token) {
  const headers = { Authorization: `Bearer ${token}` };
  const socket = createClient({ url: `${server.replace("http", "ws")}/graphql`, connectionParams: headers });
  const overSocket = subscriptionExchange({
    forwardSubscription: (request) => ({
      subscribe: (sink) => ({ unsubscribe: socket.subscribe({ ...request, query: request.query ?? "" }, sink) }),
    }),
  });
  return new Client({ url: `${server}/graphql`, fetchOptions: { headers }, exchanges: [fetchExchange, overSocket] });
}

/** @param {import("@urql/core").OperationResult} result */
function dataOf({ data, error }) {
  if (!data) throw new Error(error?.graphQLErrors[0]?.message ?? error?.message);
  return data;
}

/**
 * @param {string} server
 * @param {string} token
 */
export function ledger(server, token) {
  const client = connect(server, token);
  /** @type {(name: string, type: string) => (input: object) => Promise<unknown>} */
  const mutation = (name, type) => (input) =>
    client.mutation(`mutation($input: ${type}!) { ${name}(input: $input) { id } }`, { input }).toPromise().then(dataOf);
  return {
    /** @param {string} year */
    home: (year) => client.query(HOME, { from: `${year}-01-01`, to: `${year}-12-31` }).toPromise().then(dataOf),
    submitRequest: mutation("submitRequest", "SubmitRequestInput"),
    withdrawRequest: mutation("withdrawRequest", "WithdrawRequestInput"),
    openDispute: mutation("openDispute", "OpenDisputeInput"),
    /** @param {() => void} changed */
    async follow(changed) {
      const { head } = await client.query("{ head { position } }", {}).then(dataOf);
      const events = "subscription($after: Position) { events(after: $after) { position } }";
      client.subscription(events, { after: head.position }).subscribe(changed);
    },
  };
}
