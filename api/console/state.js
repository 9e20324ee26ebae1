// All that a page shows follows from the URL's query, so any view can be sent to a colleague.

import { h } from "./dom.js";

const KEPT_ON_EVERY_PAGE = ["asOf", "lang"];

export const state = () => Object.fromEntries(new URLSearchParams(location.search));

function address(values) {
  const query = new URLSearchParams(Object.entries(values).filter(([, value]) => value != null && value !== ""));
  return `${location.pathname}${query.size ? "?" : ""}${query}`;
}

/** This page with some values changed. */
export const here = (changes) => address({ ...state(), ...changes });

/** Another page, as known on the same day. */
export const elsewhere = (values) =>
  address({ ...Object.fromEntries(KEPT_ON_EVERY_PAGE.map((name) => [name, state()[name]])), ...values });

export function go(url) {
  history.pushState(null, "", url);
  dispatchEvent(new PopStateEvent("popstate"));
}

/** Changes the URL without drawing the page again. */
export const remember = (changes) => history.replaceState(null, "", here(changes));

export const link = (url, ...children) => h("a", { href: url }, ...children);

export const pointLink = (point, days = {}, tab = null) =>
  link(elsewhere({ point, tab, from: days.from, to: days.to }), point);

/** A position or a date, as the API takes it. */
export const moment = (text) => (!text ? null : /^\d+$/.test(text) ? { position: Number(text) } : { date: text });
