// @ts-check
// An operator's home: what is left to do in each network.

import { h } from "../dom.js";
import * as f from "../format.js";
import { button, card, field, hint, settings } from "../parts.js";
import { elsewhere, link } from "../state.js";
import { t } from "../words.js";
import { monthEnd, today } from "./days.js";
import { buttons, downloadButton, later, remarks, sum } from "./parts.js";
import { askWhole } from "./requests.js";
import { missingStep, setupPage } from "./setup.js";
import { staleInvoices } from "./stale.js";

/**
 * @import { Page } from "./parts.js"
 * @import { Due, Skipped } from "./run.js"
 */

const LEFT = `network(id: $id) { warnings runningOut undocumentedAdvances { point } findings { kind } }
  requests(network: $id, state: PENDING, first: 0) { totalCount } disputes(network: $id, state: OPEN, first: 0) { totalCount }
  dueInvoices(input: { network: $id }) { due { payable } skipped { point from to code } }`;
// The list has a line of its own for each of these.
const SAID_OTHERWISE = ["INVOICE_OVERDUE", "NO_DATA"];

/** @type {(count: number, left: string, done: string, address: string, action: string) => HTMLElement} */
const task = (count, left, done, address, action) =>
  h(`li.${count ? "left" : "done"}`, {}, h("span", {}, count ? left : done), link(address, t(count ? action : "open")));

/**
 * The end of the first month that lacks a reading, if that is in the last year.
 * @param {Skipped[]} unread
 */
function dayToRead(unread) {
  const [first] = unread.map((each) => each.from).sort();
  return first && first > monthEnd(today(), -12) ? monthEnd(first) : undefined;
}

/** @param {string} id */
async function tasks(id) {
  const [{ network, dueInvoices, requests, disputes }, stale, step] = await Promise.all([
    askWhole("$id: ID!", LEFT, { id }),
    staleInvoices(id),
    missingStep(id),
  ]);
  /** @type {{ due: Due[], skipped: Skipped[] }} */
  const { due, skipped } = dueInvoices;
  const unread = skipped.filter((each) => each.code === "DATA_MISSING");
  const [toRead, stuck] = [new Set(unread.map((each) => each.point)).size, skipped.length - unread.length];
  const advances = network.undocumentedAdvances.length;
  const findings = network.findings.filter((/** @type {any} */ each) => !SAID_OTHERWISE.includes(each.kind)).length;
  const run = elsewhere({ network: id, tab: "invoicing" });
  const readings = elsewhere({ network: id, tab: "readings", on: dayToRead(unread) });
  const payable = f.money(sum(due.map((each) => each.payable)));
  const items = [
    step && task(1, t("setupUnfinished"), "", elsewhere({ page: "setup", network: id, step }), "goOn"),
    requests.totalCount > 0 && task(1, t("toDecide", requests.totalCount), "", elsewhere({ page: "requests" }), "open"),
    disputes.totalCount > 0 && task(1, t("toAnswer", disputes.totalCount), "", elsewhere({ page: "disputes" }), "open"),
    task(toRead, t("toRead", toRead), t("allRead"), readings, "typeReadings"),
    advances > 0 && task(advances, t("toDocument", advances), "", run, "issueTaxDocuments"),
    (due.length > 0 || !toRead) && task(due.length, t("toInvoice", due.length, payable), t("nothingDue"), run, "toTheRun"),
    stuck > 0 && task(stuck, t("stuck", stuck), "", run, "seeWhy"),
    task(stale.length, t("toCorrect", stale.length), t("noStale"), run, "toTheCorrections"),
    task(findings, t("toLookAt", findings), t("noFindings"), elsewhere({ network: id }), "show"),
  ];
  return [h("ul.tasks", {}, items), remarks([...network.runningOut, ...(step ? [] : network.warnings)])];
}

/** @type {Page} */
export async function monthPage(given, session) {
  const { networks, viewer } = await askWhole("", "networks { id operator { name } } viewer { networks }");
  if (!networks.length) return setupPage(given, session);
  const outlet = h("div");
  /** @param {{ id: string, operator: { name: string } | null }} network */
  const toDo = ({ id, operator }) =>
    card([link(elsewhere({ network: id }), id), " ", h("span.subject", {}, operator?.name)], later(tasks(id)));
  const finding = settings({}, field(t("searchFor"), "q", { type: "search", class: "wide" }), button(t("search")));
  const backup = buttons(downloadButton(t("downloadBackup"), "export/ledger.jsonl.gz", {}, outlet));
  return [
    h("h1", {}, t("leftToDo")),
    networks.map(toDo),
    card(t("points"), finding),
    !viewer.networks && card(t("backup"), hint(t("backupHelp")), backup, outlet),
  ];
}
