// Prints what Apollo makes of one point at two positions, without and with the cure.
// Usage: node apollo.js URL TOKEN POSITION

import { ApolloClient, HttpLink, InMemoryCache, gql } from "@apollo/client";

const [uri, token, position] = process.argv.slice(2);
const query = gql`
  query ($then: AsOf) {
    earlier: supplyPoint(id: "P", asOf: $then) { id dataUntil }
    now: supplyPoint(id: "P") { id dataUntil }
  }
`;

function client(options, useGETForQueries) {
  const link = new HttpLink({ uri, useGETForQueries, headers: { Authorization: `Bearer ${token}` } });
  return new ApolloClient({ link, cache: new InMemoryCache(options) });
}

async function bothDays(apollo) {
  const { data } = await apollo.query({ query, variables: { then: { position: Number(position) } } });
  return [data.earlier.dataUntil, data.now.dataUntil];
}

const cure = { dataIdFromObject: () => false };
const refusal = await client(cure, false)
  .query({ query: gql`{ nothing }` })
  .catch((error) => error.errors[0].extensions.code);
console.log(JSON.stringify({ stock: await bothDays(client({}, false)), cured: await bothDays(client(cure, true)), refusal }));
