// @ts-check
// What the pages of requests, disputes and proof share.

import { h } from "../dom.js";
import { elsewhere, here, link } from "../state.js";
import { t } from "../words.js";

/** @import { Viewer } from "./parts.js" */

export const PAGE = 50;

/** @type {(current: string, viewer: Viewer) => unknown} */
export function inboxHeading(current, viewer) {
  const names = ["requests", "disputes", ...(viewer.role === "customer" ? [] : ["proof"])];
  const tab = (/** @type {string} */ page) =>
    h("a", { id: `tab-${page}`, href: elsewhere({ page }), "aria-current": page === current && "page" }, t(`page:${page}`));
  return [h("h1", {}, t(`page:${current}`)), h("nav.tabs", {}, names.map(tab))];
}

/** @param {string} state */
export function stateBadge(state) {
  const look = { PENDING: "late", OPEN: "late", APPROVED: "good", UPHELD: "good" }[state] ?? "gone";
  return h(`span.badge.${look}`, {}, t(state));
}

/** @param {{ pageInfo: { hasNextPage: boolean, endCursor: string } }} connection */
export const nextPage = ({ pageInfo }) =>
  pageInfo.hasNextPage && h("p", {}, link(here({ after: pageInfo.endCursor }), t("next")));

/** @param {string | null} text */
export const letter = (text) => text && h("blockquote", {}, text);
