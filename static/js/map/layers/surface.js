// Paints the server's tiles of cell means, so a change of colours needs no new data.
import { MercatorCoordinate, addProtocol } from "maplibre-gl";
import { NO_VALUE, rgbAt } from "../../lib/colours.js";
import { request } from "../../lib/http.js";
import { SYMBOLOGY } from "../../lib/symbology.js";
import { urlOf } from "../api.js";
import { edition, themeOf } from "../archive.js";
import { paletteShare, scaleOf, shareOf } from "./scales.js";
import { get, tileFilter, valueOf, watch } from "../state.js";

/** @typedef {import("../archive.js").Theme} Theme */

export const SURFACE_MAX_ZOOM = SYMBOLOGY.surface.maxZoom;
export const TILE_PX = 512;
const CELLS = 256;
const SIDE = CELLS + 2; // with the border
const SHADES = 1024;
const KEPT_TILES = 120;
const { relief: RELIEF, maxShade: MAX_SHADE, noValueAlpha: NO_VALUE_ALPHA } = SYMBOLOGY.surface;

/** NaN is no record; infinity is a record without the value. @type {Map<string, Float32Array>} */
const grids = new Map();
let paintings = 0;

/** @param {Theme} theme @param {string} tile z/x/y */
const dataUrl = (theme, tile) =>
  urlOf(`/tiles/${theme.slug}/${tile}.f32`, { ...tileFilter(theme), value: valueOf(theme) });

/** A new address each time, which makes MapLibre ask again. @param {Theme} theme */
export const surfaceTiles = (theme) => [`surface://${theme.slug}/{z}/{x}/{y}?${paintings++}`];

watch(edition, () => grids.clear());

addProtocol("surface", async ({ url }, { signal }) => {
  const [, slug, tile] = url.match(/\/\/([^/]+)\/([^?]+)/) ?? [];
  const theme = /** @type {Theme} */ (themeOf(slug));
  const address = dataUrl(theme, tile);
  const grid = grids.get(address) ?? new Float32Array(await (await request(address, { signal })).arrayBuffer());
  grids.delete(address);
  grids.set(address, grid);
  if (grids.size > KEPT_TILES) grids.delete([...grids.keys()][0]);
  return { data: await createImageBitmap(grid.length ? paint(theme, grid) : new ImageData(1, 1)) };
});

/** The surface's value at a place, if its tile is loaded.
 * @param {Theme} theme @param {import("maplibre-gl").LngLat} place @param {number} zoom */
export function surfaceValue(theme, place, zoom) {
  const z = Math.min(Math.max(Math.round(zoom), 0), SURFACE_MAX_ZOOM);
  const world = MercatorCoordinate.fromLngLat(place);
  const [x, y] = [world.x, world.y].map((share) => Math.floor(share * 2 ** z * CELLS));
  const grid = grids.get(dataUrl(theme, `${z}/${Math.floor(x / CELLS)}/${Math.floor(y / CELLS)}`));
  return grid?.[((y % CELLS) + 1) * SIDE + (x % CELLS) + 1] ?? NaN;
}

/** Light from the north-west. @param {Float32Array} shares */
function lightOf(shares) {
  return shares.map((here, n) => {
    const column = n % SIDE;
    const slope = (/** @type {number} */ before, /** @type {number} */ after) =>
      (after - before) / 2 || after - here || here - before || 0;
    const eastward = slope(column ? shares[n - 1] : NaN, column < SIDE - 1 ? shares[n + 1] : NaN);
    const rise = RELIEF * (eastward + slope(shares[n - SIDE], shares[n + SIDE]));
    return 1 + (MAX_SHADE * rise) / (MAX_SHADE + Math.abs(rise));
  });
}

/** Values are interpolated before they are coloured, so class limits are smooth contours.
 * @param {Theme} theme @param {Float32Array} grid */
function paint(theme, grid) {
  const scale = scaleOf(theme);
  const plain = valueOf(theme) ? NO_VALUE : theme.colour;
  const plainRgb = rgbAt([plain, plain], 0);
  const colours = Array.from({ length: SHADES + 1 }, (_, n) =>
    scale ? rgbAt(scale.palette, paletteShare(scale, (n + 0.5) / SHADES)) : plainRgb,
  );
  const shares = grid.map((value) => (scale && Number.isFinite(value) ? shareOf(scale, value) : NaN));
  const light = get("relief") === "off" ? null : lightOf(shares);
  const image = new ImageData(TILE_PX, TILE_PX);
  const { data } = image;

  for (let y = 0; y < TILE_PX; y++) {
    for (let x = 0; x < TILE_PX; x++) {
      // Two pixels to a cell: each lies a quarter of the way to a neighbouring cell.
      const cell = ((y >> 1) + 1) * SIDE + (x >> 1) + 1;
      if (Number.isNaN(grid[cell])) continue;
      const across = x & 1 ? 1 : -1;
      const down = y & 1 ? SIDE : -SIDE;
      const share = between(shares, cell, across, down);
      const known = !Number.isNaN(share);
      const rgb = known ? colours[Math.floor(share * SHADES)] : plainRgb;
      const brightness = known && light ? between(light, cell, across, down) : 1;
      const at = 4 * (y * TILE_PX + x);
      data[at] = rgb[0] * brightness;
      data[at + 1] = rgb[1] * brightness;
      data[at + 2] = rgb[2] * brightness;
      data[at + 3] = known ? 255 : NO_VALUE_ALPHA;
    }
  }
  return image;
}

/** @param {Float32Array} grid @param {number} cell @param {number} across @param {number} down */
function between(grid, cell, across, down) {
  const sides = grid[cell + across] + grid[cell + down];
  const value = (9 * grid[cell] + 3 * sides + grid[cell + across + down]) / 16;
  return Number.isNaN(value) ? grid[cell] : value;
}
