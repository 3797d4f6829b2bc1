// The catalogue: where its results lie, on a small map that can also choose the area.
import "../../css/campaign.css";
import { createMap } from "../lib/basemap.js";
import { byId, el, fill, pageData } from "../lib/dom.js";
import { gettext } from "../lib/i18n.js";

/** @typedef {import("../lib/basemap.js").Bounds} Bounds */

/** @type {{ campaigns: { idtr: number, name: string, bounds: Bounds }[], area: any, areaBounds: Bounds | null }} */
const { campaigns, area, areaBounds } = pageData("results-data");
const COLOUR = "#0b6e8a";
const MARKED = "#d95f02";
const REACH_PX = 6;

/** @returns {Bounds} */
function allBounds() {
  const side = (/** @type {number} */ n) => campaigns.map(({ bounds }) => bounds[n]);
  return [Math.min(...side(0)), Math.min(...side(1)), Math.max(...side(2)), Math.max(...side(3))];
}

/** A box and its centre, which stays in sight when the box is smaller than a pixel.
 * @returns {any} */
function features() {
  const both = campaigns.flatMap(({ idtr, name, bounds: [west, south, east, north] }) =>
    [
      { type: "Point", coordinates: [(west + east) / 2, (south + north) / 2] },
      { type: "LineString", coordinates: [[west, south], [east, south], [east, north], [west, north], [west, south]] },
    ].map((geometry) => ({ type: "Feature", properties: { idtr, name }, geometry })),
  );
  return { type: "FeatureCollection", features: both };
}

/** @param {import("maplibre-gl").Map} map */
function draw(map) {
  if (area) map.addLayer({ id: "area", type: "fill", source: { type: "geojson", data: area }, paint: { "fill-color": MARKED, "fill-opacity": 0.1 } });
  map.addSource("campaigns", { type: "geojson", data: features(), promoteId: "idtr" });
  /** @type {any} */
  const colour = ["case", ["boolean", ["feature-state", "marked"], false], MARKED, COLOUR];
  map.addLayer({ id: "boxes", type: "line", source: "campaigns", paint: { "line-color": colour, "line-width": 1.5 } });
  map.addLayer({
    id: "centres",
    type: "circle",
    source: "campaigns",
    filter: ["==", ["geometry-type"], "Point"],
    paint: { "circle-color": colour, "circle-radius": 5, "circle-stroke-color": "#fff", "circle-stroke-width": 1 },
  });

  /** @param {number | undefined} idtr */
  function mark(idtr) {
    map.removeFeatureState({ source: "campaigns" });
    if (idtr !== undefined) map.setFeatureState({ source: "campaigns", id: idtr }, { marked: true });
  }
  /** @param {import("maplibre-gl").MapMouseEvent} event */
  const under = ({ point: { x, y } }) =>
    map.queryRenderedFeatures([[x - REACH_PX, y - REACH_PX], [x + REACH_PX, y + REACH_PX]], { layers: ["centres", "boxes"] })[0]?.properties;
  map.on("mousemove", (event) => {
    const found = under(event);
    mark(found?.idtr);
    map.getCanvas().title = found?.name ?? "";
    map.getCanvas().style.cursor = found ? "pointer" : "";
  });
  map.on("click", (event) => {
    const found = under(event);
    if (found) location.assign(`/campaigns/${found.idtr}/`);
  });
  for (const card of document.querySelectorAll("[data-idtr]")) {
    for (const kind of ["mouseenter", "focusin"]) card.addEventListener(kind, () => mark(Number(card.getAttribute("data-idtr"))));
  }

  const button = /** @type {HTMLButtonElement} */ (byId("search-here"));
  button.hidden = false;
  button.addEventListener("click", () => {
    const input = (/** @type {string} */ id) => /** @type {HTMLInputElement} */ (byId(id));
    input("bbox").value = map.getBounds().toArray().flat().map((degrees) => degrees.toFixed(5)).join(",");
    input("polygon").value = "";
  });
}

const bounds = areaBounds ?? (campaigns.length ? allBounds() : null);
createMap(byId("results-map"), { ...(bounds && { bounds }), cooperativeGestures: true }).then(draw, () =>
  fill(byId("results-map"), el("p", { class: "empty" }, gettext("This browser cannot draw the map."))),
);
