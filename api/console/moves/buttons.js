// @ts-check
// The moves that a point allows next.

import { linkButton } from "../ui/links.js";
import { t } from "../words.js";

/** @type {(point: string, isOccupied: boolean, kind?: string) => HTMLElement[]} */
export const moveButtons = (point, isOccupied, kind = "second") =>
  (isOccupied ? ["over", "out"] : ["in"]).map((move) => linkButton(t(`move:${move}`), { point, move }, kind));
