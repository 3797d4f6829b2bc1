// The choice of base map, sheet grid and shading.
import { ABOVE_DATA } from "../../lib/basemap.js";
import { byId, el } from "../../lib/dom.js";
import { gettext } from "../../lib/i18n.js";
import { territory } from "../../lib/territory.js";
import { backdrops } from "../archive.js";
import { get, set, watch } from "../state.js";
import { labelled, select } from "../widgets.js";

/** @param {string} key @param {string} label @param {string[][]} options */
function setting(key, label, options) {
  const choice = select(options, { onchange: () => set({ [key]: choice.value }) });
  watch(() => get(key), (value) => (choice.value = value));
  return labelled(label, choice);
}

/** @param {import("maplibre-gl").Map} map */
export function startBackdrops(map) {
  backdrops.forEach(({ name, url, attribution, max_zoom: maxzoom }, n) => {
    const id = `backdrop-${n}`;
    map.addSource(id, { type: "raster", tiles: [url], tileSize: 256, attribution, maxzoom });
    map.addLayer({ id, source: id, type: "raster" }, ABOVE_DATA);
    watch(
      () => get("backdrop") === name,
      (shown) => map.setLayoutProperty(id, "visibility", shown ? "visible" : "none"),
    );
  });
  const bases = [["", gettext("Outlines")], ...backdrops.map(({ name }) => [name, name])];
  const scales = territory.isSpain ? [["sheet", gettext("1:50,000")], ["sheet200", gettext("1:200,000")]] : [["sheet", gettext("Sheets")]];
  const grids = [["", gettext("None")], ...scales];
  byId("map-options").append(
    el(
      "div",
      { class: "fields" },
      backdrops.length > 0 && setting("backdrop", gettext("Base map"), bases),
      territory.hasSheets && setting("grid", gettext("Sheet grid"), grids),
      setting("relief", gettext("Anomaly maps"), [["", gettext("Shaded")], ["off", gettext("Flat")]]),
    ),
  );
}
