// @ts-check
// Signing in with a token.

import { h } from "../dom.js";
import { text } from "../forms/fields.js";
import { form } from "../forms/form.js";
import { sheetOf } from "../forms/sheet.js";
import { signIn } from "../ledger/token.js";
import { card, hint } from "../ui/layout.js";
import { refresh } from "../ui/page.js";
import { problem } from "../ui/problem.js";
import { t } from "../words.js";

/** @param {unknown} refusal Why the last token was not accepted. */
export function signInPage(refusal) {
  const sheet = sheetOf([text("token", { required: true, look: "whole" })]);
  for (const { input } of sheet.controls()) [input.type, input.dataset.first] = ["password", ""];
  const asking = form(null, sheet, t("signIn"), async ({ token }) => (signIn(token), refresh()));
  return h(
    "div.narrow",
    {},
    card(null, h("h1", {}, t("signIn")), refusal ? problem(refusal) : null, hint(t("tokenHelp")), asking),
  );
}
