import "../../css/map.css";
import "../../css/map-panels.css";
import { createMap } from "../lib/basemap.js";
import { byId, el, fill } from "../lib/dom.js";
import { gettext } from "../lib/i18n.js";
import { startArrival } from "../map/arrival.js";
import { startBackdrops } from "../map/backdrops.js";
import { startChips } from "../map/chips.js";
import { startCounts } from "../map/counts.js";
import { openDownloads, showTickedCount } from "../map/download-dialog.js";
import { startFilterForm } from "../map/filter-form.js";
import { startHighlight } from "../map/highlight.js";
import { startLayers } from "../map/layers.js";
import { startPicking } from "../map/picking.js";
import { startPlaces } from "../map/places.js";
import { startReadout } from "../map/readout.js";
import { startRecordPanel } from "../map/record-panel.js";
import { startResults } from "../map/results.js";
import { startSearch } from "../map/search.js";
import { startSheetMaps } from "../map/sheet-maps.js";
import { startThemeList } from "../map/theme-list.js";
import { startTools } from "../map/tools.js";
import { openingView, startView } from "../map/view.js";
import { startProfileTool } from "../section/map-tool.js";

// The panels do not need the map, so they also serve a browser without WebGL.
startChips();
startCounts();
startFilterForm();
startThemeList();
startResults();
startRecordPanel();
startArrival();
startSearch();
startSheetMaps();
byId("download").addEventListener("click", () => openDownloads());
showTickedCount(byId("download"));

createMap(byId("map"), openingView()).then(
  (map) => {
    startView(map);
    startBackdrops(map);
    startLayers(map);
    startPlaces(map);
    startHighlight(map);
    startTools(map);
    startProfileTool(map);
    startPicking(map);
    startReadout(map);
  },
  () => {
    const message = gettext("This browser cannot draw the map. Search, tables and downloads still work.");
    fill(byId("map"), el("p", { class: "empty no-map" }, message));
    byId("map-busy").hidden = true;
  },
);
