// The offline base map. With no `glyphs` in its style, MapLibre draws labels in the browser's fonts.
import { Map as MapLibre, NavigationControl, ScaleControl, setWorkerUrl } from "maplibre-gl";
import "maplibre-gl/dist/maplibre-gl.css";
import { asset } from "./assets.js";
import { gettext } from "./i18n.js";
import { territory } from "./territory.js";

/** @typedef {[number, number, number, number]} Bounds west, south, east, north */

/** Add data before this layer, and the boundaries and names stay on top of it. */
export const ABOVE_DATA = "province-limits";
export const FONT = ["Arial", "Helvetica", "sans-serif"];

const NARROW_PX = 640;
const TOWNS_ZOOM = 8.5;
const [SEA, ABROAD, LAND, COAST] = ["#d3e3ec", "#eceeec", "#fbfaf7", "#8fa9b8"];
const WORLD_CREDIT = "world-atlas (Natural Earth)";
const SPAIN_CREDIT = `es-atlas (© IGN, CC BY 4.0), ${WORLD_CREDIT}`;

/** @param {string} name @returns {import("maplibre-gl").GeoJSONSourceSpecification} */
const source = (name) => ({ type: "geojson", data: asset(`basemap/${name}.json`), maxzoom: 12 });

/** @param {string} id @param {string} type @param {string} from "source/kind"
 * @param {object} paint @param {object} [more] @returns {any} */
function layer(id, type, from, paint, more = {}) {
  const [source, kind] = from.split("/");
  return { id, type, source, filter: ["==", ["get", "kind"], kind], paint, ...more };
}

/** @param {string} source @param {string} colour @param {object} layout @param {object} zooms */
const names = (source, colour, layout, zooms) =>
  layer(
    `${source}-names`,
    "symbol",
    `${source}/name`,
    { "text-color": colour, "text-halo-color": "rgba(255,255,255,.85)", "text-halo-width": 1.5 },
    {
      ...zooms,
      layout: {
        "text-field": ["get", "name"],
        "text-font": FONT,
        "text-max-width": 7,
        "symbol-sort-key": ["-", ["get", "area"]],
        ...layout,
      },
    },
  );

const SEA_LAYER = /** @type {const} */ ({ id: "sea", type: "background", paint: { "background-color": SEA } });
const COUNTRY_NAMES = names(
  "world",
  "#7b8890",
  { "text-size": 11, "text-transform": "uppercase", "text-letter-spacing": 0.12, "text-padding": 12 },
  { minzoom: 2, maxzoom: 8 },
);

/** The countries, and the administrative areas that the site describes.
 * @returns {import("maplibre-gl").StyleSpecification} */
const plainStyle = () => ({
  version: 8,
  sources: {
    world: { ...source("countries"), attribution: [territory.credit, WORLD_CREDIT].filter(Boolean).join(", ") },
    areas: { type: "geojson", data: new URL("/map/areas/", location.href).href, maxzoom: 12 },
  },
  layers: [
    SEA_LAYER,
    layer("countries", "fill", "world/country", { "fill-color": territory.hasAreas ? ABROAD : LAND }),
    layer("frontiers", "line", "world/country", { "line-color": COAST, "line-width": 0.7 }),
    layer("land", "fill", "areas/outline", { "fill-color": LAND }),
    layer(ABOVE_DATA, "line", "areas/outline", { "line-color": "rgba(70,80,90,.25)", "line-width": 0.7 }),
    COUNTRY_NAMES,
    names("areas", "#2f3b44", { "text-size": 12, "text-padding": 6 }, { minzoom: 5 }),
  ],
});

/** @returns {import("maplibre-gl").StyleSpecification} */
const spanishStyle = () => ({
  version: 8,
  sources: { world: source("world"), spain: { ...source("spain"), attribution: SPAIN_CREDIT } },
  layers: [
    SEA_LAYER,
    layer("countries", "fill", "world/country", { "fill-color": ABROAD }),
    layer("frontiers", "line", "world/country", { "line-color": "#b4c2c9", "line-width": 0.7 }),
    layer("seam", "line", "world/seam", {
      "line-color": ABROAD,
      "line-width": ["interpolate", ["exponential", 2], ["zoom"], 4, 2, 14, 2000],
    }),
    layer("land", "fill", "spain/land", { "fill-color": LAND }),
    layer(ABOVE_DATA, "line", "spain/provinces", { "line-color": "rgba(70,80,90,.25)", "line-width": 0.7 }),
    layer("region-limits", "line", "spain/regions", { "line-color": "rgba(70,80,90,.3)" }),
    layer("coast", "line", "spain/land", { "line-color": COAST }),
    COUNTRY_NAMES,
    names(
      "spain",
      "#2f3b44",
      { "text-size": ["interpolate", ["linear"], ["zoom"], 5, 10, 8, 14], "text-padding": 6 },
      { minzoom: 5, maxzoom: TOWNS_ZOOM },
    ),
  ],
});

/** The municipalities are the largest file, so they wait until they can be seen.
 * @param {MapLibre} map */
function addTownsWhenNear(map) {
  if (!territory.isSpain || map.getZoom() < TOWNS_ZOOM || map.getSource("towns")) return;
  const near = { minzoom: TOWNS_ZOOM };
  map.addSource("towns", source("municipalities"));
  map.addLayer(layer("town-limits", "line", "towns/limits", { "line-color": "rgba(70,80,90,.13)" }, near), ABOVE_DATA);
  map.addLayer(names("towns", "#2f3b44", { "text-size": 11.5, "text-padding": 16 }, near), "spain-names");
}

/** A north-up map, ready for layers. It rejects where the browser has no WebGL.
 * @param {HTMLElement} container
 * @param {Partial<import("maplibre-gl").MapOptions>} [options] such as `bounds` */
export async function createMap(container, options = {}) {
  setWorkerUrl(asset("maplibre-worker.js"));
  const map = new MapLibre({
    container,
    style: territory.isSpain ? spanishStyle() : plainStyle(),
    ...(options.center ? {} : { bounds: territory.view }),
    fitBoundsOptions: { padding: 24, maxZoom: 13 },
    maxZoom: 19,
    maxPitch: 0,
    dragRotate: false,
    renderWorldCopies: false,
    attributionControl: { compact: true },
    locale: {
      "Map.Title": gettext("Map"),
      "NavigationControl.ZoomIn": gettext("Zoom in"),
      "NavigationControl.ZoomOut": gettext("Zoom out"),
      "AttributionControl.ToggleAttribution": gettext("Credits"),
    },
    ...options,
  });
  map.touchZoomRotate.disableRotation();
  map.keyboard.disableRotation();
  map.addControl(new NavigationControl({ showCompass: false }));
  map.addControl(new ScaleControl({}));
  await map.once("style.load");
  if (container.clientWidth < NARROW_PX) {
    // The credits would cover the scale; their button still opens them.
    map.once("load", () => container.querySelector(".maplibregl-compact-show")?.classList.remove("maplibregl-compact-show"));
  }
  map.on("zoomend", () => addTownsWhenNear(map));
  addTownsWhenNear(map);
  return map;
}
