// @ts-check
// The token lasts as long as the browser's tab.

const KEY = "tariff-ledger-token";

export const token = () => sessionStorage.getItem(KEY);

/** @param {string} text */
export const signIn = (text) => sessionStorage.setItem(KEY, text.replace(/^Bearer\s+|[^\x21-\x7e]/g, ""));

export const forgetToken = () => sessionStorage.removeItem(KEY);

/** What was typed and not saved goes too. */
export const signOut = () => sessionStorage.clear();
