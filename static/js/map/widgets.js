// Icons, buttons and passing messages.
import { byId, el, svg } from "../lib/dom.js";
import { messageOf } from "../lib/http.js";
import { gettext } from "../lib/i18n.js";

const TOAST_MS = 6000;

const ICONS = {
  box: "M3 7V4h3M9 4h2M14 4h3v3M17 9.5v1M17 13v3h-3M11 16H9M6 16H3v-3M3 10.5v-1",
  polygon: "M4 7l7-4 6 5-3 9-9-2z",
  radius: "M17 10a7 7 0 1 1-14 0 7 7 0 0 1 14 0zM10 10h7",
  sheet: "M3 4h14v12H3zM3 10h14M7.7 4v12M12.3 4v12",
  province: "M3 6l4-3 3 2 5-1 2 4-2 3 1 4-6 2-2-3-4-1 1-4z",
  view: "M3 7V3h4M13 3h4v4M17 13v4h-4M7 17H3v-4M8 10h4M10 8v4",
  upload: "M10 13V3M6 7l4-4 4 4M3 13v4h14v-4",
  close: "M5 5l10 10M15 5L5 15",
  search: "M14 8.5a5.5 5.5 0 1 1-11 0 5.5 5.5 0 0 1 11 0zM12.5 12.5L17 17",
  table: "M3 4h14v12H3zM3 8h14M3 12h14M8 4v12",
  more: "M5 8l5 5 5-5",
  copy: "M7 7h10v10H7zM13 4V3H3v10h1",
};

/** @typedef {keyof typeof ICONS} IconName */

/** @param {IconName} name */
export const icon = (name) =>
  svg("svg", { class: "icon", viewBox: "0 0 20 20", "aria-hidden": "true" }, svg("path", { d: ICONS[name] }));

/** @param {IconName} name @param {string} label @param {() => unknown} onclick */
export const iconButton = (name, label, onclick) =>
  el("button", { type: "button", class: "button quiet icon-button", title: label, "aria-label": label, onclick }, icon(name));

/** @param {string} label @param {() => unknown} onclick @param {string} [kind] */
export const button = (label, onclick, kind = "") =>
  el("button", { type: "button", class: `button ${kind}`, onclick }, label);

/** @param {string[][]} options pairs of value and label
 * @param {import("../lib/dom.js").Attributes} [attributes] */
export const select = (options, attributes = {}) =>
  el("select", attributes, ...options.map(([value, label]) => el("option", { value }, label)));

/** @param {string} label @param {HTMLElement} control */
export const labelled = (label, control) => el("label", { class: "field" }, el("span", {}, label), control);

/** @param {string} message */
export const loading = (message) => el("p", { class: "empty" }, el("span", { class: "spinner" }), " ", message);

/** @param {unknown} error @param {() => unknown} retry */
export const failure = (error, retry) =>
  el("div", { class: "empty", role: "alert" }, el("p", {}, messageOf(error)), button(gettext("Try again"), retry));

/** @param {string} message @param {"" | "error"} [kind] */
export function toast(message, kind = "") {
  const toasts = byId("toasts");
  if ([...toasts.children].some((each) => each.textContent === message)) return;
  const note = el("p", { class: `toast ${kind}` }, message);
  toasts.append(note);
  setTimeout(() => note.remove(), TOAST_MS);
}

/** @param {unknown} error */
export const toastError = (error) => toast(messageOf(error), "error");

/** The clipboard API exists only on HTTPS and localhost; elsewhere the old command serves.
 * @param {string} text */
export async function copy(text) {
  if (navigator.clipboard) return navigator.clipboard.writeText(text);
  const write = (/** @type {ClipboardEvent} */ event) => {
    event.clipboardData?.setData("text/plain", text);
    event.preventDefault();
  };
  document.addEventListener("copy", write, { once: true });
  if (!document.execCommand("copy")) throw new Error(gettext("The browser did not allow copying."));
}
