// @ts-check
// Links to the pages of a tenant, a point, a network or a document.

import { h } from "../dom.js";
import { elsewhere, link } from "../state.js";

/** @import { Session } from "../ledger/session.js" */

/** @type {(text: string, values: object, kind?: string) => HTMLElement} */
export const linkButton = (text, values, kind = "second") => h(`a.button.${kind}`, { href: elsewhere(values) }, text);

/**
 * A customer who is signed in has no page of their own.
 * @type {(customer: string, name: string | undefined | null, session?: Session) => unknown}
 */
export const toCustomer = (customer, name, session) =>
  session?.isCustomer ? (name ?? customer) : link(elsewhere({ customer }), name ?? customer);

/** @type {(point: string, tab?: string, days?: { from?: string, to?: string }) => HTMLElement} */
export const toPoint = (point, tab = "changes", { from, to } = {}) => link(elsewhere({ point, tab, from, to }), point);

/** @param {string} network */
export const toNetwork = (network) => link(elsewhere({ network }), network);

/** @param {string} document */
export const toDocument = (document) => h("a.code", { href: elsewhere({ document }) }, document);
