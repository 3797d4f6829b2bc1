// A map from the models: resistivity at a depth or over an interval, or the depth to a layer.
import { ABOVE_DATA } from "../lib/basemap.js";
import { DIVERGING } from "../lib/colours.js";
import { byId, el, fill } from "../lib/dom.js";
import { messageOf, request } from "../lib/http.js";
import { format, formatNumber, gettext } from "../lib/i18n.js";
import { numberText } from "../lib/number-input.js";
import { urlOf } from "../map/api.js";
import { edition } from "../map/archive.js";
import { area, get, isShown, onLink, set, showThemes, watch } from "../map/state.js";
import { viewBox } from "../map/view.js";
import { labelled, select } from "../map/widgets.js";
import { given, inTurn, numberField, sharedFilter } from "./common.js";

/** @typedef {import("../lib/basemap.js").Bounds} Bounds */

const PATH = "/api/v1/subsurface/slice";
const PX_PER_CELL = 3;
const PAUSE_MS = 200; // between pictures, so that a long drag stays within the visitor's ration
const MOST_LATITUDE = 85;
const DEPTHS_M = [0, 1, 2, 3, 5, 7, 10, 15, 20, 25, 30, 40, 50, 60, 70, 80, 100, 125, 150, 200, 250, 300, 400, 500, 750, 1000, 1500, 2000, 3000, 5000, 10_000];
const THRESHOLDS_OHM_M = [1, 2, 3, 5, 7, 10, 15, 20, 30, 50, 70, 100, 150, 200, 300, 500, 1000, 2000, 5000];

const givesDepth = () => ["above", "below"].includes(get("slice"));

/** The state's value, or else the usual one. @param {string} name */
function value(name) {
  const [low, high] = givesDepth() ? [0, 200] : [1, 1000];
  const usual = /** @type {Record<string, number>} */ ({ depth: givesDepth() ? 0 : 20, thickness: 20, threshold: 30, reach: 500, low, high });
  return Number(get(`slice.${name}`) || usual[name]);
}

/** The API's parameters, or null while the layer is off. */
function query() {
  const kind = get("slice");
  if (!["depth", "interval", "above", "below"].includes(kind)) return null;
  const own = { depth: String(value("depth")), reach: get("slice.reach"), bottom: kind === "interval" ? String(value("depth") + value("thickness")) : "" };
  return { ...given(own), ...(givesDepth() && { [kind]: String(value("threshold")) }), ...sharedFilter() };
}

/** Another surface would show through the blanks, in much the same colours. */
const hideSurfaces = () => showThemes((theme) => isShown(theme) && !theme.hasSurface);

function colourBar() {
  const [low, high, isLog] = [value("low"), value("high"), !givesDepth()];
  const bar = el("div", { class: "colour-bar" });
  bar.style.background = `linear-gradient(to right, ${DIVERGING})`;
  const shares = isLog ? [0, 1 / 3, 2 / 3, 1] : [0, 0.25, 0.5, 0.75, 1];
  const ticks = shares.map((share) => {
    const at = isLog ? low * (high / low) ** share : low + (high - low) * share;
    const tick = el("span", { class: share === 0 ? "first" : share === 1 && "last" }, formatNumber(Number(at.toPrecision(3)), 3));
    tick.style.left = `${100 * share}%`;
    return tick;
  });
  return [el("p", {}, isLog ? gettext("Resistivity (Ω·m)") : gettext("Depth (m)")), bar, el("div", { class: "ticks" }, ...ticks)];
}

/** It moves the depth or, in a map of depths, the threshold. */
function slider() {
  const moved = () => (givesDepth() ? { name: "threshold", steps: THRESHOLDS_OHM_M, unit: "Ω·m" } : { name: "depth", steps: DEPTHS_M, unit: "m" });
  const input = el("input", { type: "range", class: "wide", min: 0, oninput: (event) => set({ [`slice.${moved().name}`]: String(moved().steps[event.target.valueAsNumber]) }) });
  watch(() => [moved().name, value(moved().name)], () => {
    const { name, steps, unit } = moved();
    input.max = String(steps.length - 1);
    input.value = String(steps.filter((each) => each <= value(name)).length - 1);
    input.setAttribute("aria-label", givesDepth() ? gettext("Threshold") : gettext("Depth"));
    input.setAttribute("aria-valuetext", `${formatNumber(value(name), 3)} ${unit}`);
  });
  return input;
}

/** @param {HTMLElement} status @param {HTMLElement} link */
function controls(status, link) {
  const kinds = [
    ["", gettext("None")],
    ["depth", gettext("Resistivity at a depth")],
    ["interval", gettext("Resistivity over an interval")],
    ["below", gettext("Depth to a conductive layer")],
    ["above", gettext("Depth to a resistive layer")],
  ];
  const kind = select(kinds, {
    onchange: () => {
      if (!query()) hideSurfaces();
      const keepsUnit = givesDepth() === ["above", "below"].includes(kind.value);
      set({ slice: kind.value, ...(!keepsUnit && { "slice.low": "", "slice.high": "", "slice.depth": "" }) });
    },
  });
  const fields = {
    depth: numberField("slice.depth", "", 0, 500_000),
    thickness: numberField("slice.thickness", gettext("Thickness (m)"), 0.1, 100_000),
    threshold: numberField("slice.threshold", "", 0.001, 1e9),
    reach: numberField("slice.reach", gettext("Reach of a model (m)"), 1, 100_000),
    low: numberField("slice.low", gettext("Blue at"), 0, 1e9),
    high: numberField("slice.high", gettext("Red at"), 0.001, 1e9),
  };
  const key = el("div", { class: "wide slice-key" });
  const rest = el("div", { class: "fields" }, slider(), key, ...Object.values(fields).map((each) => each.element), link, status);
  const choice = labelled(gettext("Map"), kind);
  choice.classList.add("wide");
  const box = el("details", { class: "section", id: "slice" }, el("summary", {}, gettext("Maps from models")), el("div", { class: "fields" }, choice), rest);
  watch(() => [get("slice"), value("low"), value("high")], () => {
    kind.value = get("slice");
    rest.hidden = !query();
    box.open ||= !rest.hidden;
    fields.thickness.element.hidden = get("slice") !== "interval";
    fields.threshold.element.hidden = !givesDepth();
    fill(fields.depth.name, get("slice") === "depth" ? gettext("Depth (m)") : gettext("From a depth of (m)"));
    fill(fields.threshold.name, get("slice") === "above" ? gettext("More than (Ω·m)") : gettext("Less than (Ω·m)"));
    for (const [name, { input }] of Object.entries(fields)) if (!get(`slice.${name}`)) input.placeholder = numberText(value(name));
    fill(key, ...colourBar());
  });
  return box;
}

/** @param {import("maplibre-gl").Map} map */
export function startSlices(map) {
  const status = el("p", { class: "wide muted slice-status", role: "status" });
  const link = el("a", { class: "button", download: true }, "GeoTIFF");
  byId("filters").after(controls(status, link));
  const onArrival = () => query() && !get("layers") && hideSurfaces();
  onArrival();
  onLink(onArrival);

  /** @param {ImageBitmap | null} picture @param {Bounds} box */
  function show(picture, [west, south, east, north]) {
    if (map.getSource("slice")) map.removeLayer("slice").removeSource("slice");
    if (!picture) return;
    const canvas = el("canvas", { width: picture.width, height: picture.height });
    canvas.getContext("2d")?.drawImage(picture, 0, 0);
    map.addSource("slice", { type: "canvas", canvas, animate: false, coordinates: [[west, north], [east, north], [east, south], [west, south]] });
    map.addLayer({ id: "slice", source: "slice", type: "raster", paint: { "raster-fade-duration": 0 } }, ABOVE_DATA);
  }

  const refresh = inTurn(async () => {
    const asked = query();
    const box = /** @type {Bounds} */ (viewBox(map).map((each, n) => (n % 2 ? Math.min(Math.max(each, -MOST_LATITUDE), MOST_LATITUDE) : each)));
    if (!asked) return show(null, box);
    const { clientWidth, clientHeight } = map.getContainer();
    const size = [clientWidth, clientHeight].map((each) => Math.max(Math.ceil(each / PX_PER_CELL), 2)).join();
    link.href = urlOf(`${PATH}.tif`, { ...asked, ...(Object.keys(area()).length ? area() : { bbox: box.join() }) });
    try {
      const response = await request(urlOf(`${PATH}.png`, { ...asked, low: String(value("low")), high: String(value("high")), view: box.join(), size }));
      const [count, automatic] = ["Count", "Automatic"].map((name) => Number(response.headers.get(`Sigeof-${name}`)));
      show(await createImageBitmap(await response.blob()), box);
      const text = count ? gettext("Models in view: {count}, of which automatic: {automatic}. It is blank away from them, and below their depth of investigation.") : gettext("No public model in view gives this value.");
      fill(status, format(text, { count: formatNumber(count), automatic: formatNumber(automatic) }));
    } catch (error) {
      show(null, box);
      fill(status, messageOf(error));
    }
    await new Promise((resolve) => setTimeout(resolve, PAUSE_MS));
  });
  watch(() => [query(), value("low"), value("high"), area(), edition()], refresh);
  map.on("moveend", () => query() && refresh());
}
