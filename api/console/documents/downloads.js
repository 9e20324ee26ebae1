// @ts-check
// What this browser last downloaded for the accountant, or as a backup. The ledger does not record downloads.

import { ask } from "../ledger/api.js";
import { monthStart, today } from "../ui/days.js";

/** @typedef {{ position: number, on: string, cursor?: string }} Download `cursor` is that of its newest document. */

/** @type {(what: string, download: Omit<Download, "on">) => void} */
export const noteDownload = (what, download) =>
  localStorage.setItem(`tariff-ledger-${what}`, JSON.stringify({ ...download, on: today() }));

/** @type {(what: string) => Download | null} */
export const lastDownload = (what) => JSON.parse(localStorage.getItem(`tariff-ledger-${what}`) ?? "null");

/** @param {string} network */
export const accounting = (network) => `accounting:${network}`;

/**
 * The network's newest document, and the days of issue of those that the accountant has yet to get.
 * @param {string} network
 */
export async function notYetExported(network) {
  const after = lastDownload(accounting(network))?.cursor;
  const { newest, next } = await ask("NotYetExported", { network, after });
  const [latest, first] = [newest.edges[0], next.edges[0]?.node];
  if (!latest) return {};
  const issued = [latest.node.issuedOn, after ? first?.issuedOn : monthStart(latest.node.issuedOn)];
  const [from, ...later] = [...issued.filter((day) => day !== undefined), today()].sort();
  return { cursor: latest.cursor, position: latest.node.event.position, from, to: later.at(-1) };
}

/**
 * Only a sheet with all of them counts.
 * @type {(network: string, chosen: { by?: string, from?: string, to?: string }) => Promise<() => void>}
 */
export async function notingExport(network, chosen) {
  const { cursor, position, from, to } = await notYetExported(network);
  const isWhole = from && to && chosen.by === "issue" && String(chosen.from) <= from && String(chosen.to) >= to;
  return () => isWhole && noteDownload(accounting(network), { position, cursor });
}
