// The inputs that the steps share.
import { el } from "../lib/dom.js";
import { numberInput } from "../lib/number-input.js";

/** @param {string} text @param {() => unknown} onclick */
export const button = (text, onclick) => el("button", { class: "button", type: "button", onclick }, text);

/** Buttons of which one is pressed. @param {string[]} names @param {(index: number) => void} change */
export function oneOf(names, change) {
  const press = (/** @type {number} */ index) => {
    buttons.forEach((each, n) => (each.ariaPressed = String(n === index)));
    change(index);
  };
  const buttons = names.map((name, n) => button(name, () => press(n)));
  return { element: el("div", { class: "row", role: "group" }, ...buttons), press };
}

/** @param {number} value */
export const orNull = (value) => (Number.isNaN(value) ? null : value);

/** Brings a field up to date, and leaves alone what is being typed in it.
 * @param {ReturnType<typeof numberInput>} field @param {number | null} value */
export function follow(field, value) {
  if (orNull(field.value()) !== value) field.set(value);
}

/** A number of the work, which may be left empty.
 * @param {import("./store.js").Store} store @param {"density_g_cm3" | "interval_mgal" | "spacing_m"} key
 * @param {string} label @param {import("../lib/number-input.js").Options} options */
export function numberOfWork(store, key, label, options) {
  const field = numberInput({ ...options, optional: true, onCommit: (value) => store.change({ [key]: orNull(value) }) });
  store.watch(() => follow(field, store.work[key]));
  return el("label", {}, label, field.element);
}

/** @param {string} kind @param {string} text */
export const notice = (kind, text) => el("p", { class: `notice ${kind}` }, text);
