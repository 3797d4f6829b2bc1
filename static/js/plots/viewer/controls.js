// Labelled inputs for the bar above a stage.
import { el } from "../../lib/dom.js";

/** @param {string} label @param {string[]} texts @param {number} chosen
 * @param {(index: number) => void} change */
export function choice(label, texts, chosen, change) {
  const options = texts.map((text, n) => el("option", { selected: n === chosen }, text));
  const select = el("select", {}, ...options);
  select.onchange = () => change(select.selectedIndex);
  return el("label", {}, label, select);
}

/** @param {string} label @param {{ min: number, max: number, step: number, value: number }} range
 * @param {(value: number) => string} show @param {(value: number) => void} change */
export function slider(label, range, show, change) {
  const input = el("input", { type: "range", ...range });
  const output = el("output", {}, show(range.value));
  input.oninput = () => {
    output.textContent = show(input.valueAsNumber);
    change(input.valueAsNumber);
  };
  return el("label", {}, label, input, output);
}

/** @param {string} label @param {(on: boolean) => void} change */
export function toggle(label, change) {
  const box = el("input", { type: "checkbox" });
  box.onchange = () => change(box.checked);
  return el("label", {}, box, label);
}
