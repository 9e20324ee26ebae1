// @ts-check
// A network's heading.

import { ask, found } from "../ledger/api.js";
import { heading } from "../ui/layout.js";
import { page } from "../ui/page.js";
import { t } from "../words.js";

/** @param {import("../ui/page.js").Given} given */
export const loadNetwork = async ({ network: id = "" }) =>
  found((await ask("Network", { id })).network, t("notThen", id));

export const networkFrame = page(loadNetwork, ({ id, operator }) =>
  heading(operator?.name ?? id, `${t("network")} ${id}`),
);
