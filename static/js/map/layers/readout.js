// What is under the cursor: the position in three systems, and the value shown there.
import { byId, el, fill } from "../../lib/dom.js";
import { fetchJson, latestOnly } from "../../lib/http.js";
import { formatNumber, gettext } from "../../lib/i18n.js";
import { themes } from "../archive.js";
import { recordsAt } from "./picking.js";
import { isShown, valueOf } from "../state.js";
import { surfaceValue } from "./surface.js";

/** @typedef {import("maplibre-gl").Map} MapLibre */
/** @typedef {import("maplibre-gl").LngLat} LngLat */

const REST_MS = 120;

/** @param {string} label @param {string} text @param {string | false} [title] */
const part = (label, text, title) => el("span", { title }, el("b", {}, label), ` ${text}`);

/** @param {import("../archive.js").Theme} theme @param {number} value @param {string} [sign] */
function measure(theme, value, sign = "") {
  const name = valueOf(theme);
  const digits = Math.abs(value) < 10 ? 2 : 1;
  return Number.isFinite(value) && name && part(name, `${sign}${formatNumber(value, digits)} ${theme.fields[name].unit}`);
}

/** @param {MapLibre} map @param {LngLat} place */
function whatIsAt(map, place) {
  const [record] = recordsAt(map, map.project(place));
  map.getContainer().classList.toggle("pointing", Boolean(record));
  if (record) return [el("span", {}, record.name), measure(record.theme, record.value) || null];
  const surfaces = themes.filter((theme) => theme.hasSurface && isShown(theme));
  return surfaces.map((theme) => measure(theme, surfaceValue(theme, place, map.getZoom()), "≈ ") || null);
}

/** @param {MapLibre} map */
export function startReadout(map) {
  const [values, degrees, projected] = [el("span"), el("span"), el("span")];
  fill(byId("readout"), values, degrees, projected);
  const nextSignal = latestOnly();
  /** @type {ReturnType<typeof setTimeout>} */
  let timer;

  // The server projects, so ED50 goes through the same grid as the data.
  async function project(/** @type {LngLat} */ { lng, lat }, /** @type {AbortSignal} */ signal) {
    const answer = await fetchJson(`/map/position/?lon=${lng}&lat=${lat}`, { signal });
    const parts = answer.projected.map((/** @type {any} */ { epsg, x, y, rough }) =>
      part(epsg, `${rough ? "≈ " : ""}${Math.round(x)}, ${Math.round(y)}`, rough && gettext("Up to 7 m off: the ED50 grid is not installed.")),
    );
    fill(projected, ...parts);
    projected.classList.remove("stale");
  }

  function show(/** @type {LngLat} */ place) {
    const { lng, lat } = place;
    const signal = nextSignal();
    fill(values, ...whatIsAt(map, place));
    fill(degrees, part("4326", `${Math.abs(lat).toFixed(5)}° ${lat < 0 ? "S" : "N"}, ${Math.abs(lng).toFixed(5)}° ${lng < 0 ? "W" : "E"}`));
    projected.classList.add("stale");
    clearTimeout(timer);
    timer = setTimeout(() => project(place, signal).catch(() => signal.aborted || fill(projected)), REST_MS);
  }

  map.on("mousemove", ({ lngLat }) => map.isMoving() || show(lngLat));
  map.on("moveend", ({ originalEvent }) => originalEvent instanceof KeyboardEvent && show(map.getCenter()));
}
