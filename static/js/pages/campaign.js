// A campaign's page: its extent and its records on a small map, and the plots of them all.
import "../../css/campaign.css";
import { ABOVE_DATA, createMap } from "../lib/basemap.js";
import { byId, el, fill, pageData } from "../lib/dom.js";
import { gridForm } from "../lib/grids.js";
import { gettext } from "../lib/i18n.js";
import { queueExport, resumeExports } from "../lib/transfers.js";
import { drawPlots } from "../plots/index.js";

/** @type {{ bounds: import("../lib/basemap.js").Bounds, idtr: number, fullZoom: number, layers: { slug: string, colour: string }[] }} */
const { bounds, idtr, fullZoom, layers } = pageData("extent-data");
const [west, south, east, north] = bounds;

/** @param {import("maplibre-gl").Map} map */
function draw(map) {
  const coordinates = [[west, south], [east, south], [east, north], [west, north], [west, south]];
  map.addLayer({
    id: "extent",
    type: "line",
    source: { type: "geojson", data: { type: "LineString", coordinates } },
    paint: { "line-color": "#0e2f3e", "line-dasharray": [3, 2] },
  });
  for (const { slug, colour } of layers) {
    const tiles = [`${location.origin}/tiles/${slug}/{z}/{x}/{y}.mvt?campaign=${idtr}`];
    map.addSource(slug, { type: "vector", tiles, bounds, maxzoom: fullZoom });
    const from = (/** @type {string} */ kind) => ({
      id: `${slug}-${kind}`,
      source: slug,
      "source-layer": "records",
      filter: /** @type {any} */ (["==", ["geometry-type"], kind]),
    });
    // A survey too dense for its records at this zoom comes as the cells that it covers.
    const cover = { "fill-color": colour, "fill-opacity": 0.4, "fill-antialias": false };
    map.addLayer({ ...from("Polygon"), "source-layer": "cells", type: "fill", paint: cover }, ABOVE_DATA);
    map.addLayer({ ...from("LineString"), type: "line", paint: { "line-color": colour, "line-width": 2 } });
    map.addLayer({ ...from("Point"), type: "circle", paint: { "circle-color": colour, "circle-radius": 2.5 } });
  }
}

for (const button of document.querySelectorAll("[data-export]")) {
  button.addEventListener("click", () => queueExport(JSON.parse(button.getAttribute("data-export") ?? "")));
}
for (const links of document.querySelectorAll("[data-grid]")) {
  links.replaceWith(gridForm(JSON.parse(links.getAttribute("data-grid") ?? "")));
}
resumeExports();
drawPlots(byId("plots"), pageData("plot-data"));
createMap(byId("extent"), { bounds, cooperativeGestures: true }).then(draw, () =>
  fill(byId("extent"), el("p", { class: "empty" }, gettext("This browser cannot draw the map."))),
);
