// Marks the open record, and the row or search result that is pointed at.
import { opened, pointAt } from "../events.js";
import { feature } from "../geometry.js";
import { SELECTION_COLOUR, drawing } from "./places.js";

const MARK = "#ffc233";

/** @param {import("maplibre-gl").Map} map @param {string} source */
function marker(map, source) {
  const draw = drawing(map, source);
  for (const [colour, width] of /** @type {const} */ ([[SELECTION_COLOUR, 5], [MARK, 2.5]])) {
    map.addLayer({
      id: `${source}-line-${width}`,
      source,
      type: "line",
      layout: { "line-cap": "round", "line-join": "round" },
      paint: { "line-color": colour, "line-width": width + 1 },
    });
    map.addLayer({
      id: `${source}-ring-${width}`,
      source,
      type: "circle",
      filter: ["==", ["geometry-type"], "Point"],
      paint: { "circle-radius": 11 - width / 2, "circle-opacity": 0, "circle-stroke-color": colour, "circle-stroke-width": width },
    });
  }
  return draw;
}

/** @param {import("maplibre-gl").Map} map */
export function startHighlight(map) {
  const drawPointed = marker(map, "pointed");
  pointAt.on((coordinates) => drawPointed(coordinates ? [feature({ type: "Point", coordinates })] : []));

  const drawOpen = marker(map, "open-record");
  opened.on((geometry) => drawOpen(geometry ? [feature(geometry)] : []));
}
