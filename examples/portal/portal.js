// @ts-check
// A customer's home page. A real portal gets the token from its own sign-in; this one takes it from behind the #.

import { ledger } from "./ledger.js";

const given = new URLSearchParams(location.hash.slice(1));
const api = ledger(given.get("server") ?? "http://127.0.0.1:8000", given.get("token") ?? "");
const year = given.get("year") ?? String(new Date().getFullYear());

/** @type {(tag: string, properties: object, ...children: (Node | string)[]) => HTMLElement} */
function element(tag, properties, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

/** @type {(connection: { edges: { node: any }[] }) => any[]} */
const nodes = (connection) => connection.edges.map((edge) => edge.node);
/** @type {(rows: (Node | string)[][]) => HTMLElement} */
const table = (rows) =>
  element("table", {}, ...rows.map((cells) => element("tr", {}, ...cells.map((cell) => element("td", {}, cell)))));
/** @type {(text: string, href: string) => HTMLElement} */
const link = (text, href) => element("a", { href, target: "_blank" }, text);

/** @param {() => Promise<unknown>} action */
async function attempt(action) {
  const problem = await action().then(() => "", (error) => error.message);
  document.querySelector("[role=alert]")?.replaceChildren(problem);
}

/** @type {(action: string, fields: Record<string, string>, send: (values: any) => Promise<unknown>) => HTMLElement} */
function form(action, fields, send) {
  const inputs = Object.entries(fields).map(([name, type]) =>
    element("label", {}, `${name} `, element("input", { name, type, required: true }), " "),
  );
  /** @param {SubmitEvent} submitted */
  function onsubmit(submitted) {
    submitted.preventDefault();
    attempt(() => send(Object.fromEntries(new FormData(/** @type {HTMLFormElement} */ (submitted.target)))));
  }
  return element("form", { onsubmit }, ...inputs, element("button", {}, action));
}

/** @param {any} point */
function pointSection({ id, dataUntil, consumption, meters, invoices }) {
  const months = /** @type {any[]} */ (consumption ?? []).filter((month) => month.kwh !== null);
  const [max, meter] = [Math.max(...months.map((month) => Number(month.kwh))), meters.at(-1)];
  const used = months.map(({ from, kwh, estimated }) => [
    from.slice(0, 7),
    element("meter", { max, value: Number(kwh) }),
    `${estimated ? "about " : ""}${kwh} kWh`,
  ]);
  const documents = nodes(invoices).map(({ number, payable, pdfUrl, correctionDue }) => [
    link(number, pdfUrl),
    `${payable} €`,
    Number(correctionDue?.net ?? 0) ? `to be corrected by ${correctionDue.net} €` : "",
    form("Dispute", { Complaint: "text" }, ({ Complaint }) => api.openDispute({ invoice: number, text: Complaint })),
  ]);
  return element(
    "section",
    {},
    element("h2", {}, `${id}, with data until ${dataUntil ?? "–"}`),
    table(used),
    meter ? element("p", {}, `Meter ${meter.serial} last showed ${meter.readings.at(-1)?.total ?? "–"}.`) : "",
    form("Send the reading", { Day: "date", Dial: "text" }, ({ Day, Dial }) =>
      api.submitRequest({ reading: { point: id, on: Day, dials: { total: Dial } } }),
    ),
    element("h3", {}, `The last of ${invoices.totalCount} documents`),
    table(documents),
  );
}

async function draw() {
  const { supplyPoints, requests, disputes } = await api.home(year);
  const asked = nodes(requests).map(({ id, state, summary, reason }) => [
    summary,
    state,
    state === "PENDING" ? form("Withdraw", {}, () => api.withdrawRequest({ id })) : (reason ?? ""),
  ]);
  const disputed = nodes(disputes).map(({ state, dueOn, text, answer, receiptUrl, reportUrl }) => [
    text ?? "",
    state,
    answer ?? `due by ${dueOn}`,
    state === "OPEN" ? link("Receipt", receiptUrl) : link("Report", reportUrl),
  ]);
  document
    .querySelector("main")
    ?.replaceChildren(
      ...nodes(supplyPoints).map(pointSection),
      ...[element("h2", {}, "Requests"), table(asked), element("h2", {}, "Disputes"), table(disputed)],
    );
}

// Every change, also the customer's own, comes back as an event.
attempt(() => api.follow(draw).then(draw));
