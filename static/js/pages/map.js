import "../../css/map.css";
import "../../css/map-panels.css";
import { createMap } from "../lib/basemap.js";
import { byId, el, fill } from "../lib/dom.js";
import { gettext } from "../lib/i18n.js";
import { startArrival } from "../map/arrival.js";
import { startBackdrops } from "../map/layers/backdrops.js";
import { startChips } from "../map/selection/chips.js";
import { startCounts } from "../map/selection/counts.js";
import { openDownloads, showTickedCount } from "../map/downloads/dialog.js";
import { startDossier } from "../map/downloads/dossier.js";
import { startTransfers } from "../map/downloads/transfers.js";
import { startLostRecords } from "../map/panels/lost-records.js";
import { startPublications } from "../map/publications.js";
import { startFollowing } from "../map/selection/following.js";
import { startFilterForm } from "../map/selection/filter-form.js";
import { startHighlight } from "../map/layers/highlight.js";
import { startLayers } from "../map/layers/themes.js";
import { startPicking } from "../map/layers/picking.js";
import { startPlaces } from "../map/layers/places.js";
import { startReadout } from "../map/layers/readout.js";
import { startRecordPanel } from "../map/panels/record-panel.js";
import { startResults } from "../map/panels/results.js";
import { startSearch } from "../map/selection/search.js";
import { startSheetMaps } from "../map/panels/sheet-maps.js";
import { startThemeList } from "../map/panels/theme-list.js";
import { startTools } from "../map/selection/area-tools.js";
import { openingView, startView } from "../map/view.js";
import { startProfileTool } from "../section/map-tool.js";
import { startSectionTool } from "../subsurface/line-tool.js";
import { startSlices } from "../subsurface/slice-layer.js";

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
startLostRecords();
startFollowing();
startPublications();
startTransfers();
startDossier();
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
    startSectionTool(map);
    startSlices(map);
    startPicking(map);
    startReadout(map);
  },
  () => {
    const message = gettext("This browser cannot draw the map. Search, tables and downloads still work.");
    fill(byId("map"), el("p", { class: "empty no-map" }, message));
    byId("map-busy").hidden = true;
  },
);
