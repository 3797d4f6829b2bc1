// A dataset before it is published: on a map, with what is odd about it, and record by record.
import { createMap } from "../lib/basemap.js";
import { NO_VALUE, SEQUENTIAL, colourAt } from "../lib/colours.js";
import { el, fill } from "../lib/dom.js";
import { fetchJson, isAbort, latestOnly, messageOf } from "../lib/http.js";
import { format, formatNumber, gettext } from "../lib/i18n.js";
import { drawPlots } from "../plots/index.js";

/**
 * @typedef {object} Preview
 * @property {import("../lib/basemap.js").Bounds} bounds
 * @property {string} colour
 * @property {number} count
 * @property {[number[], number[], number[]]} points ids, longitudes and latitudes of a sample
 * @property {[number, number[][]][]} lines
 * @property {[number, number, number][]} flagged
 * @property {{ label: string, values: (number | null)[] }[]} values
 * @property {{ text: string, ids: number[] }[]} findings
 * @property {[number, string][]} records
 * @property {import("../plots/index.js").Plot[]} plots
 */

/** @param {HTMLElement} element @param {string} url */
export async function showPreview(element, url) {
  try {
    /** @type {Preview} */
    const preview = await fetchJson(url);
    const [map, legend] = [el("div", { class: "desk-map" }), el("p")];
    const [record, histograms] = [el("div", { class: "desk-record" }), el("div", { class: "desk-histograms" })];
    const open = recordOpener(record, url, "editable" in element.dataset);
    fill(element, findings(preview, open), map, legend, recordChooser(preview, open), record, histograms);
    if (preview.records.length) open(preview.records[0][0]);
    await Promise.all([drawPlots(histograms, preview.plots), drawMap(map, legend, preview, open)]);
  } catch (error) {
    element.prepend(el("p", { class: "notice error" }, messageOf(error)));
  }
}

/** @param {Preview} preview @param {(id: number) => void} open */
function findings(preview, open) {
  if (!preview.findings.length) {
    return el("p", { class: "notice success" }, gettext("No outliers, duplicates or points off the rest."));
  }
  /** @param {number} id */
  const button = (id) => el("button", { class: "button", onclick: () => open(id) }, `ID ${id}`);
  const items = preview.findings.map(({ text, ids }) => el("li", {}, text, ...ids.map(button)));
  return el("ul", { class: "notice warning", id: "findings" }, ...items);
}

/** @param {Preview} preview @param {(id: number) => void} open */
function recordChooser({ records }, open) {
  const options = records.map(([id, name]) => el("option", { value: id }, name));
  const onchange = (/** @type {any} */ event) => open(Number(event.target.value));
  return records.length > 1 && el("label", {}, gettext("Record"), " ", el("select", { onchange }, ...options));
}

/** @param {HTMLElement} element @param {string} url @param {boolean} isEditable */
function recordOpener(element, url, isEditable) {
  const signal = latestOnly();
  return async (/** @type {number} */ id) => {
    try {
      const { values, plots } = await fetchJson(`${url}records/${id}/`, { signal: signal() });
      /** @param {[string, unknown]} pair */
      const row = ([label, value]) => el("tr", {}, el("th", { scope: "row" }, label), el("td", {}, String(value)));
      const drawn = el("div");
      const edit = el("p", {}, el("a", { class: "button", href: `${url}records/${id}/edit/` }, gettext("Edit this record")));
      fill(element, isEditable && edit, drawn, el("table", {}, ...values.map(row)));
      await drawPlots(drawn, plots);
    } catch (error) {
      if (!isAbort(error)) fill(element, el("p", { class: "notice error" }, messageOf(error)));
    }
  };
}

/** @param {string} type @param {unknown} coordinates @param {object} properties */
const feature = (type, coordinates, properties) => ({ type: "Feature", geometry: { type, coordinates }, properties });
/** @param {object[]} features @returns {any} */
const collection = (features) => ({ type: "FeatureCollection", features });

/** @param {HTMLElement} container @param {HTMLElement} legend @param {Preview} preview
 * @param {(id: number) => void} open */
async function drawMap(container, legend, preview, open) {
  const map = await createMap(container, { bounds: preview.bounds, cooperativeGestures: true });
  const [ids, lon, lat] = preview.points;
  const lines = preview.lines.map(([id, path]) => feature("LineString", path, { id }));
  const flagged = preview.flagged.map(([id, ...place]) => feature("Point", place, { id }));
  /** @param {object[]} features @returns {any} */
  const source = (features) => ({ type: "geojson", data: collection(features) });
  map.addLayer({ id: "lines", type: "line", source: source(lines), paint: { "line-color": preview.colour, "line-width": 3 } });
  const paint = { "circle-color": /** @type {any} */ (["get", "colour"]), "circle-radius": ids.length > 3000 ? 2.5 : 5 };
  map.addLayer({ id: "points", type: "circle", source: source([]), paint });
  const ring = { "circle-opacity": 0, "circle-radius": 10, "circle-stroke-width": 2, "circle-stroke-color": "#d55e00" };
  map.addLayer({ id: "flagged", type: "circle", source: source(flagged), paint: ring });
  map.on("click", ["flagged", "points", "lines"], (event) => open(event.features?.[0].properties.id));

  const range = el("span");
  const colourBy = (/** @type {number} */ index) => {
    const { colours, text } = scale(preview.values[index]?.values);
    const points = ids.map((id, n) => feature("Point", [lon[n], lat[n]], { id, colour: colours?.[n] ?? preview.colour }));
    /** @type {any} */ (map.getSource("points")).setData(collection(points));
    range.textContent = text;
  };
  colourBy(0);
  const options = preview.values.map(({ label }) => el("option", {}, label));
  const onchange = (/** @type {any} */ event) => colourBy(event.target.selectedIndex);
  const sampled = format(gettext("A sample of {count} records is drawn."), { count: formatNumber(ids.length) });
  fill(
    legend,
    options.length > 0 && el("label", {}, gettext("Colour by"), " ", el("select", { onchange }, ...options)),
    " ", range, " ", ids.length < preview.count && sampled,
  );
}

/** From the 2nd to the 98th percentile. @param {(number | null)[] | undefined} values */
function scale(values) {
  if (!values) return { text: "" };
  const sorted = values.filter((each) => each !== null).sort((a, b) => a - b);
  const [low, high] = [0.02, 0.98].map((share) => sorted[Math.round(share * (sorted.length - 1))]);
  const colours = values.map((each) => (each === null ? NO_VALUE : colourAt(SEQUENTIAL, (each - low) / (high - low || 1))));
  const ends = { low: formatNumber(low, 3), high: formatNumber(high, 3) };
  return { colours, text: format(gettext("From {low} (violet) to {high} (yellow)."), ends) };
}
