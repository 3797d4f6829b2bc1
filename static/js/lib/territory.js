// What the server says of the territory, in portal/map/territory.py.
import { pageData } from "./dom.js";
import { gettext } from "./i18n.js";

/** @typedef {import("./basemap.js").Bounds} Bounds */

/** @type {{ isSpain: boolean, view: Bounds, shortcuts: [string, Bounds][], hasSheets: boolean,
 *   hasAreas: boolean, areaTitle: string, credit: string }} */
export const territory = pageData("territory");

export const AREA_TITLE = territory.isSpain ? gettext("Province") : territory.areaTitle || gettext("Administrative area");
