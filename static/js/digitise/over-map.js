// The placed scan over the base map.
import { el } from "../lib/dom.js";
import { gettext } from "../lib/i18n.js";
import { slider } from "../plots/viewer/controls.js";

const OPACITY = 0.75;
const LEVELS_DOWN = 2; // from the level of one tile: up to 2048 pixels

/** @typedef {[number, number]} Corner */

/** @param {import("./sheet.js").Sheet} sheet */
export function overMap(sheet) {
  const container = el("div", { id: "over-map" });
  /** @type {Promise<import("maplibre-gl").Map> | undefined} */
  let made;
  const range = { min: 0, max: 1, step: 0.05, value: OPACITY };
  const fade = async (/** @type {number} */ value) => (await made)?.setPaintProperty("scan", "raster-opacity", value);
  const opacity = slider(gettext("Opacity"), range, (value) => `${Math.round(100 * value)} %`, fade);
  const element = el("div", { class: "stack", hidden: true }, container, opacity);

  /** @param {[Corner, Corner, Corner, Corner]} coordinates */
  async function make(coordinates) {
    const [{ ABOVE_DATA, createMap }, canvas] = await Promise.all([import("../lib/basemap.js"), picture(sheet)]);
    const map = await createMap(container);
    map.addSource("scan", { type: "canvas", canvas, coordinates, animate: false });
    map.addLayer({ id: "scan", type: "raster", source: "scan", paint: { "raster-opacity": OPACITY } }, ABOVE_DATA);
    return map;
  }

  /** Clockwise from the scan's top left. Without them, nothing is shown. @param {any} [corners] */
  async function show(corners) {
    element.hidden = !corners;
    if (!corners) return;
    const map = await (made ??= make(corners)).catch(() => null);
    if (!map) return void (container.textContent = gettext("The base map cannot be drawn in this browser."));
    /** @type {import("maplibre-gl").CanvasSource} */ (map.getSource("scan")).setCoordinates(corners);
    const [lons, lats] = [0, 1].map((axis) => corners.map((/** @type {Corner} */ each) => each[axis]));
    map.resize().fitBounds([Math.min(...lons), Math.min(...lats), Math.max(...lons), Math.max(...lats)], { padding: 40, animate: false });
  }

  return { element, show };
}

/** @param {import("./sheet.js").Sheet} sheet */
async function picture(sheet) {
  const level = Math.max(sheet.page.levels - 1 - LEVELS_DOWN, 0);
  const [width, height] = [sheet.page.width_px, sheet.page.height_px].map((each) => Math.ceil(each / 2 ** level));
  const [canvas, size] = [el("canvas", { width, height }), sheet.spec.tile_px];
  for (let top = 0; top < height; top += size) {
    for (let left = 0; left < width; left += size) {
      const tile = sheet.tile(level, left / size, top / size);
      await tile.decode();
      canvas.getContext("2d")?.drawImage(tile, left, top);
    }
  }
  return canvas;
}
