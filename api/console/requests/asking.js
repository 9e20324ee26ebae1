// @ts-check
// What a customer can ask for at their point.

import { asOptions, bands, day, text } from "../forms/fields.js";
import { sendingForm } from "../forms/form.js";
import { ask } from "../ledger/api.js";
import { ratesOn } from "../network/offer.js";
import { FROM } from "../points/changes.js";
import { breakerFields, rkFields } from "../points/fields.js";
import { loadPoint } from "../points/overview.js";
import { meterOn, termsFacts } from "../points/terms.js";
import { elsewhere, go } from "../state.js";
import { announce, dialogButton } from "../ui/actions.js";
import { today } from "../ui/days.js";
import { buttons, card, hint } from "../ui/layout.js";
import { page } from "../ui/page.js";
import { t } from "../words.js";

/**
 * @import { Input } from "../forms/fields.js"
 * @import { Item } from "../forms/sheet.js"
 * @import { SubmitRequestInput } from "../ledger/operations.js"
 */

/** @type {(point: string, title: string, items: Item[], request: (input: any) => SubmitRequestInput) => HTMLElement} */
function asking(point, title, items, request) {
  /** @type {(input: Input, key: string) => Promise<void>} */
  async function submit(input, key) {
    await ask("SubmitRequest", { input: request({ point, ...input }), key });
    announce(t("submittedNotice"));
    go(elsewhere({ page: "requests" }));
  }
  const fields = [...items, text("reason", { label: "note", look: "whole" })];
  return dialogButton(t(title), () =>
    sendingForm(JSON.stringify(["request", title, point]), fields, t("submit"), submit),
  );
}

export const askingPage = page(loadPoint, ({ id, terms, meters, offer }) => {
  const { voltage, breaker, rk, rate } = terms;
  const twoBands = (/** @type {Input} */ { on }) => (meterOn(meters, on) ?? meters.at(-1))?.twoBands;
  const dials = [
    day("on", { label: "endOfDay", required: true, value: today() }),
    ...bands("dials", "closing", twoBands),
  ];
  const report = text("inspectionReport", { label: "name:inspectionReport" });
  return card(
    null,
    termsFacts(terms),
    buttons(
      meters.length > 0 && asking(id, "sendReading", dials, (reading) => ({ reading })),
      voltage === "NN" &&
        asking(id, "swapBreaker", [FROM, ...breakerFields(breaker), report], (swapBreaker) => ({
          change: { swapBreaker },
        })),
      asking(id, "changeRk", [FROM, ...rkFields(rk, () => voltage)], (input) => ({
        change: { changeRk: { rk: {}, ...input } },
      })),
      asking(
        id,
        "changeRate",
        [FROM, text("rate", { options: asOptions(ratesOn(offer, voltage)), value: rate })],
        (changeRate) => ({ change: { changeRate } }),
      ),
    ),
    hint(t("requestHelp")),
  );
});
