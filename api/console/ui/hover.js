// @ts-check
// The value under the pointer in a chart, also by the arrow keys.

import { h, svg } from "../dom.js";
import { t } from "../words.js";

/**
 * @typedef {object} Plot The part of a chart that holds its values, in the chart's own units.
 * @property {number} left
 * @property {number} right
 * @property {number} top
 * @property {number} bottom
 */

/**
 * For a chart of `count` equally wide values.
 * @type {(chart: SVGSVGElement, plot: Plot, count: number, told: (index: number) => string) => HTMLElement}
 */
export function withValues(chart, { left, right, top, bottom }, count, told) {
  const [marker, shown] = [svg("path", { class: "marker" }), h("p.pointed", { "aria-live": "polite" }, t("pointAt"))];
  let at = -1;
  /** @param {number} index */
  function show(index) {
    at = Math.min(Math.max(index, 0), count - 1);
    marker.setAttribute("d", `M${left + ((right - left) * (at + 0.5)) / count},${top}V${bottom}`);
    shown.textContent = told(at);
  }
  /** @param {PointerEvent} moved */
  function onpointermove({ clientX, clientY }) {
    const { x } = new DOMPoint(clientX, clientY).matrixTransform(chart.getScreenCTM()?.inverse());
    show(Math.floor(((x - left) / (right - left)) * count));
  }
  /** @param {KeyboardEvent} press */
  function onkeydown(press) {
    const page = Math.ceil(count / 31);
    const index = {
      ArrowLeft: at - 1,
      ArrowRight: at + 1,
      PageUp: at - page,
      PageDown: at + page,
      Home: 0,
      End: count,
    }[press.key];
    if (index === undefined || press.altKey) return;
    press.preventDefault();
    show(index);
  }
  chart.append(marker);
  return h(
    "div.chart",
    { tabindex: 0, role: "group", "aria-label": t("pointAt"), onpointermove, onkeydown },
    shown,
    chart,
  );
}
