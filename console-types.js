// Holds the console's operations against the schema, and writes their types for the type checker.

import { readFileSync, readdirSync, writeFileSync } from "node:fs";
import { codegen } from "@graphql-codegen/core";
import * as typescriptOperations from "@graphql-codegen/typescript-operations";
import { Source, parse } from "graphql";

const CONSOLE = "api/console";
const SCALARS = { ID: "string", Date: "string", DateTime: "string", Decimal: "string", Position: "number", JSON: "any" };

const read = (path) => parse(new Source(readFileSync(path, "utf8"), path));
const documents = readdirSync(CONSOLE, { recursive: true })
  .filter((name) => name.endsWith(".graphql"))
  .map((name) => ({ location: `${CONSOLE}/${name}`, document: read(`${CONSOLE}/${name}`) }));

const filename = `${CONSOLE}/ledger/operations.d.ts`;
const types = await codegen({
  filename,
  documents,
  schema: read("docs/schema.graphql"),
  config: { scalars: SCALARS, strictScalars: true, omitOperationSuffix: true, namingConvention: "keep" },
  plugins: [{ typescriptOperations: {} }],
  pluginMap: { typescriptOperations },
});
const names = documents.flatMap(({ document }) => document.definitions.flatMap((each) => (each.operation ? each.name.value : [])));
const members = names.map((name) => `  ${name}: { answer: ${name}; variables: ${name}Variables };\n`).join("");
writeFileSync(
  filename,
  `${types}\nexport interface Operations {\n${members}}\nexport const OPERATIONS: Record<keyof Operations, string>;\n`,
);
