// @ts-check
// The steps of a month, each with its state and one button.

import { accounting, lastDownload, notYetExported, noteDownload } from "../documents/downloads.js";
import { h } from "../dom.js";
import * as f from "../format.js";
import { ask, download, found } from "../ledger/api.js";
import { missingStep } from "../network/setup.js";
import { actionButton, working } from "../ui/actions.js";
import { monthEnd, today } from "../ui/days.js";
import { hint, sum } from "../ui/layout.js";
import { linkButton } from "../ui/links.js";
import { refresh } from "../ui/page.js";
import { t } from "../words.js";
import { loadStale } from "./stale.js";

/**
 * @import { Session } from "../ledger/session.js"
 * @typedef {Awaited<ReturnType<typeof loadMonth>>} Month
 *
 * @typedef {object} Step
 * @property {string} title
 * @property {"left" | "waiting" | "done"} state One that waits needs an earlier step first.
 * @property {string} told
 * @property {(kind: string, outlet: HTMLElement) => HTMLElement} button
 */

/** @param {string} id */
export async function loadMonth(id) {
  const [{ network, dueInvoices }, stale, setupStep, documents] = await Promise.all([
    ask("Month", { id }),
    loadStale(id),
    missingStep(id),
    notYetExported(id),
  ]);
  return { id, network: found(network), ...dueInvoices, stale, setupStep, documents };
}

/** @type {(words: string, values: object) => Step["button"]} */
const leadingTo = (words, values) => (kind) => linkButton(t(words), values, kind);

/** @type {(month: Month) => Step | false} */
const setup = ({ id, setupStep: step }) =>
  Boolean(step) && {
    title: "setup",
    state: "left",
    told: t("setupUnfinished"),
    button: leadingTo("goOn", { page: "setup", network: id, step }),
  };

/** @type {(month: Month) => Step} */
function readings({ id, skipped }) {
  const unread = skipped.filter((each) => each.lacksReadings);
  const [count, first] = [new Set(unread.map((each) => each.point)).size, unread.map((each) => each.from).sort()[0]];
  // A yearly point's first day says nothing of the day that it is to be read on.
  const on = first && first > monthEnd(today(), -12) ? monthEnd(first) : undefined;
  const button = leadingTo(count ? "typeReadings" : "open", { network: id, tab: "readings", on });
  return { title: "readings", state: count ? "left" : "done", told: count ? t("toRead", count) : t("allRead"), button };
}

/** @type {(month: Month) => Step | false} */
const taxDocuments = ({ id, network: { undocumentedAdvances: waiting } }) =>
  waiting.length > 0 && {
    title: "advances",
    state: "left",
    told: t("toDocument", waiting.length),
    button: leadingTo("issueTaxDocuments", { network: id, tab: "invoicing" }),
  };

/** @type {(month: Month) => Step} */
function invoices({ id, due, skipped }) {
  const stuck = skipped.filter((each) => !each.lacksReadings).length;
  const told = [
    due.length > 0 && t("toInvoice", due.length, f.money(sum(due.map((each) => each.payable)))),
    stuck > 0 && t("stuck", stuck),
  ];
  const state = due.length || stuck ? "left" : skipped.length ? "waiting" : "done";
  const button = leadingTo(due.length ? "toTheRun" : stuck ? "seeWhy" : "open", { network: id, tab: "invoicing" });
  return {
    title: "invoices",
    state,
    told: told.filter(Boolean).join(". ") || t(state === "done" ? "nothingDue" : "waitsForReadings"),
    button,
  };
}

/** @type {(month: Month) => Step} */
const corrections = ({ id, stale: { length } }) => ({
  ...{ title: "corrections", state: length ? "left" : "done", told: length ? t("toCorrect", length) : t("noStale") },
  button: leadingTo(length ? "toTheCorrections" : "open", { network: id, tab: "invoicing" }),
});

/**
 * A download is done if this browser has made it since the last document.
 * @type {(kind: "accounting" | "backup", month: Month, session: Session) => Pick<Step, "state" | "told">}
 */
function downloaded(kind, { id, documents: { position: latest }, due, skipped }, { head }) {
  const last = lastDownload(kind === "backup" ? kind : accounting(id));
  const isFresh = latest && last && last.position >= latest && last.position <= head.position;
  if (!latest || (isFresh && due.length + skipped.length > 0)) return { state: "waiting", told: t("waitsForInvoices") };
  return isFresh
    ? { state: "done", told: t("downloadedOn", f.day(last.on)) }
    : { state: "left", told: t(`toDownload:${kind}`) };
}

/** @type {(month: Month, session: Session) => Step} */
const accountant = (month, session) => ({
  ...{ title: "forAccountant", ...downloaded("accounting", month, session) },
  button: leadingTo("toTheExport", {
    page: "documents",
    network: month.id,
    by: "issue",
    from: month.documents.from,
    to: month.documents.to,
  }),
});

/** @type {(month: Month, session: Session) => Step | false} */
function backup(month, session) {
  /** @param {HTMLElement} outlet */
  async function save(outlet) {
    outlet.replaceChildren(working(t("preparing")));
    await download("export/ledger.jsonl.gz", {});
    noteDownload("backup", { position: session.head.position });
    refresh();
  }
  /** @type {Step["button"]} */
  const button = (kind, outlet) => actionButton(t("downloadBackup"), outlet, () => save(outlet), kind);
  return session.seesAllNetworks && { title: "backup", ...downloaded("backup", month, session), button };
}

const STEPS = [setup, readings, taxDocuments, invoices, corrections, accountant, backup];

/** @type {(month: Month, session: Session) => unknown} */
export function stepList(month, session) {
  const [steps, outlet] = [STEPS.map((step) => step(month, session)).filter((step) => step !== false), h("div")];
  const next = steps.find((step) => step.state === "left");
  const items = steps.map((step) =>
    h(
      `li.${step.state}`,
      { "aria-current": step === next && "step" },
      h("div", {}, h("h3", {}, t(step.title), h("span.unseen", {}, `: ${t(`step:${step.state}`)}`)), hint(step.told)),
      step.button(step === next ? "primary" : "second", outlet),
    ),
  );
  return [h("ol.tasks", {}, items), outlet];
}
