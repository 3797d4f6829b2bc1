// From a click on the map to a record.
import { Popup } from "maplibre-gl";
import { el } from "../../lib/dom.js";
import { format, gettext } from "../../lib/i18n.js";
import { themeOf } from "../archive.js";
import { clickableLayers } from "./themes.js";
import { set } from "../state.js";
import { swatch } from "./symbols.js";
import { isSelecting } from "../selection/area-tools.js";
import { isDrawingProfile } from "../../section/map-tool.js";
import { isDrawingSection } from "../../subsurface/line-tool.js";

/** @typedef {import("maplibre-gl").Map} MapLibre */

const REACH_PX = matchMedia("(pointer: coarse)").matches ? 12 : 4;
const MOST_CHOICES = 8;

/** The records under a point, sites first. Of a dense survey, only the nearest.
 * @param {MapLibre} map @param {import("maplibre-gl").Point} point */
export function recordsAt(map, point) {
  const { x, y } = point;
  const found = map
    .queryRenderedFeatures([[x - REACH_PX, y - REACH_PX], [x + REACH_PX, y + REACH_PX]], { layers: clickableLayers(map) })
    .map(({ source, properties, geometry }) => ({
      theme: /** @type {import("../archive.js").Theme} */ (themeOf(source)),
      key: `${source}/${properties.ID}`,
      name: String(properties.name ?? `ID ${properties.ID}`),
      value: Number(properties.value),
      distance: geometry.type === "Point" ? map.project(/** @type {any} */ (geometry.coordinates)).dist(point) : REACH_PX,
    }))
    .sort((a, b) => Number(a.theme.hasSurface) - Number(b.theme.hasSurface) || a.distance - b.distance);
  const seen = new Set();
  return found.filter(({ theme, key }) => {
    const identity = theme.hasSurface ? theme : key;
    return !seen.has(identity) && seen.add(identity);
  });
}

/** @param {MapLibre} map */
export function startPicking(map) {
  const popup = new Popup({ closeButton: false, maxWidth: "20rem" });
  const open = (/** @type {string} */ record) => (popup.remove(), set({ record }));

  // The click that ends a selection arrives when the tool is already off.
  let wasSelecting = false;
  map.getContainer().addEventListener("pointerdown", () => (wasSelecting = isSelecting() || isDrawingProfile() || isDrawingSection()), true);

  map.on("click", ({ point, lngLat }) => {
    const records = wasSelecting ? [] : recordsAt(map, point);
    if (records.length === 1) open(records[0].key);
    if (records.length <= 1) return;
    const choices = records.slice(0, MOST_CHOICES).map(({ theme, key, name }) =>
      el("button", { class: "choice", onclick: () => open(key) }, swatch(theme), el("span", {}, name, el("small", {}, theme.title))),
    );
    const closer = () => (popup.remove(), map.easeTo({ center: lngLat, zoom: map.getZoom() + 3 }));
    const zoom = el("button", { class: "choice more", onclick: closer }, format(gettext("Zoom in on these {count}"), { count: records.length }));
    popup.setLngLat(lngLat).setDOMContent(el("div", {}, ...choices, zoom)).addTo(map);
  });
  addEventListener("keydown", ({ key }) => key === "Escape" && popup.remove());
}
