// The selected area and the sheet grid, on the map.
import { ABOVE_DATA, FONT } from "../../lib/basemap.js";
import { outlineOf, placesOf } from "../selection/gazetteer.js";
import { boundsOf, boxPolygons, collection, densified, feature } from "../geometry.js";
import { area, get, watch } from "../state.js";
import { toastError } from "../widgets.js";

/** @typedef {import("maplibre-gl").Map} MapLibre */

export const SELECTION_COLOUR = "#0e2f3e";
const GRID_COLOUR = "#7a3e12";
/** The zoom from which a sheet has room for its number. @type {Record<string, number>} */
const NUMBERS_ZOOM = { sheet: 6.3, sheet200: 4.3 };

/** An empty source, and the function that fills it. @param {MapLibre} map @param {string} id */
export function drawing(map, id) {
  map.addSource(id, { type: "geojson", data: collection(), tolerance: 0.1 });
  const source = /** @type {import("maplibre-gl").GeoJSONSource} */ (map.getSource(id));
  return (/** @type {GeoJSON.Feature[]} */ features) => void source.setData(collection(features));
}

/** @param {MapLibre} map */
export function startPlaces(map) {
  showGrid(map);
  showArea(map);
}

/** @param {MapLibre} map */
function showGrid(map) {
  const draw = drawing(map, "grid");
  map.addLayer({ id: "grid", source: "grid", type: "line", paint: { "line-color": GRID_COLOUR, "line-opacity": 0.3 } });
  map.addLayer({
    id: "grid-names",
    source: "grid",
    type: "symbol",
    filter: ["has", "key"],
    layout: { "text-field": ["step", ["zoom"], ["get", "key"], 8, ["get", "label"]], "text-font": FONT, "text-size": 12 },
    paint: { "text-color": GRID_COLOUR, "text-halo-color": "#fff", "text-halo-width": 1.5 },
  });
  watch(
    () => get("grid"),
    async (kind) => {
      if (!Object.hasOwn(NUMBERS_ZOOM, kind)) return draw([]);
      const sheets = (await placesOf(kind).catch(toastError)) ?? [];
      if (kind !== get("grid")) return;
      map.setLayerZoomRange("grid-names", NUMBERS_ZOOM[kind], 24);
      draw(
        sheets.flatMap(({ key, name, polygons: [[ring]] }) => {
          const [w, s, e, n] = boundsOf(ring);
          const label = { key, label: `${key}\n${name}` };
          return [
            feature({ type: "LineString", coordinates: ring }),
            feature({ type: "Point", coordinates: [(w + e) / 2, (s + n) / 2] }, label),
          ];
        }),
      );
    },
  );
}

/** Outlines the area and veils what lies outside it. @param {MapLibre} map */
function showArea(map) {
  const draw = drawing(map, "area");
  /** @type {any} */
  const edges = { source: "area", type: "line", filter: ["has", "edge"], layout: { "line-join": "round" } };
  map.addLayer({ id: "veil", source: "area", type: "fill", filter: ["!has", "edge"], paint: { "fill-color": "#fff", "fill-opacity": 0.35 } }, ABOVE_DATA);
  map.addLayer({ ...edges, id: "area-casing", paint: { "line-color": "#fff", "line-width": 5 } });
  map.addLayer({ ...edges, id: "area", paint: { "line-color": SELECTION_COLOUR, "line-width": 2 } });

  watch(area, async (filter) => {
    const outlines = await Promise.all(Object.entries(filter).map((each) => outlineOf(...each))).catch(toastError);
    if (!outlines || JSON.stringify(filter) !== JSON.stringify(area())) return;
    draw(outlines.filter((polygons) => polygons.length).flatMap(veilAndEdge));
  });
}

/** @param {import("../geometry.js").Polygons} outline */
function veilAndEdge(outline) {
  const polygons = outline.map((rings) => rings.map(densified));
  const [[world]] = boxPolygons([-180, -85, 180, 85]);
  const holes = polygons.flatMap((rings) => rings.slice(1).map((ring) => [ring]));
  return [
    feature({ type: "MultiPolygon", coordinates: [[world, ...polygons.map(([shell]) => shell)], ...holes] }),
    feature({ type: "MultiLineString", coordinates: polygons.flat() }, { edge: true }),
  ];
}
