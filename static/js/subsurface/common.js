// What the section and the slice share: their filter, and fields that live in the page's address.
import { el } from "../lib/dom.js";
import { numberInput } from "../lib/number-input.js";
import { OF_CAMPAIGNS, get, set, watch } from "../map/state.js";

/** @param {Record<string, string>} parameters */
export const given = (parameters) => Object.fromEntries(Object.entries(parameters).filter(([, value]) => value));

/** The part of the map's filter that every theme takes. */
export const sharedFilter = () => given(Object.fromEntries([...OF_CAMPAIGNS, "as_of"].map((key) => [key, get(key)])));

/** It may be left empty. @param {string} key @param {string} label @param {number} min @param {number} max */
export function numberField(key, label, min, max) {
  const control = numberInput({ min, max, optional: true, onCommit: (value) => set({ [key]: Number.isNaN(value) ? "" : String(value) }) });
  watch(() => get(key), (text) => control.set(text ? Number(text) : null));
  const name = el("span", {}, label);
  return { element: el("label", { class: "field" }, name, control.element), name, input: control.input };
}

/** Runs `work` when asked, but never twice at once: the server rations its time by visitor.
 * Whatever is asked meanwhile is met by one more run. @param {() => Promise<unknown>} work */
export function inTurn(work) {
  let [isRunning, isWanted] = [false, false];
  return async () => {
    isWanted = true;
    if (isRunning) return;
    isRunning = true;
    try {
      while (isWanted) {
        isWanted = false;
        await work();
      }
    } finally {
      isRunning = false;
    }
  };
}
