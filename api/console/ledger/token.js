// @ts-check
// The token lasts as long as one of the browser's tabs has it. A new tab asks the others for it.

const KEY = "tariff-ledger-token";
const PATIENCE_MS = 200;
const tabs = new BroadcastChannel(KEY);

export const token = () => sessionStorage.getItem(KEY);

/** @param {string} text */
export const signIn = (text) => sessionStorage.setItem(KEY, text.replace(/^Bearer\s+|[^\x21-\x7e]/g, ""));

export const forgetToken = () => sessionStorage.removeItem(KEY);

/** What was typed and not saved goes too, and so do the other tabs that have this token. */
export function signOut() {
  tabs.postMessage({ ended: token() });
  sessionStorage.clear();
}

/** @type {() => Promise<void>} */
export const borrowToken = () =>
  new Promise((resolve) => {
    tabs.onmessage = ({ data }) => {
      if (data.offered && !token()) signIn(data.offered);
      if (token()) finish();
    };
    const finish = () => ((tabs.onmessage = null), resolve());
    tabs.postMessage({ wanted: true });
    setTimeout(finish, PATIENCE_MS);
  });

tabs.addEventListener("message", ({ data }) => {
  if (data.wanted && token()) tabs.postMessage({ offered: token() });
  if (data.ended && data.ended === token()) {
    sessionStorage.clear();
    location.reload();
  }
});
