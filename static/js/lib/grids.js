// Asking for a selection's points as a grid, on the map or on a campaign's page.
import { el } from "./dom.js";
import { request } from "./http.js";
import { gettext } from "./i18n.js";
import { numberInput, numberText } from "./number-input.js";
import { deliveredBy, transfer } from "./transfers.js";

/** @typedef {{ slug: string, title: string, values: string[][], filter: Record<string, string> }} Source
 * `values` pairs each field that can be gridded with its label. */

const FORMATS = { tif: "GeoTIFF", nc: "netCDF" };

/** @param {Source} source @param {string} suffix @param {Record<string, string>} options */
function startGrid({ slug, title, filter }, suffix, options) {
  const detail = [options.value, options.cell && `${numberText(Number(options.cell))} m`, options.epsg && `EPSG:${options.epsg}`].filter(Boolean).join(" · ");
  transfer({ title: `${gettext("Grid")} · ${title}`, detail }, async (signal) => {
    const body = new URLSearchParams({ ...filter, ...options });
    const answer = await request(`/api/v1/themes/${slug}/download.${suffix}`, { method: "POST", body, signal });
    const name = answer.headers.get("Content-Disposition")?.match(/filename="(.*)"/)?.[1];
    return { ...(await deliveredBy(answer, signal)), name };
  });
}

/** @param {Source} source @param {() => unknown} [onStart] */
export function gridForm(source, onStart) {
  const automatic = gettext("Automatic");
  const choices = [["", automatic], ...source.values.map(([name, label]) => [name, `${name}: ${label}`])];
  const value = el("select", {}, ...choices.map(([name, label]) => el("option", { value: name }, label)));
  const cell = numberInput({ min: 0.1, max: 100_000, optional: true, placeholder: automatic });
  const epsg = numberInput({ min: 1, integer: true, optional: true, placeholder: automatic });

  /** @param {SubmitEvent} event */
  function onsubmit(event) {
    event.preventDefault();
    if (!cell.commit() || !epsg.commit()) return;
    const chosen = Object.entries({ value: value.value, cell: cell.value(), epsg: epsg.value() }).filter(([, each]) => each);
    const suffix = event.submitter?.getAttribute("value") ?? "tif";
    startGrid(source, suffix, Object.fromEntries(chosen.map(([name, each]) => [name, String(each)])));
    onStart?.();
  }

  const labelled = (/** @type {string} */ label, /** @type {HTMLElement} */ control) => el("label", {}, el("span", { class: "muted" }, label), control);
  return el(
    "details",
    { class: "grid-order" },
    el("summary", {}, `${gettext("Interpolated grid")}: ${source.title}`),
    el(
      "form",
      { onsubmit },
      labelled(gettext("Value"), value),
      labelled(gettext("Cell (m)"), cell.element),
      labelled("EPSG", epsg.element),
      el("div", { class: "row" }, ...Object.entries(FORMATS).map(([suffix, label]) => el("button", { class: "button", value: suffix }, label))),
    ),
  );
}
