import js from "@eslint/js";
import globals from "globals";

/** A folder of the console may not import from these. */
const keptFrom = (files, regex) => ({ files, rules: { "no-restricted-imports": ["error", { patterns: [{ regex }] }] } });

export default [
  // The files at the top of the console's folder predate these checks, and stay out of them.
  { ignores: [".venv/", "api/console/*.js"] },
  js.configs.recommended,
  { languageOptions: { globals: globals.browser } },
  { files: ["tests/**", "*.js"], languageOptions: { globals: globals.node } },
  keptFrom(["api/console/*/*.js"], "^\\.\\./shell/"),
  keptFrom(["api/console/{ui,forms}/*.js"], "^\\.\\./(?!ui/|ledger/).*/"),
  keptFrom(["api/console/ledger/*.js"], "^\\.\\./.*/"),
];
