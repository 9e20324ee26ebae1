// @ts-check
// What the pages about a bill share.

import { h } from "../dom.js";
import { period } from "../ui/layout.js";

/** @import { Given } from "../ui/page.js" */

/**
 * The variables that name the address's bill. The point's frame has settled its days.
 * @param {Given} given
 */
export const billOf = ({ point: id = "", from = "", to = "" }) => ({ id, from, to });

/**
 * A line's days are named only where they are not the whole period.
 * @type {(line: { label: string, from: string, to: string }, whole: { from?: string, to?: string }) => unknown}
 */
export const lineName = ({ label, from, to }, whole) => [
  label,
  (from !== whole.from || to !== whole.to) && h("span.quiet.block", {}, period(from, to)),
];
