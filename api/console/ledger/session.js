// @ts-check
// Who is signed in, and what they may do. No other file compares a role.

import { ask } from "./api.js";

/**
 * @typedef {object} Session
 * @property {string} role
 * @property {string} actor
 * @property {boolean} isCustomer
 * @property {boolean} isOperator
 * @property {boolean} seesAllNetworks
 * @property {boolean} isPresent The ledger is read as it is now.
 * @property {boolean} mayRecord An operator, in the present.
 * @property {{ position: number, recordedAt: string | null }} head
 */

export const OPERATORS = ["operator"];
export const STAFF = [...OPERATORS, "investigator"];
export const CUSTOMERS = ["customer"];
export const EVERYONE = [...STAFF, ...CUSTOMERS];

/**
 * A date or a position that the ledger does not have is refused, and still leaves a session to draw the bar with.
 * @type {(isPresent: boolean) => Promise<{ session: Session, refusal?: unknown }>}
 */
export async function loadSession(isPresent) {
  /** @type {unknown} */
  let refusal;
  const { viewer, head } = await ask("Session", {}).catch(async (error) => {
    if (isPresent) throw error;
    refusal = error;
    return { ...(await ask("Viewer", {})), head: { position: 0, recordedAt: null } };
  });
  const isOperator = OPERATORS.includes(viewer.role);
  const roles = { isOperator, isCustomer: CUSTOMERS.includes(viewer.role), mayRecord: isOperator && isPresent };
  return {
    session: { ...roles, role: viewer.role, actor: viewer.actor, seesAllNetworks: !viewer.networks, isPresent, head },
    refusal,
  };
}
