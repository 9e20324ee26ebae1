// The console's words, which the server takes from its catalogues. {0} stands for the first value.

import { WORDS } from "./catalogue.js";
import { state } from "./state.js";

export const language = () => ((state().lang ?? navigator.language).startsWith("sk") ? "sk" : "en");

export const t = (key, ...values) =>
  (WORDS[key]?.[language() === "sk" ? 1 : 0] ?? key).replace(/\{(\d)\}/g, (_, index) => values[index]);

export { WORDS };
