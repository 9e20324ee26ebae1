// @ts-check
// When this browser last downloaded the accountant's sheet or a backup. The ledger does not record downloads.

import { today } from "../ui/days.js";

/** @typedef {"accounting" | "backup"} Kind */

/** @type {(kind: Kind, position: number) => void} */
export const noteDownload = (kind, position) =>
  localStorage.setItem(`tariff-ledger-${kind}`, JSON.stringify({ position, on: today() }));

/** @type {(kind: Kind) => { position: number, on: string } | null} */
export const lastDownload = (kind) => JSON.parse(localStorage.getItem(`tariff-ledger-${kind}`) ?? "null");
