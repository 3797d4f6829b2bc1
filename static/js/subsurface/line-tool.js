// The map's tool for drawing the line of a section, with bends.
import "../../css/subsurface.css";
import { Marker } from "maplibre-gl";
import { byId, el, fill, svg } from "../lib/dom.js";
import { gettext } from "../lib/i18n.js";
import { boundsOf, feature } from "../map/geometry.js";
import { SELECTION_COLOUR, drawing } from "../map/layers/places.js";
import { get, set, watch } from "../map/state.js";
import { button } from "../map/widgets.js";
import { DRAWING, sectionPanel } from "./section-panel.js";

/** @typedef {[number, number]} Place */

const ICON = "M2.5 5.5l5-2 5 2 5-1.5V17h-15zM2.5 10l5 2.5 5-1 5-2.5";
const SAME_SPOT_PX = 8;
const MOST_VERTICES = 26;
const PADDING_PX = 95;

const hadView = Boolean(get("view")); // a link from a download has only the line

export const isDrawingSection = () => get("section") === DRAWING;

/** @param {Place[]} places */
const lineThrough = (places) => (places.length > 1 ? [feature({ type: "LineString", coordinates: places })] : []);

/** @param {Place[]} places */
const setLine = (places) => set({ section: places.flat().map((degrees) => Number(degrees.toFixed(6))).join() });

/** None, unless the address holds a whole line. @returns {Place[]} */
function vertices() {
  const degrees = get("section").split(",").map(Number);
  const isLine = degrees.length % 2 === 0 && degrees.every((each, n) => Math.abs(each) <= (n % 2 ? 90 : 180));
  return isLine ? Array.from({ length: degrees.length / 2 }, (_, n) => [degrees[2 * n], degrees[2 * n + 1]]) : [];
}

/** @param {import("maplibre-gl").Map} map */
export function startSectionTool(map) {
  const [drawBand, drawLine] = [drawing(map, "section-band"), drawing(map, "section-line")];
  map.addLayer({ id: "section-band", source: "section-band", type: "fill", paint: { "fill-color": SELECTION_COLOUR, "fill-opacity": 0.1 } });
  map.addLayer({ id: "section-casing", source: "section-line", type: "line", paint: { "line-color": "#fff", "line-width": 4 } });
  map.addLayer({ id: "section-line", source: "section-line", type: "line", paint: { "line-color": SELECTION_COLOUR, "line-width": 2 } });
  byId("results").before(sectionPanel((band) => drawBand(band ? [feature(band)] : [])));

  /** @type {Marker[]} */
  let markers = [];
  const places = () => markers.map((each) => each.getLngLat().wrap().toArray());
  /** @param {import("maplibre-gl").LngLatLike} at */
  function addMarker(at) {
    const element = el("div", { class: "profile-end" }, String.fromCharCode(65 + markers.length));
    const marker = new Marker({ element, draggable: !isDrawingSection() }).setLngLat(at).addTo(map);
    marker.on("drag", () => drawLine(lineThrough(places())));
    marker.on("dragend", () => setLine(places()));
    markers.push(marker);
  }

  const finish = () => markers.length > 1 && setLine(places());
  const cancel = () => isDrawingSection() && set({ section: "" });
  /** A second click on the last vertex ends the line. @param {import("maplibre-gl").LngLat} at */
  function mark(at) {
    if (!isDrawingSection()) return;
    const last = markers.at(-1);
    if (last && map.project(last.getLngLat()).dist(map.project(at)) <= SAME_SPOT_PX) return void finish();
    addMarker(at);
    drawLine(lineThrough(places()));
    if (markers.length === MOST_VERTICES) finish();
  }
  const sketch = (/** @type {import("maplibre-gl").LngLat} */ to) => isDrawingSection() && drawLine(lineThrough([...places(), to.toArray()]));
  let markedAt = -Infinity;
  map.on("click", ({ lngLat }) => isDrawingSection() && ((markedAt = performance.now()), mark(lngLat)));
  map.on("dblclick", (event) => performance.now() - markedAt < 500 && event.preventDefault());
  map.on("mousemove", ({ lngLat }) => sketch(lngLat));
  map.on("move", ({ originalEvent }) => originalEvent instanceof KeyboardEvent && sketch(map.getCenter()));
  map.getCanvas().addEventListener("keydown", ({ key }) => key === "Enter" && mark(map.getCenter()));
  addEventListener("keydown", ({ key }) => key === "Escape" && cancel());

  const [label, hint] = [gettext("Section"), gettext("Click the start of a section and each bend. Click twice at its end.")];
  const icon = svg("svg", { class: "icon", viewBox: "0 0 20 20", "aria-hidden": "true" }, svg("path", { d: ICON }));
  const tool = el("button", { type: "button", class: "button quiet", title: hint, "aria-label": label }, icon, el("span", {}, label));
  const tools = byId("tools");
  tool.addEventListener("click", () => {
    if (isDrawingSection()) return cancel();
    /** @type {HTMLElement | null} */ (tools.querySelector('[aria-pressed="true"]'))?.click();
    set({ section: DRAWING, profile: "" });
  });
  tools.addEventListener("click", (event) => event.composedPath().includes(tool) || cancel(), true);
  tools.append(tool);

  watch(isDrawingSection, (isOn) => {
    const wasOn = tool.getAttribute("aria-pressed") === "true";
    tool.setAttribute("aria-pressed", String(isOn));
    if (isOn || wasOn) map.getContainer().classList.toggle("selecting", isOn);
    if (!isOn) return wasOn && fill(byId("hint"));
    const keys = el("small", {}, gettext("Keys: arrows move the map, Enter marks its centre."));
    fill(byId("hint"), el("span", {}, hint, keys), button(gettext("Finish"), finish), button(gettext("Cancel"), cancel));
    map.getCanvas().focus();
  });
  watch(() => get("section"), () => {
    for (const each of markers) each.remove();
    markers = [];
    vertices().slice(0, MOST_VERTICES).forEach(addMarker);
    drawLine(lineThrough(places()));
  });
  // There is room under the map for one of the two.
  watch(() => get("profile"), (profile) => profile && get("section") && set({ section: "" }));
  if (markers.length > 1 && !hadView) map.resize().fitBounds(boundsOf(places()), { padding: Math.min(PADDING_PX, map.getContainer().clientHeight / 3), maxZoom: 17, animate: false });
}
