// Prints the outcome of each audit of graphql-http. Usage: node audit.js URL TOKEN

import { auditServer } from "graphql-http";

const [url, token] = process.argv.slice(2);
const fetchFn = (address, options = {}) =>
  fetch(address, { ...options, headers: { Authorization: `Bearer ${token}`, ...options.headers } });

const results = await auditServer({ url, fetchFn });
console.log(JSON.stringify(results.map(({ name, status, reason }) => ({ name, status, reason }))));
