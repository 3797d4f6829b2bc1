// The themes on the map: surfaces at the bottom, then their records, lines, and sites on top.
import { ABOVE_DATA, FONT } from "../../lib/basemap.js";
import { isAbort, latestOnly } from "../../lib/http.js";
import { SYMBOLOGY } from "../../lib/symbology.js";
import { urlOf } from "../api.js";
import { edition, fullZoom, themes } from "../archive.js";
import { rescaled } from "../events.js";
import { colourExpression, paletteOf, rangeOf, scaleOf, updateScale } from "./scales.js";
import { get, isShown, tileFilter, valueOf, watch } from "../state.js";
import { SURFACE_MAX_ZOOM, TILE_PX, surfaceTiles } from "./surface.js";
import { RADIUS_PX, distanceField } from "./symbols.js";
import { viewBox } from "../view.js";
import { toastError } from "../widgets.js";

/** @typedef {import("maplibre-gl").Map} MapLibre */
/** @typedef {import("../archive.js").Theme} Theme */

const { line: LINE, marks: MARKS, name: NAME, surface: SURFACE } = SYMBOLOGY;

/** @param {number[]} stops zoom, value, zoom, value... @param {number} [unit] of the values */
const byZoom = (stops, unit = 1) => ["interpolate", ["linear"], ["zoom"], ...stops.map((each, n) => (n % 2 ? each / unit : each))];

/** The layers that can be clicked, each with the property that colours it.
 * @param {Theme} theme @returns {{ id: string, colour: string, spec: any }[]} */
function recordLayers(theme) {
  const mark = MARKS[theme.mark];
  const points = ["==", ["geometry-type"], "Point"];
  const line = (/** @type {string} */ name, /** @type {boolean} */ dashed) => ({
    id: `${theme.slug}/${name}`,
    colour: "line-color",
    spec: {
      type: "line",
      filter: ["==", ["to-boolean", ["get", "dashed"]], dashed],
      layout: { "line-join": "round" },
      paint: { "line-width": byZoom(LINE.width), ...(dashed && { "line-dasharray": LINE.dashes }) },
    },
  });
  const dots = {
    id: `${theme.slug}/dots`,
    colour: "circle-color",
    spec: {
      type: "circle",
      filter: points,
      paint: {
        "circle-radius": byZoom(mark.radius),
        "circle-opacity": byZoom(mark.opacity),
        "circle-stroke-color": mark.edge,
        "circle-stroke-width": byZoom(mark.edgeWidth),
        "circle-stroke-opacity": byZoom(mark.edgeOpacity),
      },
    },
  };
  const icons = {
    id: `${theme.slug}/icons`,
    colour: "icon-color",
    spec: {
      type: "symbol",
      layout: {
        "icon-image": theme.shape,
        "icon-size": byZoom(mark.radius, RADIUS_PX),
        "symbol-z-order": "source",
        "icon-allow-overlap": true,
        "icon-ignore-placement": true,
      },
      paint: { "icon-halo-color": mark.edge, "icon-halo-width": byZoom(mark.edgeWidth) },
    },
  };
  if (theme.isLine) return [line("lines", false), line("dashes", true), dots];
  return [theme.mark === "reading" ? dots : icons];
}

/** @param {Theme} theme @returns {any} */
const nameLayer = (theme) => ({
  type: "symbol",
  minzoom: NAME.fromZoom,
  layout: {
    "text-field": ["get", "name"],
    "text-font": FONT,
    "text-size": NAME.size,
    ...(theme.isLine
      ? { "symbol-placement": "line-center", "text-offset": [0, -0.9] }
      : { "text-anchor": "top", "text-offset": [0, 0.8] }),
  },
  paint: { "text-color": NAME.colour, "text-halo-color": NAME.edge, "text-halo-width": NAME.edgeWidth },
});

/** @param {MapLibre} map */
export const clickableLayers = (map) =>
  themes.flatMap((theme) => recordLayers(theme).map(({ id }) => id)).filter((id) => map.getLayer(id));

/** @param {Theme} theme */
const recordTiles = (theme) => [
  location.origin + urlOf(`/tiles/${theme.slug}/{z}/{x}/{y}.mvt`, { ...tileFilter(theme), value: valueOf(theme), cells: "false" }),
];

/** @param {MapLibre} map */
export function startLayers(map) {
  for (const shape of new Set(themes.map((each) => each.shape))) {
    map.addImage(shape, distanceField(shape), { sdf: true });
  }
  const height = (/** @type {Theme} */ theme) => (theme.hasSurface ? 0 : theme.isLine ? 1 : 2);
  for (const theme of themes.toReversed().sort((a, b) => height(a) - height(b))) {
    const hasData = () => Boolean(theme.count || get("dataset") || get("as_of"));
    watch(hasData, (isNeeded) => isNeeded && !map.getSource(theme.slug) && follow(map, theme, addLayers(map, theme)));
  }
}

/** @param {MapLibre} map @param {Theme} theme @returns {string[]} their ids */
function addLayers(map, theme) {
  const { slug } = theme;
  const ids = [];
  if (theme.hasSurface) {
    const id = `${slug}/surface`;
    map.addSource(id, { type: "raster", tiles: surfaceTiles(theme), tileSize: TILE_PX, maxzoom: SURFACE_MAX_ZOOM });
    /** @type {any} */
    const paint = { "raster-opacity": byZoom(SURFACE.opacity), "raster-fade-duration": 0 };
    map.addLayer({ id, source: id, type: "raster", paint }, ABOVE_DATA);
    ids.push(id);
  }
  map.addSource(slug, { type: "vector", tiles: recordTiles(theme), maxzoom: fullZoom });
  const names = theme.nameField ? [{ id: `${slug}/names`, spec: nameLayer(theme) }] : [];
  for (const { id, spec } of [...recordLayers(theme), ...names]) {
    map.addLayer({ id, source: slug, "source-layer": "records", ...spec }, theme.hasSurface ? ABOVE_DATA : undefined);
    ids.push(id);
  }
  return ids;
}

/** Keeps a theme's layers in step with the state. @param {MapLibre} map @param {Theme} theme @param {string[]} ids */
function follow(map, theme, ids) {
  const source = (/** @type {string} */ id) => /** @type {any} */ (map.getSource(id));
  const repaint = () => source(`${theme.slug}/surface`)?.setTiles(surfaceTiles(theme));
  const recolour = () => {
    const scale = scaleOf(theme);
    for (const { id, colour } of recordLayers(theme)) {
      map.setPaintProperty(id, /** @type {any} */ (colour), scale ? colourExpression(scale) : theme.colour);
    }
  };
  recolour();
  rescaled.on((changed) => changed === theme && (recolour(), repaint()));

  const nextSignal = latestOnly();
  const rescale = () =>
    isShown(theme) &&
    updateScale(theme, viewBox(map).join(), nextSignal()).catch((error) => isAbort(error) || toastError(error));
  map.on("moveend", () => valueOf(theme) && rangeOf(theme) === "view" && rescale());
  watch(() => [isShown(theme), valueOf(theme), rangeOf(theme), paletteOf(theme), tileFilter(theme), edition()], rescale);

  watch(
    () => isShown(theme),
    (shown) => ids.forEach((id) => map.setLayoutProperty(id, "visibility", shown ? "visible" : "none")),
  );
  watch(() => [recordTiles(theme), edition()], () => source(theme.slug).setTiles(recordTiles(theme)));
  watch(() => [recordTiles(theme), get("relief"), edition()], repaint);
}
