// Selecting an area on the map, by pointer, touch or keyboard.
import { LngLat } from "maplibre-gl";
import { byId, el, fill } from "../../lib/dom.js";
import { fetchJson } from "../../lib/http.js";
import { gettext } from "../../lib/i18n.js";
import { AREA_TITLE, territory } from "../../lib/territory.js";
import { goTo } from "../events.js";
import { NAMED_AREAS, outlineOf, placesOf } from "./gazetteer.js";
import { boundsOf, contains, feature, polygonsOf, toWkt } from "../geometry.js";
import { SELECTION_COLOUR, drawing } from "../layers/places.js";
import { get, getList, set, setArea } from "../state.js";
import { viewBox } from "../view.js";
import { button, icon, toast, toastError } from "../widgets.js";

/** @typedef {import("maplibre-gl").Map} MapLibre */
/** @typedef {import("../widgets.js").IconName} IconName */

const SAME_SPOT_PX = 8;

/** By the filter parameter that each sets: icon, label and hint.
 * @type {Record<string, [IconName, string, string]>} */
const TOOLS = {
  bbox: ["box", gettext("Box"), gettext("Drag a box, or click two corners.")],
  polygon: ["polygon", gettext("Polygon"), gettext("Click each corner, then the first one again.")],
  near: ["radius", gettext("Radius"), gettext("Drag outwards from the centre.")],
  sheet: ["sheet", gettext("Sheet"), gettext("Click sheets to add or remove them.")],
  province: ["province", AREA_TITLE, territory.isSpain ? gettext("Click provinces to add or remove them.") : gettext("Click areas to add or remove them.")],
};
if (!territory.hasSheets) delete TOOLS.sheet;
if (!territory.hasAreas) delete TOOLS.province;

let active = "";
export const isSelecting = () => active !== "";

/** The parameter's value for the points so far. @param {number[][]} points */
function valueOf(points) {
  if (active === "bbox") return boundsOf(points).join();
  if (active === "polygon") return toWkt([[[...points, points[0]]]]);
  const [centre, rim] = points.map(([lon, lat]) => new LngLat(lon, lat));
  return [...points[0], Number(centre.distanceTo(rim).toPrecision(3))].join();
}

/** @param {string} kind @param {number[]} point */
async function toggleNamedArea(kind, point) {
  const place = (await placesOf(kind)).find(({ polygons }) => contains(polygons, point));
  if (!place) return;
  const chosen = getList(kind);
  const keys = chosen.includes(place.key) ? chosen.filter((key) => key !== place.key) : [...chosen, place.key];
  setArea({ [kind]: keys.join() });
}

/** @param {File} file */
async function selectOutline(file) {
  const headers = { "Content-Type": "application/octet-stream" };
  const { geometry, warnings } = await fetchJson("/map/outline/", { method: "POST", body: file, headers });
  setArea({ polygon: toWkt(polygonsOf(geometry)) });
  goTo.send(boundsOf(polygonsOf(geometry).flat(2)));
  for (const warning of warnings) toast(warning);
}

function outlineInput() {
  const input = el("input", { type: "file", accept: ".geojson,.json,.kml,.kmz,.zip,.wkt,.txt", hidden: true });
  input.addEventListener("change", () => {
    if (input.files?.length) selectOutline(input.files[0]).catch(toastError);
    input.value = "";
  });
  return input;
}

/** @param {IconName} name @param {string} label @param {string} title @param {() => unknown} onclick */
const toolButton = (name, label, title, onclick) =>
  el("button", { type: "button", class: "button quiet", title, "aria-label": label, onclick }, icon(name), el("span", {}, label));

/** @param {MapLibre} map */
export function startTools(map) {
  const canvas = map.getCanvas();
  const draw = drawing(map, "sketch");
  map.addLayer({ id: "sketch-fill", source: "sketch", type: "fill", paint: { "fill-color": SELECTION_COLOUR, "fill-opacity": 0.1 } });
  map.addLayer({ id: "sketch", source: "sketch", type: "line", paint: { "line-color": SELECTION_COLOUR, "line-width": 2, "line-dasharray": [2, 1] } });

  /** @type {number[][]} */
  let points = [];
  let gridBefore = "";
  const isDragged = () => active === "bbox" || active === "near";
  const rounded = (/** @type {LngLat} */ place) => place.toArray().map((degrees) => Number(degrees.toFixed(5)));
  const placeOf = (/** @type {PointerEvent} */ event) => rounded(map.unproject([event.offsetX, event.offsetY]));
  const isSameSpot = (/** @type {number[]} */ a, /** @type {number[]} */ b) =>
    map.project([a[0], a[1]]).dist(map.project([b[0], b[1]])) < SAME_SPOT_PX;

  const buttons = Object.entries(TOOLS).map(([tool, [name, label, hint]]) => {
    const element = toolButton(name, label, hint, () => activate(active === tool ? "" : tool));
    element.setAttribute("aria-pressed", "false");
    return { tool, element };
  });

  /** @param {string} tool */
  function activate(tool) {
    if (active === "sheet") set({ grid: gridBefore });
    if (tool === "sheet") set({ grid: (gridBefore = get("grid")) || "sheet" });
    [active, points] = [tool, []];
    draw([]);
    for (const each of buttons) each.element.setAttribute("aria-pressed", String(each.tool === tool));
    map.dragPan[isDragged() ? "disable" : "enable"]();
    // Later, so that the double click that closes a polygon does not zoom.
    if (tool) map.doubleClickZoom.disable();
    else setTimeout(() => active || map.doubleClickZoom.enable(), 500);
    map.getContainer().classList.toggle("selecting", isSelecting());
    if (!tool) return fill(byId("hint"));
    const otherScale = () => set({ grid: get("grid") === "sheet" ? "sheet200" : "sheet" });
    fill(
      byId("hint"),
      el("span", {}, TOOLS[tool][2], el("small", {}, gettext("Keys: arrows move the map, Enter marks its centre."))),
      tool === "sheet" && territory.isSpain && button(gettext("Other scale"), otherScale),
      button(isDragged() ? gettext("Cancel") : gettext("Done"), finish),
    );
    canvas.focus();
  }

  function finish() {
    if (points.length >= (isDragged() ? 2 : 3)) setArea({ [active]: valueOf(points) });
    activate("");
  }

  /** @param {number[]} point */
  function mark(point) {
    if (NAMED_AREAS.includes(active)) {
      return toggleNamedArea(active === "sheet" ? get("grid") || active : active, point).catch(toastError);
    }
    const repeated = points.length > 0 && [points[0], points[points.length - 1]].some((each) => isSameSpot(each, point));
    if (!repeated) points.push(point);
    if (isDragged() ? points.length === 2 : repeated && points.length >= 3) finish();
    else sketch(point);
  }

  /** @param {number[]} next */
  async function sketch(next) {
    if (!points.length) return;
    const coordinates = await outlineOf(active, valueOf([...points, next]));
    if (points.length) draw([feature({ type: "MultiPolygon", coordinates })]);
  }

  for (const type of /** @type {const} */ (["pointerdown", "pointerup"])) {
    canvas.addEventListener(type, (event) => isDragged() && event.isPrimary && event.button === 0 && mark(placeOf(event)));
  }
  canvas.addEventListener("pointermove", (event) => sketch(placeOf(event)));
  map.on("click", ({ lngLat }) => active && !isDragged() && mark(rounded(lngLat)));
  map.on("move", ({ originalEvent }) => originalEvent instanceof KeyboardEvent && sketch(rounded(map.getCenter())));
  canvas.addEventListener("keydown", ({ key }) => active && key === "Enter" && mark(rounded(map.getCenter())));
  addEventListener("keydown", ({ key }) => active && key === "Escape" && activate(""));

  const input = outlineInput();
  const selectView = () => (activate(""), setArea({ bbox: viewBox(map).join() }));
  fill(
    byId("tools"),
    ...buttons.map(({ element }) => element),
    toolButton("view", gettext("This view"), gettext("Select all that is in view."), selectView),
    toolButton("upload", gettext("Outline"), gettext("Open a GeoJSON, KML or zipped Shapefile."), () => input.click()),
    input,
  );
}
