// A visitor's own layers under a sounding. The server computes their response, and keeps nothing.
import { el, fill } from "../lib/dom.js";
import { saveFile } from "../lib/files.js";
import { fetchJson, isAbort, latestOnly, messageOf } from "../lib/http.js";
import { format, formatNumber, gettext } from "../lib/i18n.js";
import { numberInput } from "../lib/number-input.js";
import { drawPlots } from "../plots/index.js";

/** @typedef {{ url: string, model: number | null, most_layers: number, resistivity_ohm_m: number[], thickness_m: number[] }} Setting */
/** @typedef {{ name: string, label: string, base64: string }} File */

const PAUSE_MS = 150; // so that a held arrow key asks once

/** @param {number} value */
const tidy = (value) => Number(value.toPrecision(4));
/** @param {number} value @param {number} direction */
const step = (value, direction) => Number((value * 1.1 ** direction).toPrecision(3));

/** @param {HTMLElement} element @param {Setting} setting */
export async function editLayers(element, setting) {
  /** @type {number[]} */
  let resistivities = [];
  /** @type {number[]} */
  let thicknesses = [];
  /** @type {ReturnType<typeof numberInput>[]} */
  let fields = [];
  /** @type {HTMLElement[]} */
  let bottoms = [];
  let timer = 0;
  const nextSignal = latestOnly();

  const rows = el("tbody");
  const status = el("div", { role: "status" }, el("span", { class: "spinner" }));
  const plots = el("div", { class: "layer-plots" });
  const downloads = el("span", { class: "row" });
  const onclick = () => fields.filter((each) => !each.commit()).length || ask({ ...layers(), fit: true });
  const fitButton = el("button", { class: "button primary", onclick }, gettext("Fit"));
  const restart = el("button", { class: "button", onclick: start }, gettext("Start again"));

  const layers = () => ({ resistivities_ohm_m: resistivities, thicknesses_m: thicknesses });

  function start() {
    return ask(setting.model ? { model: setting.model } : {});
  }

  /** The files are of the last answer, so they go until the next one comes. */
  function waiting() {
    clearTimeout(timer);
    element.setAttribute("aria-busy", "true");
    downloads.querySelectorAll("button").forEach((each) => (each.disabled = true));
    return nextSignal();
  }

  function changed() {
    waiting();
    showBottoms();
    timer = window.setTimeout(() => ask(layers()), PAUSE_MS);
  }

  /** @param {Record<string, unknown>} json */
  async function ask(json) {
    try {
      const answer = await fetchJson(setting.url, { json, signal: waiting() });
      if (json.fit || !json.resistivities_ohm_m) {
        ({ resistivities_ohm_m: resistivities, thicknesses_m: thicknesses } = answer);
        showRows();
      }
      const warnings = answer.warnings.map((/** @type {string} */ text) => el("p", { class: "notice warning" }, text));
      fill(status, el("p", {}, answer.summary), ...warnings);
      fill(downloads, ...answer.files.map(downloadButton));
      plots.style.minHeight = `${plots.offsetHeight}px`; // or the page would jump
      await drawPlots(plots, answer.plots);
    } catch (error) {
      if (isAbort(error)) return;
      fill(status, el("p", { class: "notice error" }, messageOf(error)));
    }
    fitButton.disabled = !resistivities.length;
    element.setAttribute("aria-busy", "false");
  }

  /** @param {File} file */
  function downloadButton({ name, label, base64 }) {
    const onclick = () => saveFile(Uint8Array.from(atob(base64), (each) => each.charCodeAt(0)), name);
    return el("button", { class: "button", onclick }, format(gettext("Download {format}"), { format: label }));
  }

  /** @param {number[]} values @param {number} n @param {string} label @param {number[]} limits */
  function field(values, n, label, [min, max]) {
    const onCommit = (/** @type {number} */ value) => ((values[n] = value), changed());
    const made = numberInput({ label: format(label, { number: n + 1 }), value: values[n], min, max, step, onCommit });
    fields.push(made);
    return made.element;
  }

  /** @param {number} n */
  function split(n) {
    const least = setting.thickness_m[0];
    const depth = thicknesses.reduce((sum, each) => sum + each, 0);
    resistivities.splice(n, 0, resistivities[n]);
    if (n === thicknesses.length) thicknesses.push(Math.min(tidy(depth || 10), setting.thickness_m[1]));
    else thicknesses.splice(n, 1, ...Array(2).fill(Math.max(tidy(thicknesses[n] / 2), least)));
  }

  /** @param {number} n */
  function remove(n) {
    resistivities.splice(n, 1);
    thicknesses.splice(Math.min(n, thicknesses.length - 1), 1);
  }

  /** @param {number} n @param {string} sign @param {string} label @param {(n: number) => void} act @param {boolean} disabled */
  function rowButton(n, sign, label, act, disabled) {
    const title = format(label, { number: n + 1 });
    function onclick() {
      act(n);
      showRows();
      rows.children[Math.min(n, resistivities.length - 1)].querySelector("input")?.focus();
      changed();
    }
    return el("button", { class: "button quiet", title, "aria-label": title, disabled, onclick }, sign);
  }

  function showRows() {
    fields = [];
    bottoms = resistivities.map(() => el("td", { class: "number" }));
    const row = (/** @type {number} */ _value, /** @type {number} */ n) =>
      el(
        "tr",
        {},
        el("th", { scope: "row" }, n + 1),
        el("td", {}, field(resistivities, n, gettext("Resistivity of layer {number}"), setting.resistivity_ohm_m)),
        el("td", {}, n < thicknesses.length && field(thicknesses, n, gettext("Thickness of layer {number}"), setting.thickness_m)),
        bottoms[n],
        el(
          "td",
          { class: "layer-buttons" },
          rowButton(n, "+", gettext("Split layer {number}"), split, resistivities.length >= setting.most_layers),
          rowButton(n, "×", gettext("Remove layer {number}"), remove, resistivities.length === 1),
        ),
      );
    fill(rows, ...resistivities.map(row));
    showBottoms();
  }

  function showBottoms() {
    let depth = 0;
    bottoms.forEach((cell, n) => fill(cell, n < thicknesses.length ? formatNumber((depth += thicknesses[n]), 2) : "∞"));
  }

  const headings = [gettext("Layer"), gettext("Resistivity (Ω·m)"), gettext("Thickness (m)"), gettext("Bottom (m)")];
  const head = el("thead", {}, el("tr", {}, ...headings.map((text) => el("th", { scope: "col" }, text)), el("td")));
  const table = el("table", { class: "data" }, head, rows);
  const actions = el("p", { class: "row" }, fitButton, restart, downloads);
  fitButton.disabled = true;
  fill(element, el("div", {}, table, actions, status), plots);
  await start();
}
