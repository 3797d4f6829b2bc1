// A link without a view leads to the record, area or campaigns that it names.
import { goTo, opened, renumbered } from "./events.js";
import { outlineOf } from "./selection/gazetteer.js";
import { boundsOf } from "./geometry.js";
import { area, get, onLink } from "./state.js";
import { campaignBounds, sharedView } from "./view.js";

/** @typedef {import("../lib/basemap.js").Bounds} Bounds */

/** Of the open record, once it has loaded. @type {Bounds | null} */
let recordBounds = null;
let awaitedRecord = "";
let arrivals = 0;

/** @param {Bounds | null} otherwise where to go if the link names neither record nor area */
async function arrive(otherwise) {
  const arrival = ++arrivals;
  awaitedRecord = "";
  if (sharedView()) return;
  if (recordBounds) return goTo.send(recordBounds);
  awaitedRecord = get("record");
  // The area's outline tells of its own failure.
  const outlines = await Promise.all(Object.entries(area()).map((each) => outlineOf(...each))).catch(() => []);
  const corners = outlines.flat(3);
  const bounds = corners.length ? boundsOf(corners) : otherwise;
  if (bounds && arrival === arrivals && !recordBounds) goTo.send(bounds);
}

export function startArrival() {
  opened.on((/** @type {any} */ geometry) => {
    recordBounds = geometry && boundsOf(geometry.type === "Point" ? [geometry.coordinates] : geometry.coordinates);
    if (recordBounds && awaitedRecord === get("record")) goTo.send(recordBounds);
    if (awaitedRecord !== get("record") || recordBounds) awaitedRecord = "";
  });
  renumbered.on(([from, to]) => awaitedRecord === from && (awaitedRecord = to));
  onLink(() => arrive(campaignBounds()));
  arrive(null); // the map opens on the campaigns
}
