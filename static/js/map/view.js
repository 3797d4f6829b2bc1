// Where the map looks.
import { byId, el } from "../lib/dom.js";
import { gettext } from "../lib/i18n.js";
import { territory } from "../lib/territory.js";
import { campaignOf, themes } from "./archive.js";
import { goTo, reveal } from "./events.js";
import { overlaps, unionOf } from "./geometry.js";
import { get, getList, set, watch } from "./state.js";
import { button, toast } from "./widgets.js";

/** @typedef {import("maplibre-gl").Map} MapLibre */
/** @typedef {import("../lib/basemap.js").Bounds} Bounds */

export function sharedView() {
  const [zoom, lat, lon] = get("view").split("/").map(Number);
  const valid = zoom >= 0 && Math.abs(lat) <= 90 && Number.isFinite(lon);
  return valid ? { zoom, center: /** @type {[number, number]} */ ([lon, lat]) } : null;
}

export function campaignBounds() {
  const chosen = getList("campaign").flatMap((idtr) => campaignOf(idtr) ?? []);
  return chosen.length ? unionOf(chosen.map((each) => each.bounds)) : null;
}

/** The shared view, or else the chosen campaigns, the territory, or wherever the data are. */
export function openingView() {
  const data = themes.flatMap(({ bounds }) => (bounds ? [bounds] : []));
  const abroad = data.length && !data.some((each) => overlaps(each, territory.view));
  const bounds = campaignBounds() ?? (abroad ? unionOf(data) : territory.view);
  return sharedView() ?? { bounds };
}

/** @param {MapLibre} map @returns {Bounds} */
export function viewBox(map) {
  const [[west, south], [east, north]] = map.getBounds().toArray();
  const box = [Math.max(west, -180), south, Math.min(east, 180), north];
  return /** @type {Bounds} */ (box.map((degrees) => Number(degrees.toFixed(5))));
}

/** @param {MapLibre} map */
export function startView(map) {
  const current = () => {
    const { lat, lng } = map.getCenter();
    return [map.getZoom().toFixed(2), lat.toFixed(5), lng.toFixed(5)].join("/");
  };
  map.on("moveend", () => set({ view: current() }));
  watch(sharedView, (view) => view && get("view") !== current() && map.jumpTo(view));

  goTo.on((bounds) => {
    map.resize(); // a panel may have opened just now
    const { clientWidth, clientHeight } = map.getContainer();
    map.fitBounds(bounds, { padding: Math.min(clientWidth, clientHeight) / 7, maxZoom: 13, maxDuration: 1200 });
  });
  reveal.on((place) => map.getBounds().contains(place) || map.easeTo({ center: place }));

  const jump = (/** @type {string} */ name, /** @type {Bounds} */ bounds) =>
    button(name, () => map.fitBounds(bounds, { padding: 24, animate: false }), "quiet");
  const jumps = territory.shortcuts.map(([name, bounds]) => jump(name === "Peninsula" ? gettext("Peninsula") : name, bounds));
  const regions = el("div", { class: "maplibregl-ctrl regions" }, ...jumps);
  map.addControl({ onAdd: () => regions, onRemove: () => regions.remove() }, "bottom-right");

  const busy = byId("map-busy");
  map.on("dataloading", () => (busy.hidden = false));
  map.on("idle", () => (busy.hidden = true));
  map.on("error", ({ error }) => {
    if ("status" in error) toast(gettext("Part of the map could not be loaded."), "error");
    else console.error(error);
  });

  // A redirect keeps the fragment, so the other language opens on the same view.
  const languages = /** @type {HTMLFormElement} */ (document.querySelector(".languages"));
  languages.addEventListener("submit", () => (languages.action = languages.action.split("#")[0] + location.hash));
}
