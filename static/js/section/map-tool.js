// The map's tool for drawing the line of a gravity profile.
import "../../css/section-map.css";
import { Marker } from "maplibre-gl";
import { byId, el, fill, svg } from "../lib/dom.js";
import { gettext } from "../lib/i18n.js";
import { feature } from "../map/geometry.js";
import { SELECTION_COLOUR, drawing } from "../map/layers/places.js";
import { get, set, watch } from "../map/state.js";
import { button } from "../map/widgets.js";
import { currentLine, profilePanel } from "./map-panel.js";

/** @typedef {import("maplibre-gl").LngLat} LngLat */

const DRAWING = "draw"; // stands in the state for the line, until that is drawn
const ICON = "M2.5 3v14h15M5 13l3-6 3.5 4.5L16.5 5";
const SAME_SPOT_PX = 8;

export const isDrawingProfile = () => get("profile") === DRAWING;

/** @param {LngLat[]} ends */
const lineThrough = (ends) => feature({ type: "LineString", coordinates: ends.map((each) => each.toArray()) });

/** @param {LngLat[]} ends */
const setLine = (ends) => set({ profile: ends.flatMap((each) => each.wrap().toArray()).map((degrees) => Number(degrees.toFixed(5))).join() });

/** @param {import("maplibre-gl").Map} map */
export function startProfileTool(map) {
  const [drawBand, drawLine] = [drawing(map, "profile-band"), drawing(map, "profile-line")];
  map.addLayer({ id: "profile-band", source: "profile-band", type: "fill", paint: { "fill-color": SELECTION_COLOUR, "fill-opacity": 0.14 } });
  map.addLayer({ id: "profile-casing", source: "profile-line", type: "line", paint: { "line-color": "#fff", "line-width": 5 } });
  map.addLayer({ id: "profile-line", source: "profile-line", type: "line", paint: { "line-color": SELECTION_COLOUR, "line-width": 2.5 } });
  byId("results").before(profilePanel((band) => drawBand(band ? [feature({ type: "Polygon", coordinates: [band] })] : [])));

  const markers = ["A", "B"].map((letter) => new Marker({ element: el("div", { class: "profile-end" }, letter), draggable: true }));
  const ends = () => markers.map((each) => each.getLngLat());
  for (const marker of markers) {
    marker.on("drag", () => drawLine([lineThrough(ends())]));
    marker.on("dragend", () => setLine(ends()));
  }

  /** @type {LngLat | null} */
  let start = null;
  /** @param {LngLat} at */
  function mark(at) {
    if (!isDrawingProfile()) return;
    if (!start) markers[0].setLngLat((start = at)).addTo(map);
    else if (map.project(start).dist(map.project(at)) > SAME_SPOT_PX) setLine([start, at]);
  }
  const sketch = (/** @type {LngLat} */ to) => start && drawLine([lineThrough([start, to])]);
  const cancel = () => isDrawingProfile() && set({ profile: "" });
  map.on("click", ({ lngLat }) => mark(lngLat));
  map.on("mousemove", ({ lngLat }) => sketch(lngLat));
  map.on("move", ({ originalEvent }) => originalEvent instanceof KeyboardEvent && sketch(map.getCenter()));
  map.getCanvas().addEventListener("keydown", ({ key }) => key === "Enter" && mark(map.getCenter()));
  addEventListener("keydown", ({ key }) => key === "Escape" && cancel());

  const [label, hint] = [gettext("Profile"), gettext("Click the start of a gravity profile, then its end.")];
  const icon = svg("svg", { class: "icon", viewBox: "0 0 20 20", "aria-hidden": "true" }, svg("path", { d: ICON }));
  const tool = el("button", { type: "button", class: "button quiet", title: hint, "aria-label": label }, icon, el("span", {}, label));
  const tools = byId("tools");
  tool.addEventListener("click", () => {
    if (isDrawingProfile()) return cancel();
    /** @type {HTMLElement | null} */ (tools.querySelector('[aria-pressed="true"]'))?.click();
    set({ profile: DRAWING });
  });
  tools.addEventListener("click", (event) => event.composedPath().includes(tool) || cancel(), true);
  tools.append(tool);

  watch(isDrawingProfile, (isOn) => {
    tool.setAttribute("aria-pressed", String(isOn));
    map.getContainer().classList.toggle("selecting", isOn);
    if (!isOn) return fill(byId("hint"));
    const keys = el("small", {}, gettext("Keys: arrows move the map, Enter marks its centre."));
    fill(byId("hint"), el("span", {}, hint, keys), button(gettext("Cancel"), cancel));
    map.getCanvas().focus();
  });
  watch(() => get("profile"), () => {
    start = null;
    const degrees = currentLine().split(",").map(Number);
    const isPlaced = degrees.length === 4 && degrees.every((each, n) => Math.abs(each) <= (n % 2 ? 90 : 180));
    markers.forEach((marker, n) => (isPlaced ? marker.setLngLat([degrees[2 * n], degrees[2 * n + 1]]).addTo(map) : marker.remove()));
    drawLine(isPlaced ? [lineThrough(ends())] : []);
  });
}
