import js from "@eslint/js";
import globals from "globals";

// The console's files outside `clerk/` predate these checks, and stay out of them.
export default [
  { ignores: [".venv/", "api/console/*.js", "api/console/pages/"] },
  js.configs.recommended,
  { languageOptions: { globals: globals.browser } },
  { files: ["tests/**"], languageOptions: { globals: globals.node } },
];
